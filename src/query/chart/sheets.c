#include "query/chart/sheets.h"

/* A cell begins with a bit for each state that has time, and these. */
enum {
    HAS_EXCESS = 1,
    IS_BLIP = 1 << STATE_COUNT,
    HAS_OCCUPANTS = 2 << STATE_COUNT,
    HAS_UNKNOWN_TIME = 4 << STATE_COUNT,
};

Axis sheets_axis(const Trace *trace, Time scale)
{
    const TimeRange span = trace_span(trace);
    return (Axis){span.from, scale, MIN(times_length(span) / scale, INT16_MAX) + 2, span};
}

bool sheets_open(const Trace *trace, Attached kind, uint32_t number, const Axis *axis,
                 WireReader *in)
{
    return trace->image != NULL && axis->origin == trace->from &&
           times_equal(axis->trace, trace_span(trace)) &&
           trace_image_recall(trace, trace_image_key(kind, axis->scale, number), in);
}

static void put_cell(Buffer *out, const Cell *cell, TimeRange range, CellOccupants who)
{
    const uint64_t unknown = times_length(range) - cell->span;
    unsigned flags = (cell->excess != 0 ? HAS_EXCESS : 0) | (cell->blip ? IS_BLIP : 0) |
                     (who.main != ENTITY_NONE ? HAS_OCCUPANTS : 0) |
                     (unknown != 0 ? HAS_UNKNOWN_TIME : 0);
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        flags |= (cell->time[state] != 0) << state;
    wire_put(out, flags);
    wire_put(out, cell->changes);
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        if (cell->time[state] != 0)
            wire_put(out, cell->time[state]);
    if (flags & HAS_EXCESS)
        wire_put(out, cell->excess);
    if (flags & HAS_UNKNOWN_TIME)
        wire_put(out, unknown);
    if (flags & HAS_OCCUPANTS) {
        wire_put(out, who.main);
        wire_put(out, who.minor);
    }
}

void sheets_put_cells(Buffer *out, const Axis *axis, const Cell *cells,
                      const CellOccupants *occupants)
{
    for (int column = 0; column < axis->columns; column++)
        put_cell(out, &cells[column], axis_range(axis, column),
                 occupants != NULL ? occupants[column] : (CellOccupants){0});
}

/* The cell comes with the whole length of its range as its span. */
static void get_cell(WireReader *in, Cell *cell, CellOccupants *who, EntityId entity_count)
{
    const unsigned flags = wire_get(in);
    cell->changes = wire_get(in);
    cell->blip = flags & IS_BLIP;
    for (unsigned states = flags & (IS_BLIP - 1) & ~HAS_EXCESS; states != 0; states &= states - 1)
        cell->time[__builtin_ctz(states)] = wire_get(in);
    if (flags & HAS_EXCESS)
        cell->excess = wire_get(in);
    if (flags & HAS_UNKNOWN_TIME)
        cell->span -= wire_get_below(in, cell->span + 1);
    if (flags & HAS_OCCUPANTS) {
        who->main = wire_get_below(in, entity_count + 1);
        who->minor = wire_get_below(in, entity_count + 1);
    }
}

bool sheets_recall_cells(const Trace *trace, const Track *track, const Axis *axis, Cell *cells,
                         CellOccupants *occupants)
{
    WireReader in;
    if (track == NULL || !sheets_open(trace, ATTACHED_CELLS, track->number, axis, &in))
        return false;
    const int stored = sheets_axis(trace, axis->scale).columns;
    for (int column = 0; column < axis->columns; column++) {
        CellOccupants who = {0};
        cells[column] = (Cell){.span = times_length(axis_range(axis, column))};
        if (column < stored)
            get_cell(&in, &cells[column], &who, trace_entity_count(trace));
        if (occupants != NULL)
            occupants[column] = who;
    }
    trace_image_end_recall(&in);
    return true;
}

void sheets_attach_total(ImageWriter *writer, const Track *track, TimeRange span, const Cell *total)
{
    Buffer out = {0};
    wire_put_signed(&out, span.from);
    wire_put(&out, total->preemptions);
    put_cell(&out, total, span, (CellOccupants){0});
    image_writer_attach(writer, trace_image_key(ATTACHED_TOTAL, times_length(span), track->number),
                        buffer_span(&out));
    buffer_free(&out);
}

bool sheets_recall_total(const Track *track, TimeRange range, Cell *total)
{
    WireReader in = {.has_failed = false};
    if (track_count(track) < SHEETS_LEAST_CHANGES || track->blocks.image == NULL ||
        !image_find(track->blocks.image,
                    trace_image_key(ATTACHED_TOTAL, times_length(range), track->number),
                    &in.rest) ||
        wire_get_signed(&in) != range.from)
        return false;
    *total = (Cell){.preemptions = wire_get(&in), .span = times_length(range)};
    get_cell(&in, total, &(CellOccupants){0}, 0);
    trace_image_end_recall(&in);
    return true;
}

void sheets_put_values(Buffer *out, const Axis *axis, const ValueCell *cells)
{
    for (const ValueCell *cell = cells; cell < cells + axis->columns; cell++) {
        wire_put_double(out, cell->range.low);
        wire_put_double(out, cell->range.high);
        wire_put(out, cell->last);
        wire_put(out, cell->writes << 1 | cell->has_value);
    }
}

bool sheets_recall_values(const Trace *trace, const Entity *signal, const Axis *axis,
                          ValueCell *cells)
{
    WireReader in;
    if (!sheets_open(trace, ATTACHED_VALUES, entity_track_number(signal->id, TRACK_STATES), axis,
                     &in))
        return false;
    const int stored = sheets_axis(trace, axis->scale).columns;
    ValueCell cell = {.range = VALUE_RANGE_EMPTY};
    for (int column = 0; column < axis->columns; cells[column++] = cell) {
        if (column >= stored)
            continue;
        cell.range.low = wire_get_double(&in);
        cell.range.high = wire_get_double(&in);
        cell.last = wire_get(&in);
        const uint64_t writes = wire_get(&in);
        cell.writes = writes >> 1;
        cell.has_value = writes & 1;
    }
    trace_image_end_recall(&in);
    return true;
}
