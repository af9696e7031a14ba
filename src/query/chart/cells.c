#include "query/chart/cells.h"

#include "base/invariant.h"
#include "index/track_cursor.h"
#include "query/chart/sheets.h"

enum { MOST_EDGE_CHANGES = 2 };

typedef struct {
    EntityId entity;
    Time time;
} Share;

/* Where changes stop counting for a cell: those at the trace's last instant belong to it. */
static Time change_bound(const Axis *axis, int column)
{
    return CLAMP(axis_start(axis, column), axis->trace.from, times_add(axis->trace.to, 1));
}

static void read_totals(const TrackCursor *cursor, Time time, uint64_t totals[STATE_COUNT])
{
    totals[STATE_NONE] = 0;
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        totals[state] = track_total(&cursor->sums, state, time);
}

static size_t add_share(Share *shares, size_t count, const Change *change, Time time)
{
    if (change->to == STATE_NONE)
        return count;
    size_t i = 0;
    while (i < count && shares[i].entity != change->peer)
        i++;
    if (i == count)
        shares[count++] = (Share){change->peer, 0};
    shares[i].time += time;
    return count;
}

/* `cursor` stands at the cell's start, and is used up. */
static CellOccupants find_occupants(const Trace *trace, TrackCursor *cursor, TimeRange range,
                                    uint64_t changes)
{
    Share shares[CELLS_MOST_OCCUPANT_CHANGES + 1];
    size_t count = 0;
    Time since = range.from;
    for (uint64_t i = 0; i <= changes; i++) {
        const Time until = i < changes ? cursor->next.time : range.to;
        /* One that ends just as the cell begins belongs to the cell before. */
        if (i > 0 || until > since)
            count = add_share(shares, count, &cursor->last, times_between(since, until));
        since = until;
        track_step(cursor);
    }
    const Share *most = NULL;
    const Share *least = NULL;
    for (const Share *share = shares; share < shares + count; share++) {
        if (trace_entity(trace, share->entity)->idle)
            continue;
        most = most == NULL || share->time > most->time ? share : most;
        least = least == NULL || share->time <= least->time ? share : least;
    }
    if (most == NULL)
        return (CellOccupants){.main = count > 0 ? shares[0].entity : ENTITY_NONE};
    return (CellOccupants){most->entity, least != most ? least->entity : ENTITY_NONE};
}

static bool is_blip(const Cell *cell, const TrackCursor *after)
{
    if (cell->changes == 0)
        return false;
    for (State state = STATE_ACTIVE; state < STATE_OFF; state++)
        if (cell->time[state] > 0)
            return false;
    return cell->changes > 1 || (after->last.to != STATE_NONE && after->last.to != STATE_OFF);
}

static void walk_states(const Trace *trace, const Track *track, const Axis *axis, Cell *cells,
                        CellOccupants *occupants)
{
    TrackCursor cursor;
    TrackCursor at_start;
    assert(axis->scale > 0 && axis->columns >= 0);
    uint64_t before[STATE_COUNT];
    Time from = change_bound(axis, 0);
    track_open_at(&cursor, track, from);
    from = MIN(from, axis->trace.to);
    read_totals(&cursor, from, before);
    uint64_t excess = track_excess(&cursor.sums, from);
    for (int column = 0; column < axis->columns; column++) {
        const Time bound = change_bound(axis, column + 1);
        const Time to = MIN(bound, axis->trace.to);
        const uint64_t first_change = cursor.index;
        if (occupants != NULL)
            at_start = cursor;
        track_advance(&cursor, bound);
        Cell *cell = &cells[column];
        read_totals(&cursor, to, cell->time);
        for (State state = STATE_ACTIVE; state < STATE_COUNT; state++) {
            cell->time[state] -= before[state];
            before[state] += cell->time[state];
        }
        cell->excess = track_excess(&cursor.sums, to) - excess;
        excess += cell->excess;
        cell->changes = cursor.index - first_change;
        cell->span = times_between(from, to);
        cell->blip = is_blip(cell, &cursor);
        if (occupants != NULL)
            occupants[column] =
                cell->changes <= CELLS_MOST_OCCUPANT_CHANGES
                    ? find_occupants(trace, &at_start, (TimeRange){from, to}, cell->changes)
                    : (CellOccupants){0};
        from = to;
    }
}

static const Track *unknown_of(const Track *track)
{
    return track != NULL ? track->unknown : NULL;
}

/* Passes over a track and its unknown stretches together. */
typedef struct {
    TrackCursor states, stretches;
} UnknownWalk;

static void open_unknown(UnknownWalk *walk, const Track *track, Time from)
{
    track_open_at(&walk->states, track, from);
    track_open_at(&walk->stretches, unknown_of(track), from);
}

/* In a live trace, a stretch may have grown since the cell was summed up. */
static void subtract(uint64_t *time, uint64_t part)
{
    *time -= MIN(*time, part);
}

static void leave_out_stretch(TrackCursor *states, TimeRange stretch, Cell *cell)
{
    uint64_t before[STATE_COUNT];
    uint64_t after[STATE_COUNT];
    track_advance(states, stretch.from);
    read_totals(states, stretch.from, before);
    const uint64_t excess = track_excess(&states->sums, stretch.from);
    track_advance(states, stretch.to);
    read_totals(states, stretch.to, after);
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        subtract(&cell->time[state], after[state] - before[state]);
    subtract(&cell->excess, track_excess(&states->sums, stretch.to) - excess);
    subtract(&cell->span, times_length(stretch));
}

/* The ranges of successive calls must ascend. */
static void leave_out_unknown(UnknownWalk *walk, TimeRange range, Cell *cell)
{
    TrackCursor *stretches = &walk->stretches;
    for (bool more = true; more;) {
        more = track_has_next(stretches) && stretches->next.time < range.to;
        const TimeRange stretch = {MAX(stretches->last.time, range.from),
                                   more ? stretches->next.time : range.to};
        if (stretches->last.to == STATE_UNKNOWN && stretch.from < stretch.to)
            leave_out_stretch(&walk->states, stretch, cell);
        if (more)
            track_step(stretches);
    }
}

void cells_summarize(const Trace *trace, const Track *track, const Axis *axis, Cell *cells,
                     CellOccupants *occupants)
{
    if (sheets_recall_cells(trace, track, axis, cells, occupants))
        return;
    walk_states(trace, track, axis, cells, occupants);
    if (unknown_of(track) == NULL)
        return;
    UnknownWalk walk;
    open_unknown(&walk, track, axis_range(axis, 0).from);
    for (int column = 0; column < axis->columns; column++)
        leave_out_unknown(&walk, axis_range(axis, column), &cells[column]);
}

static Cell seek_total(const Track *track, TimeRange range)
{
    TrackCursor start;
    TrackCursor end;
    uint64_t before[STATE_COUNT];
    track_open_at(&start, track, range.from);
    track_open_after(&end, track, range.to);
    Cell cell = {.excess =
                     track_excess(&end.sums, range.to) - track_excess(&start.sums, range.from),
                 .changes = end.index - start.index,
                 .preemptions = end.sums.preemptions - start.sums.preemptions,
                 .span = times_length(range)};
    read_totals(&start, range.from, before);
    read_totals(&end, range.to, cell.time);
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        cell.time[state] -= before[state];
    return cell;
}

Cell cells_total(const Track *track, TimeRange range)
{
    Cell total;
    if (sheets_recall_total(track, range, &total))
        return total;
    total = seek_total(track, range);
    if (unknown_of(track) == NULL)
        return total;
    UnknownWalk walk;
    open_unknown(&walk, track, range.from);
    leave_out_unknown(&walk, range, &total);
    return total;
}

Severity cells_worst_finding(FindingSet findings, const Axis *axis, int column)
{
    const Time from = change_bound(axis, column);
    const Time to = change_bound(axis, column + 1);
    for (FindingCode code = 0; FINDING_INFO[code].severity != SEVERITY_NOTE && from < to; code++) {
        const FindingList *list = finding_set_list(findings, code);
        /* One in the header has no time, and is shown at the trace's start. */
        const bool first = from == findings.trace->from && findings_kept(list) > 0 &&
                           findings_at(list, 0)->time == TIME_UNKNOWN;
        const size_t index = findings_from(list, from);
        if (first || (index < findings_kept(list) && findings_at(list, index)->time < to))
            return FINDING_INFO[code].severity;
    }
    return SEVERITY_COUNT;
}

State cells_longest_state(const Cell *cell)
{
    State longest = STATE_NONE;
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        if (cell->time[state] > cell->time[longest])
            longest = state;
    return longest;
}

bool cells_is_bar_edge(const Cell *cell, uint64_t before, uint64_t after)
{
    return cell->changes <= MOST_EDGE_CHANGES && MIN(before, after) == 0 &&
           MAX(before, after) >= cell->span;
}

uint64_t cells_on_core(const Cell *cell)
{
    return cell->time[STATE_RUNNING] + cell->time[STATE_POLLING] - cell->excess;
}

uint64_t cells_load(const Entity *entity, const Cell *cell)
{
    const bool is_object = entity->kind == KIND_SEMAPHORE || entity->kind == KIND_QUEUE;
    return entity->is_signalling ? 0
                                 : cells_on_core(cell) + (is_object ? cell->time[STATE_USED] : 0);
}

static void widen_by_note(const Trace *trace, ValueRange *range, Note note)
{
    const double value = note_value(&trace_symbols(trace)->notes, note);
    value_ranges_widen(range, (ValueRange){value, value});
}

/* The pyramid gives the whole groups between the two cursors; the ragged ends are read. */
static void widen_by_writes(const Trace *trace, const Entity *signal, TrackCursor *start,
                            const TrackCursor *end, ValueRange *range)
{
    while (start->index < end->index && start->index % VALUE_GROUP_SIZE != 0) {
        widen_by_note(trace, range, start->next.instance);
        track_step(start);
    }
    if (start->index == end->index)
        return;
    value_ranges_cover(signal->value_ranges, start->index / VALUE_GROUP_SIZE,
                       end->index / VALUE_GROUP_SIZE, range);
    TrackReverse reverse;
    track_reverse(&reverse, end);
    for (uint64_t left = end->index % VALUE_GROUP_SIZE; left > 0; left--)
        widen_by_note(trace, range, track_step_back(&reverse)->instance);
}

static void walk_values(const Trace *trace, const Entity *signal, const Axis *axis,
                        ValueCell *cells)
{
    TrackCursor cursor;
    Time from = change_bound(axis, 0);
    track_open_at(&cursor, entity_track(signal, TRACK_STATES), from);
    for (int column = 0; column < axis->columns; column++) {
        const Time to = change_bound(axis, column + 1);
        TrackCursor start = cursor;
        track_advance(&cursor, to);
        ValueCell *cell = &cells[column];
        *cell = (ValueCell){.range = VALUE_RANGE_EMPTY,
                            .last = cursor.last.instance,
                            .writes = cursor.index - start.index,
                            .has_value = cursor.index > 0 && to > from};
        if (cell->has_value && start.index > 0 && (cell->writes == 0 || start.next.time > from))
            widen_by_note(trace, &cell->range, start.last.instance);
        widen_by_writes(trace, signal, &start, &cursor, &cell->range);
        from = to;
    }
}

void cells_summarize_values(const Trace *trace, const Entity *signal, const Axis *axis,
                            ValueCell *cells)
{
    if (!sheets_recall_values(trace, signal, axis, cells))
        walk_values(trace, signal, axis, cells);
}
