#include "indexer/late_events.h"

#include "base/heap.h"

enum { RUN_EVENTS = 1 << 16 };

typedef struct {
    const Event *next;
    uint64_t ordinal;
    EventReader reader;
} RunCursor;

struct LateMerge {
    VECTOR(RunCursor *) heap;
};

static int compare_events(const void *a, const void *b)
{
    const Event *left = a;
    const Event *right = b;
    return left->time != right->time ? COMPARE(left->time, right->time)
                                     : COMPARE(left->line, right->line);
}

static void seal_run(LateEvents *late)
{
    if (late->unsorted.count == 0)
        return;
    VECTOR_SORT(&late->unsorted, compare_events);
    EventStore *run = arena_alloc(&late->arena, sizeof *run);
    event_store_use_spill(run, late->spill);
    event_store_append(run, late->unsorted.items, late->unsorted.count);
    event_store_seal(run);
    VECTOR_PUSH(&late->runs, run);
    late->unsorted.count = 0;
}

void late_events_add(LateEvents *late, const Event *event)
{
    Event kept = *event;
    kept.related = ENTITY_NONE;
    if (note_is_lent(kept.note))
        kept.note = note_keep(&late->symbols->notes, kept.note);
    VECTOR_PUSH(&late->unsorted, kept);
    late->count++;
    if (late->unsorted.count == RUN_EVENTS)
        seal_run(late);
}

void late_events_free(LateEvents *late)
{
    VECTOR_FREE(&late->unsorted);
    for (size_t i = 0; i < late->runs.count; i++)
        event_store_free(late->runs.items[i]);
    VECTOR_FREE(&late->runs);
    arena_free(&late->arena);
    late->count = 0;
}

static bool comes_first(const void *a, const void *b)
{
    RunCursor *const *left = a;
    RunCursor *const *right = b;
    return compare_events((*left)->next, (*right)->next) < 0;
}

static void add_run(LateMerge *merge, Arena *arena, const EventStore *run)
{
    if (event_store_count(run) == 0)
        return;
    RunCursor *cursor = arena_alloc(arena, sizeof *cursor);
    event_store_open(&cursor->reader, run);
    cursor->next = event_store_read(&cursor->reader, 0);
    VECTOR_PUSH(&merge->heap, cursor);
    heap_sift_up(merge->heap.items, merge->heap.count, sizeof(RunCursor *), comes_first);
}

LateMerge *late_events_merge(LateEvents *late, const EventStore *store)
{
    seal_run(late);
    LateMerge *merge = memory_alloc(sizeof *merge);
    add_run(merge, &late->arena, store);
    for (size_t i = 0; i < late->runs.count; i++)
        add_run(merge, &late->arena, late->runs.items[i]);
    return merge;
}

size_t late_events_take(LateMerge *merge, Event *events, size_t room)
{
    RunCursor **heap = merge->heap.items;
    size_t count = 0;
    for (; count < room && merge->heap.count > 0; count++) {
        RunCursor *cursor = heap[0];
        events[count] = *cursor->next;
        if (++cursor->ordinal < event_store_count(cursor->reader.store))
            cursor->next = event_store_read(&cursor->reader, cursor->ordinal);
        else
            heap[0] = heap[--merge->heap.count];
        heap_sift_down(heap, merge->heap.count, sizeof(RunCursor *), comes_first);
    }
    return count;
}

void late_events_end_merge(LateMerge *merge)
{
    VECTOR_FREE(&merge->heap);
    memory_free(merge);
}
