#include "query/diagnosis/overloads.h"

#include "index/unknown_time.h"
#include "query/chart/cells.h"
#include "query/figures/peak_load.h"

enum {
    LONG_ONE_IN = 20,
    LONG_PERIODS = 10,
    WINDOW_CELLS = 20,
    /* With fewer, a busy core shows only that the trace is short. */
    LEAST_CHANGES = 20,
    /* Where nothing is periodic, this many in a stretch stand in for the ten periods. */
    LEAST_CHANGES_WITHOUT_PERIODS = 40,
    START_UP_BEGINS_ONE_IN = 100,
    START_UP_ENDS_ONE_IN = 4,
};
static const double OVERLOAD = 0.95;
static const double LEAST_TRIMMED_SHARE = 0.8;

typedef VECTOR(TimeRange) Stretches;

typedef struct {
    Examination *examination;
    const Map *background_tasks;
    const Entity *core;
    TrackCursor cursor;
    Time reached;
    uint64_t busy; /* up to there */
} Meter;

static bool is_load(const Meter *meter, const Change *change)
{
    return state_is_on_core(change->to) &&
           map_get(meter->background_tasks, (MapKey){change->peer, 0}) == 0;
}

/* Returns the time in which the core was busy since the previous call. */
static uint64_t measure_until(Meter *meter, Time time)
{
    TrackCursor *cursor = &meter->cursor;
    const uint64_t before = meter->busy;
    if (meter->background_tasks->count == 0) {
        track_advance(cursor, time);
        meter->busy = track_total(&cursor->sums, STATE_BUSY, time) +
                      track_total(&cursor->sums, STATE_OVERLAP, time);
        return meter->busy - before;
    }
    while (meter->reached < time && progress_step(meter->examination->progress, 1)) {
        const Time until = track_has_next(cursor) ? MIN(cursor->next.time, time) : time;
        meter->busy += is_load(meter, &cursor->last) ? times_between(meter->reached, until) : 0;
        meter->reached = until;
        if (until < time)
            track_step(cursor);
    }
    return meter->busy - before;
}

static void restart(Meter *meter, Time time)
{
    meter->reached = time;
    track_open_at(&meter->cursor, entity_track(meter->core, TRACK_STATES), time);
    measure_until(meter, time);
}

/* Cuts off the ends that are not overloaded by themselves, unless that would leave too little. */
static TimeRange trim(Meter *meter, TimeRange range, Time cell, Time least)
{
    TimeRange best = range;
    double excess = 0;
    double greatest = 0;
    restart(meter, range.from);
    for (Time from = range.from, time = range.from; time < range.to; time += cell) {
        from = excess > 0 ? from : time;
        excess = MAX(excess, 0) + measure_until(meter, time + cell) - OVERLOAD * cell;
        best = excess > greatest ? (TimeRange){from, time + cell} : best;
        greatest = MAX(greatest, excess);
    }
    return times_length(best) >= least * LEAST_TRIMMED_SHARE ? best : range;
}

/* Out to where the work at its two ends began and ended, but by no more than a cell. */
static TimeRange widen(const Meter *meter, TimeRange range, Time cell)
{
    const TimeRange span = meter->examination->span;
    const TimeRange bounds = {MAX(times_add(range.from, -cell), span.from),
                              MIN(times_add(range.to, cell), span.to)};
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(meter->core, TRACK_STATES), range.from);
    range.from = is_load(meter, &cursor.last) ? MAX(cursor.last.time, bounds.from) : range.from;
    track_advance(&cursor, range.to);
    if (is_load(meter, &cursor.last))
        range.to = track_has_next(&cursor) ? MIN(cursor.next.time, bounds.to) : bounds.to;
    return range;
}

/* Windows of that length which are overloaded, joined where they meet. */
static void find_stretches(Meter *meter, Time length, Stretches *stretches)
{
    const TimeRange span = meter->examination->span;
    const Time cell = MAX(length / WINDOW_CELLS, 1);
    const int64_t width = MIN(length, WINDOW_CELLS);
    uint64_t loads[WINDOW_CELLS] = {0};
    uint64_t sum = 0;
    restart(meter, span.from);
    for (int64_t index = 0;
         index < times_length(span) / cell && progress_step(meter->examination->progress, 1);
         index++) {
        const Time end = span.from + (index + 1) * cell;
        sum -= loads[index % width];
        sum += loads[index % width] = measure_until(meter, end);
        if (index + 1 < width || sum < OVERLOAD * cell * width)
            continue;
        const TimeRange full = {end - width * cell, end};
        if (stretches->count > 0 && stretches->items[stretches->count - 1].to >= full.from)
            stretches->items[stretches->count - 1].to = full.to;
        else if (VECTOR_TRY_ROOM(stretches))
            VECTOR_PUSH(stretches, full);
    }
    for (size_t i = 0; i < stretches->count; i++)
        stretches->items[i] = widen(meter, trim(meter, stretches->items[i], cell, length), cell);
}

/* Whether a job on that core overran within the range. */
static bool does_harm(const Meter *meter, TimeRange range)
{
    const Diagnoses *found = meter->examination->found;
    for (const Diagnosis *overrun = found->list.items;
         overrun != NULL && overrun < found->list.items + found->list.count; overrun++) {
        const bool counts = overrun->code == DIAGNOSIS_OVERRUN &&
                            map_get(meter->background_tasks, (MapKey){overrun->entity->id, 0}) == 0;
        const size_t end = counts ? diagnosis_occurrences_from(overrun, range.to) : 0;
        const Occurrence *latest = end > 0 ? &overrun->occurrences.items[end - 1] : NULL;
        if (latest != NULL && latest->range.to > range.from && latest->core == meter->core)
            return true;
    }
    return false;
}

static bool is_start_up(const Meter *meter, const Stretches *stretches)
{
    const TimeRange span = meter->examination->span;
    return stretches->count == 1 &&
           times_between(span.from, stretches->items[0].from) <=
               times_length(span) / START_UP_BEGINS_ONE_IN &&
           times_between(span.from, stretches->items[0].to) <=
               times_length(span) / START_UP_ENDS_ONE_IN &&
           !does_harm(meter, stretches->items[0]);
}

/* The meter counts unknown time as it was recorded, which may be as busy. */
static bool is_known_overload(const Meter *meter, TimeRange range)
{
    return unknown_time_total(meter->core, range) <= (1 - OVERLOAD) * times_length(range);
}

static void examine_core(Meter *meter)
{
    Examination *examination = meter->examination;
    const Time span = times_length(examination->span);
    const Time periods = times_multiply(MAX(examination->shortest_period, 0), LONG_PERIODS);
    /* A tick is far shorter than the jobs that a kernel runs, so ten of them tell nothing. */
    const Time least = examination->tick_period == TIME_UNKNOWN
                           ? 1
                           : MAX(examination_least_standstill(examination),
                                 MIN(examination->longest_period, span / 2));
    const Time length = MAX(MAX(span / LONG_ONE_IN, periods), least);
    Stretches stretches = {0};
    find_stretches(meter, length, &stretches);
    if (is_start_up(meter, &stretches))
        stretches.count = 0;
    /* In a long trace, a stretch that is short beside it still counts if jobs overrun in it. */
    const bool needs_harm = stretches.count == 0 && periods > 0 && periods < length &&
                            does_harm(meter, examination->span);
    const Track *track = entity_track(meter->core, TRACK_STATES);
    const Time changes = track_count(track);
    if (needs_harm)
        find_stretches(meter, MAX(periods, span / changes), &stretches);
    Diagnosis *diagnosis = NULL;
    for (size_t i = 0; i < stretches.count; i++)
        if (is_known_overload(meter, stretches.items[i]) &&
            (needs_harm ? does_harm(meter, stretches.items[i])
                        : periods > 0 || cells_total(track, stretches.items[i]).changes >=
                                             LEAST_CHANGES_WITHOUT_PERIODS))
            diagnosis = examination_add(examination, DIAGNOSIS_OVERLOAD, meter->core,
                                        (Occurrence){.range = stretches.items[i],
                                                     .value = times_length(stretches.items[i]),
                                                     .instance = INSTANCE_NONE,
                                                     .core = meter->core});
    if (diagnosis != NULL) {
        examination_blame_core(examination, &diagnosis->occurrences.items[diagnosis->worst]);
        diagnosis->weight = diagnosis_worst(diagnosis)->value;
    }
    VECTOR_FREE(&stretches);
}

void overloads_examine(Examination *examination, const Map *background_tasks)
{
    Meter meter = {.examination = examination, .background_tasks = background_tasks};
    while ((meter.core = examination_next(examination, meter.core)) != NULL) {
        if (meter.core->kind != KIND_CORE)
            continue;
        const double load = peak_load_over(meter.core, examination->span).load;
        if (load > examination->found->load) {
            examination->found->load = load;
            examination->found->busiest_core = meter.core;
        }
        if (track_count(entity_track(meter.core, TRACK_STATES)) >= LEAST_CHANGES)
            examine_core(&meter);
    }
}
