#include "query/comparison/own_times.h"

#include "base/heap.h"
#include "index/track_cursor.h"

enum { MOST_NESTING = 64 };

typedef struct {
    const Entity *entity; /* the process, or a call that it makes */
    EntityId process;
    int nesting;
    TrackCursor cursor;
    Time entered;
    bool is_listed; /* among the calls that run, with that time */
    double time;
} Strand;

static int compare_strands(const void *a, const void *b)
{
    const Strand *left = a;
    const Strand *right = b;
    if (left->process != right->process)
        return COMPARE(left->process, right->process);
    return left->nesting != right->nesting ? COMPARE(left->nesting, right->nesting)
                                           : COMPARE(left->entity->id, right->entity->id);
}

static int nesting_of(const Trace *trace, const Entity *call)
{
    int nesting = 1;
    for (; nesting < MOST_NESTING && call->parent != ENTITY_NONE; nesting++)
        call = trace_entity(trace, call->parent);
    return nesting;
}

/* A strand's next change, or the time at which a call that is running was entered. */
typedef struct {
    Time time;
    Strand *strand;
} Moment;

typedef VECTOR(Moment) Moments;

static bool is_earlier(const void *a, const void *b)
{
    const Moment *left = a;
    const Moment *right = b;
    return left->time < right->time;
}

static bool is_further_in(const void *a, const void *b)
{
    const Moment *left = a;
    const Moment *right = b;
    return left->time != right->time ? left->time > right->time : left->strand > right->strand;
}

static void push(Moments *heap, Moment moment, HeapLess *less)
{
    VECTOR_PUSH(heap, moment);
    heap_sift_up(heap->items, heap->count, sizeof *heap->items, less);
}

static void pop(Moments *heap, HeapLess *less)
{
    heap->items[0] = heap->items[--heap->count];
    heap_sift_down(heap->items, heap->count, sizeof *heap->items, less);
}

static uint32_t running(const Strand *strand)
{
    return strand->cursor.sums.live[STATE_RUNNING];
}

/* Takes all of the strand's changes at that time. */
static void advance(Strand *strand, Time now, Moments *due)
{
    TrackCursor *cursor = &strand->cursor;
    while (track_has_next(cursor) && cursor->next.time <= now && track_step(cursor))
        strand->entered = cursor->last.from == STATE_NONE ? now : strand->entered;
    if (track_has_next(cursor))
        push(due, (Moment){cursor->next.time, strand}, is_earlier);
}

/* Calls that have stopped running, or were entered again, are dropped when they come to the top. */
static Strand *find_innermost(Moments *calls, Strand *process)
{
    for (; calls->count > 0; pop(calls, is_further_in)) {
        Strand *call = calls->items[0].strand;
        if (call->entered != calls->items[0].time)
            continue;
        if (running(call) > 0)
            return call;
        call->is_listed = false;
    }
    return process;
}

/* The first strand is the process, and the others go from the outside in. */
static void sweep(Strand *strands, size_t count, Time end, Progress *progress)
{
    Moments due = {0};
    Moments calls = {0};
    for (Strand *strand = strands; strand < strands + count; strand++)
        if (track_has_next(&strand->cursor))
            push(&due, (Moment){strand->cursor.next.time, strand}, is_earlier);
    while (due.count > 0 && due.items[0].time < end && progress_step(progress, 1)) {
        const Time now = due.items[0].time;
        Strand *strand = due.items[0].strand;
        const Time entered = strand->entered;
        pop(&due, is_earlier);
        advance(strand, now, &due);
        strand->is_listed = strand->is_listed && strand->entered == entered;
        if (strand != strands && running(strand) > 0 && !strand->is_listed) {
            push(&calls, (Moment){strand->entered, strand}, is_further_in);
            strand->is_listed = true;
        }
        const Time next = due.count > 0 ? MIN(due.items[0].time, end) : end;
        find_innermost(&calls, strands)->time += 1.0 * times_between(now, next) * running(strands);
    }
    VECTOR_FREE(&due);
    VECTOR_FREE(&calls);
}

void own_times_sum(const Trace *trace, OwnTimes *times, Progress *progress)
{
    VECTOR(Strand) strands = {0};
    for (EntityId id = trace_entity_count(trace); id > 0 && VECTOR_TRY_ROOM(&strands); id--) {
        const Entity *entity = trace_entity(trace, id);
        const Entity *process =
            entity->kind == KIND_CALL ? trace_named_entity(trace, entity->caller) : entity;
        if (process == NULL || !entity_is_process(process) || process->idle)
            continue;
        Strand strand = {.entity = entity,
                         .process = process->id,
                         .nesting = entity != process ? nesting_of(trace, entity) : 0};
        track_open(&strand.cursor, entity_track(entity, TRACK_STATES));
        VECTOR_PUSH(&strands, strand);
    }
    VECTOR_SORT(&strands, compare_strands);
    for (size_t first = 0; first < strands.count;) {
        size_t end = first + 1;
        while (end < strands.count && strands.items[end].process == strands.items[first].process)
            end++;
        sweep(strands.items + first, end - first, trace_span(trace).to, progress);
        first = end;
    }
    for (size_t i = 0; i < strands.count; i++) {
        const Strand *strand = &strands.items[i];
        VECTOR_PUSH(
            times,
            (OwnTime){trace_entity(trace, strand->process),
                      strand->nesting > 0 ? trace_entity(trace, strand->entity->runnable) : NULL,
                      strand->time});
    }
    VECTOR_FREE(&strands);
}
