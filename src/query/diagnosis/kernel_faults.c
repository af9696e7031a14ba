#include "query/diagnosis/kernel_faults.h"

#include "query/chart/cells.h"

enum { MASK_BITS = 63 };

static void find_misuses(Examination *examination, const Entity *lock)
{
    TrackCursor cursor;
    for (track_open(&cursor, entity_track(lock, TRACK_INSTANTS));
         track_step(&cursor) && progress_step(examination->progress, 1);) {
        const Change *misuse = &cursor.last;
        if (misuse->instance == INSTANT_PLAIN)
            continue;
        /* The misuse ends the hold, so that is the first to end at this time. */
        TrackCursor holds;
        track_open_at(&holds, entity_track(lock, TRACK_USERS), misuse->time);
        while (track_has_next(&holds) && holds.next.to != STATE_NONE)
            track_step(&holds);
        /* After a lost switch, a take or a give is put down to the wrong task. */
        const Occurrence hold = {.range = {holds.last.time, misuse->time},
                                 .holder = examination_process(examination, holds.last.peer),
                                 .culprit = examination_process(examination, misuse->peer)};
        if (!examination_is_sound(lock, &hold))
            continue;
        Diagnosis *diagnosis =
            examination_add(examination, DIAGNOSIS_LOCK_MISUSE, lock,
                            (Occurrence){.range = {misuse->time, misuse->time},
                                         .instance = INSTANCE_NONE,
                                         .lock = lock,
                                         .holder = hold.holder,
                                         .culprit = hold.culprit,
                                         .is_abandoned = misuse->instance == INSTANT_DELETED_HELD,
                                         .is_doubtful = misuse->instance == INSTANT_DOUBTFUL_GIVE});
        diagnosis->weight = diagnosis->count;
    }
}

static bool is_allowed(const Trace *trace, const Entity *core, int64_t mask)
{
    const Span name = span_of(trace_entity_name(trace, core));
    int64_t number = 0;
    return !span_starts_with(name, "Core_") ||
           !span_to_integer(span_skip(name, strlen("Core_")), &number) || number < 0 ||
           number >= MASK_BITS || (mask >> number & 1);
}

/* A running task needs a moment to leave when its mask changes, so only switch-ins count. */
static void find_strays(Examination *examination, const Entity *task)
{
    TrackCursor masks;
    TrackCursor states;
    track_open(&masks, entity_track(task, TRACK_AFFINITY));
    if (!track_has_next(&masks))
        return;
    for (track_open_at(&states, entity_track(task, TRACK_STATES), masks.next.time);
         track_step(&states) && progress_step(examination->progress, 1);) {
        const Change *change = &states.last;
        const Entity *core = trace_entity(examination->trace, change->peer);
        while (track_has_next(&masks) && masks.next.time < change->time)
            track_step(&masks);
        const bool changes_now = track_has_next(&masks) && masks.next.time == change->time;
        if (change->to != STATE_RUNNING || core == NULL || masks.last.instance <= 0 ||
            changes_now || is_allowed(examination->trace, core, masks.last.instance))
            continue;
        const TimeRange slice = {change->time,
                                 track_has_next(&states) ? states.next.time : examination->span.to};
        Diagnosis *diagnosis = examination_add(examination, DIAGNOSIS_AFFINITY, task,
                                               (Occurrence){.range = slice,
                                                            .value = times_length(slice),
                                                            .instance = masks.last.instance,
                                                            .core = core});
        diagnosis->weight = diagnosis->count;
    }
}

void kernel_faults_examine(Examination *examination)
{
    size_t cores = 0;
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;)
        cores += entity->kind == KIND_CORE;
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;) {
        if (entity->kind == KIND_SEMAPHORE)
            find_misuses(examination, entity);
        else if (cores > 1)
            find_strays(examination, entity);
    }
}
