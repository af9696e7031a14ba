#include "query/diagnosis/kernel_faults.h"

#include "query/chart/cells.h"

enum {
    MASK_BITS = 63,
    LEAST_TICKS = 10,
    MOST_SAMPLED_GAPS = 4096,
    HEAVIEST_GAP_ONE_IN = 50,
    LEAST_BUSY_ONE_IN = 10
};
/* Below 2, so that jitter does not hide a single missed tick. */
static const double MISSED_TICK_FACTOR = 1.9;

typedef VECTOR(const Entity *) Cores;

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
        Diagnosis *diagnosis = examination_add(
            examination, DIAGNOSIS_LOCK_MISUSE, lock,
            (Occurrence){.range = {misuse->time, misuse->time},
                         .instance = INSTANCE_NONE,
                         .lock = lock,
                         .holder = examination_process(examination, holds.last.peer),
                         .culprit = examination_process(examination, misuse->peer),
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

/*
 * The median by time, not by count, since each core may write the tick. No single gap weighs more
 * than a small part. TIME_UNKNOWN if there are too few.
 */
static Time tick_period(const Track *ticks)
{
    VECTOR(Time) gaps = {0};
    TrackCursor cursor;
    Time length = 0;
    for (track_open(&cursor, ticks);
         gaps.count < MOST_SAMPLED_GAPS && track_step(&cursor) && track_has_next(&cursor);) {
        VECTOR_PUSH(&gaps, times_between(cursor.last.time, cursor.next.time));
        length = times_add(length, gaps.items[gaps.count - 1]);
    }
    VECTOR_SORT(&gaps, times_compare);
    const Time heaviest = MAX(length / HEAVIEST_GAP_ONE_IN, 1);
    Time total = 0;
    for (size_t i = 0; i < gaps.count; i++)
        total += MIN(gaps.items[i], heaviest);
    Time period = TIME_UNKNOWN;
    Time passed = 0;
    for (size_t i = 0; gaps.count >= LEAST_TICKS && passed < total - passed; i++) {
        period = gaps.items[i];
        passed += MIN(period, heaviest);
    }
    /* Long gaps weigh more, so take the plain median of those that are about as long. */
    size_t first = 0;
    size_t end = 0;
    for (size_t i = 0; i < gaps.count && period != TIME_UNKNOWN; i++) {
        first += gaps.items[i] < period - period / 4;
        end += gaps.items[i] - period <= period / 4;
    }
    period = end > first ? gaps.items[(first + end - 1) / 2] : TIME_UNKNOWN;
    VECTOR_FREE(&gaps);
    return period > 0 ? period : TIME_UNKNOWN;
}

/* A tickless kernel stops the tick while it is idle, and starts it again within a period. */
static const Entity *core_busy_without_ticks(const Cores *cores, TimeRange gap, Time period)
{
    const TimeRange due = {
        gap.from + period,
        MAX(gap.to - period, gap.from + period + MAX(period / LEAST_BUSY_ONE_IN, 1))};
    for (size_t i = 0; i < cores->count; i++) {
        const Cell total = cells_total(entity_track(cores->items[i], TRACK_STATES), due);
        if (cells_on_core(&total) * LEAST_BUSY_ONE_IN * 2 > MIN(total.span, period * UINT64_C(2)))
            return cores->items[i];
    }
    return NULL;
}

static void find_tick_gaps(Examination *examination, const Entity *tick, const Cores *cores)
{
    const Track *ticks = entity_track(tick, TRACK_INSTANTS);
    const Time period = tick_period(ticks);
    TrackCursor cursor;
    examination_note_period(examination, period);
    for (track_open(&cursor, ticks); period != TIME_UNKNOWN && track_step(&cursor) &&
                                     track_has_next(&cursor) &&
                                     progress_step(examination->progress, 1);) {
        const TimeRange gap = {cursor.last.time, cursor.next.time};
        Occurrence occurrence = {
            .range = gap, .value = times_length(gap), .instance = INSTANCE_NONE};
        if (occurrence.value < MISSED_TICK_FACTOR * period ||
            !progress_step(examination->progress, cores->count) ||
            (occurrence.core = core_busy_without_ticks(cores, gap, period)) == NULL)
            continue;
        examination_add(examination, DIAGNOSIS_TICK_GAP, tick, occurrence)->usual = period;
    }
}

void kernel_faults_examine(Examination *examination)
{
    Cores cores = {0};
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;)
        if (entity->kind == KIND_CORE)
            VECTOR_PUSH(&cores, entity);
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;) {
        if (entity->kind == KIND_SEMAPHORE)
            find_misuses(examination, entity);
        else if (entity->is_switched && cores.count > 1)
            find_strays(examination, entity);
        else if (entity->is_tick)
            find_tick_gaps(examination, entity, &cores);
    }
    VECTOR_FREE(&cores);
}
