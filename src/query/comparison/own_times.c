#include "query/comparison/own_times.h"

#include "index/track_cursor.h"

enum { MOST_NESTING = 64 };

typedef struct {
    const Entity *entity; /* the process, or a call that it makes */
    EntityId process;
    int nesting;
    TrackCursor cursor;
    Time entered;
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

/* The first strand is the process, and the others go from the outside in. */
static void sweep(Strand *strands, size_t count, Time end, Progress *progress)
{
    for (Time now = TIME_MIN; now < end && progress_step(progress, count);) {
        Strand *innermost = strands;
        Time next = end;
        for (Strand *strand = strands; strand < strands + count; strand++) {
            TrackCursor *cursor = &strand->cursor;
            while (track_has_next(cursor) && cursor->next.time <= now && track_step(cursor))
                strand->entered = cursor->last.from == STATE_NONE ? now : strand->entered;
            next = track_has_next(cursor) ? MIN(next, cursor->next.time) : next;
            if (cursor->sums.live[STATE_RUNNING] > 0 &&
                (innermost == strands || strand->entered >= innermost->entered))
                innermost = strand;
        }
        if (strands->cursor.sums.live[STATE_RUNNING] > 0)
            innermost->time +=
                1.0 * times_between(now, next) * strands->cursor.sums.live[STATE_RUNNING];
        now = next;
    }
}

void own_times_sum(const Trace *trace, OwnTimes *times, Progress *progress)
{
    VECTOR(Strand) strands = {0};
    for (EntityId id = trace_entity_count(trace); id > 0 && VECTOR_TRY_ROOM(&strands); id--) {
        const Entity *entity = trace_entity(trace, id);
        const Entity *process =
            entity->kind == KIND_CALL ? trace_named_entity(trace, entity->caller) : entity;
        if (process == NULL || !entity_is_process(process) || !entity_has_jobs(process) ||
            process->idle)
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
