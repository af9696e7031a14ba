#include "query/chart/sheet_making.h"

#include "base/memory.h"
#include "query/chart/family_cells.h"
#include "query/chart/occupancy.h"
#include "query/chart/sheets.h"

enum { MOST_CELLS = SHEET_MOST_COLUMNS + 2 };
/* All scales go through this much of a list before any goes on, so its pages come in only once. */
enum { CHANGES_PER_STRETCH = 1 << 17 };

static void attach(ImageWriter *writer, Attached kind, Time scale, uint32_t number, Buffer *sheet)
{
    image_writer_attach(writer, trace_image_key(kind, scale, number), buffer_span(sheet));
    buffer_free(sheet);
}

/* One scale's sheet, filled by a walk that serves them all. */
typedef struct {
    Axis axis;
    int column;
    /* Of the walk, at the column's start. */
    uint64_t index;
    VECTOR(Time) before;
    Buffer bytes;
} Sheet;

static Time due_of(const Sheet *sheet)
{
    return axis_range(&sheet->axis, sheet->column).to;
}

static void close_column(const SheetPlan *plan, const OccupancyWalk *walk, Sheet *sheet)
{
    OccupantTime *times = memory_alloc(walk->times.count * sizeof *times);
    size_t count = 0;
    for (size_t i = 0; i < walk->times.count; i++) {
        const OccupantTime so_far = walk->times.items[i];
        if (i == sheet->before.count)
            VECTOR_PUSH(&sheet->before, 0);
        if (so_far.time > sheet->before.items[i])
            times[count++] = (OccupantTime){so_far.process, so_far.time - sheet->before.items[i]};
        sheet->before.items[i] = so_far.time;
    }
    Occupancy cell = {.changes = walk->cursor.index - sheet->index};
    occupancy_sum_up(&plan->labels, times, count,
                     times_length(axis_range(&sheet->axis, sheet->column)), &cell);
    occupancy_put(&sheet->bytes, &cell);
    sheet->index = walk->cursor.index;
    sheet->column++;
    memory_free(times);
}

/* NULL when all are complete. */
static Sheet *next_due(Sheet *sheets, size_t count)
{
    Sheet *due = NULL;
    for (Sheet *sheet = sheets; sheet < sheets + count; sheet++)
        if (sheet->column < sheet->axis.columns && (due == NULL || due_of(sheet) < due_of(due)))
            due = sheet;
    return due;
}

static void make_occupancies(const SheetPlan *plan, const SheetOrder *order, ImageWriter *writer,
                             Progress *progress)
{
    const size_t count = plan->scales.count;
    Sheet *sheets = memory_alloc(count * sizeof *sheets);
    OccupancyWalk walk = {0};
    TrackCursor start;
    track_open_at(&start, order->track, plan->trace->from);
    occupancy_begin_walk(&walk, &start, plan->trace->from);
    for (size_t i = 0; i < count; i++)
        sheets[i] =
            (Sheet){.axis = sheets_axis(plan->trace, plan->scales.items[i]), .index = start.index};
    for (Sheet *due = NULL; (due = next_due(sheets, count)) != NULL &&
                            occupancy_walk_on(&walk, due_of(due), progress);)
        close_column(plan, &walk, due);
    for (size_t i = 0; i < count; i++) {
        attach(writer, order->kind, sheets[i].axis.scale, order->track->number, &sheets[i].bytes);
        VECTOR_FREE(&sheets[i].before);
    }
    occupancy_free_walk(&walk);
    memory_free(sheets);
}

static void make_family(const SheetPlan *plan, const SheetOrder *order, ImageWriter *writer,
                        Progress *progress)
{
    const uint64_t identity = family_cells_identify(order->members.items, order->members.count);
    FamilyCell *sums = memory_alloc(plan->scales.count * MOST_CELLS * sizeof *sums);
    Cell scratch[MOST_CELLS];
    const Axis widest = sheets_axis(plan->trace, plan->scales.items[0]);
    for (size_t i = 0; i < order->members.count && !progress_cancelled(progress); i++) {
        FamilyMember member = family_cells_member(order->members.items[i], &widest);
        for (size_t k = 0; k < plan->scales.count; k++) {
            const Axis axis = sheets_axis(plan->trace, plan->scales.items[k]);
            progress_step(
                progress,
                family_cells_add(plan->trace, &member, &axis, sums + k * MOST_CELLS, scratch) / 2);
        }
    }
    for (size_t k = 0; k < plan->scales.count; k++) {
        const Axis axis = sheets_axis(plan->trace, plan->scales.items[k]);
        Buffer sheet = {0};
        family_cells_put(&sheet, identity, &axis, sums + k * MOST_CELLS);
        attach(writer, order->kind, axis.scale, identity, &sheet);
    }
    memory_free(sums);
}

typedef struct {
    Cell cells[MOST_CELLS];
    CellOccupants occupants[MOST_CELLS];
    ValueCell values[MOST_CELLS];
} RowDraft;

static void fill_stretch(const SheetPlan *plan, const SheetOrder *order, Axis axis, int first,
                         int end, RowDraft *draft)
{
    assert(end <= MOST_CELLS);
    axis = (Axis){axis_start(&axis, first), axis.scale, end - first, axis.trace};
    if (order->kind == ATTACHED_VALUES)
        cells_summarize_values(plan->trace, order->entity, &axis, draft->values + first);
    else
        cells_summarize(plan->trace, order->track, &axis, draft->cells + first,
                        order->is_of_core ? draft->occupants + first : NULL);
}

static void make_row(const SheetPlan *plan, const SheetOrder *order, ImageWriter *writer,
                     Progress *progress)
{
    RowDraft *drafts = memory_alloc(plan->scales.count * sizeof *drafts);
    const int stretches = MIN(order->changes / CHANGES_PER_STRETCH + 1, SHEET_LEAST_COLUMNS);
    for (int stretch = 0; stretch < stretches; stretch++) {
        for (size_t i = 0; i < plan->scales.count; i++) {
            const Axis axis = sheets_axis(plan->trace, plan->scales.items[i]);
            const int first = axis.columns * stretch / stretches;
            const int end = axis.columns * (stretch + 1) / stretches;
            if (progress_step(progress, (end - first) * SHEET_STEPS_FOR_A_CELL))
                fill_stretch(plan, order, axis, first, end, &drafts[i]);
        }
    }
    for (size_t i = 0; i < plan->scales.count; i++) {
        const Axis axis = sheets_axis(plan->trace, plan->scales.items[i]);
        Buffer sheet = {0};
        if (order->kind == ATTACHED_VALUES)
            sheets_put_values(&sheet, &axis, drafts[i].values);
        else
            sheets_put_cells(&sheet, &axis, drafts[i].cells,
                             order->is_of_core ? drafts[i].occupants : NULL);
        attach(writer, order->kind, axis.scale, order->track->number, &sheet);
    }
    memory_free(drafts);
}

void sheet_making_fulfil(const SheetPlan *plan, const SheetOrder *order, ImageWriter *writer,
                         Progress *progress)
{
    (order->kind == ATTACHED_OCCUPANCY ? make_occupancies
     : order->kind == ATTACHED_FAMILY  ? make_family
                                       : make_row)(plan, order, writer, progress);
}

void sheet_making_attach_totals(const Trace *trace, ImageWriter *writer)
{
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Track *track = entity_track(trace_entity(trace, id), TRACK_STATES);
        if (track_count(track) < SHEETS_LEAST_CHANGES)
            continue;
        const Cell total = cells_total(track, trace_span(trace));
        sheets_attach_total(writer, track, trace_span(trace), &total);
    }
}
