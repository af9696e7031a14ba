#include "query/diagnosis/tick_faults.h"

#include "index/unknown_time.h"
#include "query/chart/cells.h"

enum {
    LEAST_TICKS = 10,
    MOST_SAMPLED_GAPS = 4096,
    HEAVIEST_GAP_ONE_IN = 50,
    LEAST_BUSY_ONE_IN = 10
};

/* Below 2, so that jitter does not hide a single missed tick. */
static const double MISSED_TICK_FACTOR = 1.9;

typedef VECTOR(const Entity *) Cores;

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

/* Whoever holds back the ticks cannot be switched out. NULL if no task ran throughout. */
static const Entity *unbroken_occupant(const Examination *examination, const Entity *core,
                                       TimeRange range)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(core, TRACK_STATES), range.from);
    return cursor.last.to == STATE_BUSY &&
                   (!track_has_next(&cursor) || cursor.next.time >= range.to)
               ? trace_entity(examination->trace, cursor.last.peer)
               : NULL;
}

/* Of several cores that never switched, none can be blamed. */
static void find_culprit(const Examination *examination, const Cores *cores, Occurrence *occurrence,
                         Time period)
{
    const TimeRange held = {occurrence->range.from + period, occurrence->range.to};
    size_t found = 0;
    for (size_t i = 0; i < cores->count; i++) {
        const Entity *occupant = unbroken_occupant(examination, cores->items[i], held);
        if (occupant != NULL && found++ == 0) {
            occurrence->culprit = occupant;
            occurrence->core = cores->items[i];
        }
    }
    occurrence->culprit = found == 1 ? occurrence->culprit : NULL;
}

static void check_stretch(Examination *examination, const Entity *tick, const Cores *cores,
                          DiagnosisCode code, TimeRange range)
{
    const Time period = examination->tick_period;
    Occurrence occurrence = {
        .range = range, .value = times_length(range), .instance = INSTANCE_NONE};
    if (occurrence.value < MISSED_TICK_FACTOR * period ||
        !progress_step(examination->progress, cores->count) ||
        (occurrence.core = core_busy_without_ticks(cores, range, period)) == NULL)
        return;
    find_culprit(examination, cores, &occurrence, period);
    if (unknown_time_touches(occurrence.core, range))
        return;
    Diagnosis *diagnosis = examination_add(examination, code, tick, occurrence);
    diagnosis->usual = period;
}

static void follow_ticks(Examination *examination, const Entity *tick, const Cores *cores)
{
    TrackCursor cursor;
    Time counted = TIME_UNKNOWN; /* when the count last went up */
    for (track_open(&cursor, entity_track(tick, TRACK_INSTANTS));
         track_step(&cursor) && track_has_next(&cursor) &&
         progress_step(examination->progress, 1);) {
        if (cursor.last.instance != INSTANT_REPEATED_TICK)
            counted = cursor.last.time;
        else if (cursor.next.instance != INSTANT_REPEATED_TICK && counted != TIME_UNKNOWN)
            check_stretch(examination, tick, cores, DIAGNOSIS_SCHEDULER_LOCK,
                          (TimeRange){counted, cursor.last.time});
        /* With interrupts off, the count would not have gone on. */
        if (cursor.next.instance != INSTANT_LEAPING_TICK)
            check_stretch(examination, tick, cores, DIAGNOSIS_TICK_GAP,
                          (TimeRange){cursor.last.time, cursor.next.time});
    }
}

void tick_faults_examine(Examination *examination)
{
    Cores cores = {0};
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;)
        if (entity->kind == KIND_CORE)
            VECTOR_PUSH(&cores, entity);
    for (const Entity *tick = NULL; (tick = examination_next(examination, tick)) != NULL;) {
        const Time period =
            tick->is_tick ? tick_period(entity_track(tick, TRACK_INSTANTS)) : TIME_UNKNOWN;
        if (period == TIME_UNKNOWN)
            continue;
        examination->tick_period = period;
        examination_note_period(examination, period);
        follow_ticks(examination, tick, &cores);
    }
    VECTOR_FREE(&cores);
}
