#include "view/cell_memo.h"

#include "query/chart/sheets.h"

typedef struct {
    /* A track's address means something only within one edition of one document. */
    const DocumentState *document;
    uint64_t edition;
    const Track *track;
    Axis axis;
    Cell *cells;
    CellOccupants *occupants; /* NULL unless they were asked for */
    bool is_wanted;
} Entry;

struct CellMemo {
    VECTOR(Entry) entries;
};

CellMemo *cell_memo_new(void)
{
    return memory_alloc(sizeof(CellMemo));
}

static void free_entry(const Entry *entry)
{
    memory_free(entry->cells);
    memory_free(entry->occupants);
}

void cell_memo_free(CellMemo *memo)
{
    for (size_t i = 0; i < memo->entries.count; i++)
        free_entry(&memo->entries.items[i]);
    VECTOR_FREE(&memo->entries);
    memory_free(memo);
}

void cell_memo_begin_frame(CellMemo *memo)
{
    size_t kept = 0;
    for (size_t i = 0; i < memo->entries.count; i++) {
        Entry entry = memo->entries.items[i];
        if (entry.is_wanted) {
            entry.is_wanted = false;
            memo->entries.items[kept++] = entry;
        } else {
            free_entry(&entry);
        }
    }
    memo->entries.count = kept;
}

static Entry *entry_for(CellMemo *memo, const DocumentState *document, const Track *track,
                        const Axis *axis, bool with_occupants)
{
    for (size_t i = 0; i < memo->entries.count; i++) {
        Entry *entry = &memo->entries.items[i];
        if (entry->track == track && entry->document == document &&
            entry->edition == document->edition && axis_equals(&entry->axis, axis) &&
            times_equal(entry->axis.trace, axis->trace) &&
            (entry->occupants != NULL || !with_occupants))
            return entry;
    }
    const Entry entry = {
        .document = document,
        .edition = document->edition,
        .track = track,
        .axis = *axis,
        .cells = memory_resize(NULL, axis->columns * sizeof(Cell)),
        .occupants =
            with_occupants ? memory_resize(NULL, axis->columns * sizeof(CellOccupants)) : NULL};
    cells_summarize(document->trace, track, axis, entry.cells, entry.occupants);
    VECTOR_PUSH(&memo->entries, entry);
    return &memo->entries.items[memo->entries.count - 1];
}

void cell_memo_summarize(CellMemo *memo, const DocumentState *document, const Track *track,
                         const Axis *axis, Cell *cells, CellOccupants *occupants)
{
    if (memo == NULL || !document->has_finished || track_count(track) < SHEETS_LEAST_CHANGES) {
        cells_summarize(document->trace, track, axis, cells, occupants);
        return;
    }
    Entry *entry = entry_for(memo, document, track, axis, occupants != NULL);
    entry->is_wanted = true;
    memcpy(cells, entry->cells, axis->columns * sizeof *cells);
    if (occupants != NULL)
        memcpy(occupants, entry->occupants, axis->columns * sizeof *occupants);
}
