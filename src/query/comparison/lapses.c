#include "query/comparison/lapses.h"

#include <math.h>

#include "query/comparison/rhythm.h"

enum {
    /* A periodic process has lapsed when a silence is this many times its usual one. */
    PERIODIC_FACTOR = 2,
    /* Without a period, the longest silence varies far more from run to run. */
    STEADY_FACTOR = 4,
    /* A process ran steadily if it came back this often, and no silence took much of the run. */
    STEADY_SILENCES = 8,
    STEADY_SILENCE_ONE_IN = 5,
    /* Without a period, a silence must also be a noticeable part of the run. */
    NOTICEABLE_ONE_IN = 10,
};
/* Periods that differ by less are the same. */
static const double PERIOD_TOLERANCE = 0.1;

/* What the old run leads one to expect of a process. Times are in the comparison's unit. */
typedef struct {
    double period; /* NAN if it has none */
    double usual;  /* its longest silence, and at least its period */
    double lead;   /* until it first ran */
    double factor; /* by which a silence must exceed the usual one */
    bool is_steady, has_stopped;
    bool is_expected; /* it is periodic, or it ran steadily and has no jobs to tell a period by */

} Expectation;

/* A task that only yields has no inferred job, so the lack of those proves nothing. */
static uint64_t recorded_jobs(const EntityStatistics *process)
{
    return process->entity->has_inferred_jobs ? 0 : process->counts.jobs;
}

static double scaled(const LapseSearch *search, Run run, Time time)
{
    return time == TIME_UNKNOWN
               ? NAN
               : 1.0 * time * times_unit_ratio(trace_unit(run.trace), search->comparison->unit);
}

static double length_of(const LapseSearch *search, Run run)
{
    return differences_run_length(run, search->comparison->unit);
}

static Expectation expectation_of(const LapseSearch *search, const EntityStatistics *process)
{
    const Run old = search->old;
    const Rhythm rhythm =
        rhythm_measure(process, old.assessment->statistics.range, search->progress);
    const double last = scaled(search, old, times_length(rhythm.last));
    Expectation expectation = {.period = scaled(search, old, rhythm.period),
                               .lead = scaled(search, old, times_length(rhythm.first)),
                               .factor =
                                   rhythm.period != TIME_UNKNOWN ? PERIODIC_FACTOR : STEADY_FACTOR};
    const double between =
        fmax(scaled(search, old, times_length(rhythm.longest)), expectation.period);
    expectation.is_steady =
        rhythm.silences >= STEADY_SILENCES &&
        between * STEADY_SILENCE_ONE_IN <= length_of(search, old) - expectation.lead - last;
    expectation.is_expected =
        !isnan(expectation.period) || (expectation.is_steady && recorded_jobs(process) == 0 &&
                                       process->entity->kind == KIND_TASK);
    expectation.has_stopped = rhythm.is_deleted || last > expectation.factor * between;
    expectation.usual = expectation.has_stopped ? between : MAX(between, last);
    return expectation;
}

/* Whether the new run ends before the old run leads one to expect a whole job. */
static bool is_too_short(const LapseSearch *search, const EntityStatistics *old,
                         const Expectation *expectation)
{
    const double length = length_of(search, search->new);
    const double old_length = length_of(search, search->old);
    const double job = scaled(search, search->old, statistics_worst(old, METRIC_GROSS, true));
    if (length >= old_length)
        return false;
    if (expectation->is_expected)
        return length < expectation->lead + fmax(expectation->usual, job);
    /* Without a period, all that is known is when the first job came, and how rare jobs are. */
    return length < expectation->lead + job || length * MAX(recorded_jobs(old), 2) < old_length;
}

static Difference lapse_of(const LapseSearch *search, const EntityStatistics *old,
                           const EntityStatistics *new, Lapse lapse)
{
    return (Difference){.kind = ENTITY_KINDS[old->entity->kind].noun,
                        .name = trace_entity_name(search->old.trace, old->entity),
                        .entity = new != NULL ? new->entity : NULL,
                        .lapse = lapse,
                        .is_regression = true,
                        .new_unit = trace_unit(search->new.trace)};
}

static void omit(const LapseSearch *search, const EntityStatistics *old, OmissionReason reason)
{
    differences_omit(search->comparison, reason, search->old.trace, old->entity, NULL);
}

static const Sample *oldest_unfinished(const EntityStatistics *process)
{
    const Sample *sample =
        &process->unfinished[process->unfinished[METRIC_RESPONSE].is_unfinished ? METRIC_RESPONSE
                                                                                : METRIC_GROSS];
    return sample->is_unfinished ? sample : NULL;
}

/* `new` is NULL if the process is gone altogether. */
static void add_no_job(const LapseSearch *search, const EntityStatistics *old,
                       const EntityStatistics *new)
{
    Difference difference = lapse_of(search, old, new, LAPSE_NO_JOB);
    difference.metric = (ShortText){"jobs"};
    difference.quantity = QUANTITY_COUNT;
    difference.old = recorded_jobs(old);
    difference.unfinished = new != NULL ? oldest_unfinished(new) : NULL;
    differences_add(search->comparison, difference, search->limit);
}

static void add_silence(const LapseSearch *search, Difference difference,
                        const Expectation *expectation, TimeRange silence)
{
    difference.metric = (ShortText){"silence_max"};
    difference.quantity = QUANTITY_TIME;
    difference.old = expectation->usual;
    difference.new = scaled(search, search->new, times_length(silence));
    difference.silence = silence;
    /* A pause is a matter of degree, so the limit decides. A stop is not. */
    difference.is_regression = difference.lapse == LAPSE_STOPPED;
    differences_add(search->comparison, difference, search->limit);
}

static void check_silences(const LapseSearch *search, const EntityStatistics *old,
                           const EntityStatistics *new, const Expectation *expectation)
{
    const Rhythm rhythm =
        rhythm_measure(new, search->new.assessment->statistics.range, search->progress);
    const bool is_periodic = !isnan(expectation->period);
    const double length = length_of(search, search->new);
    const double period = scaled(search, search->new, rhythm.period);
    const double allowed = MAX(expectation->factor * fmax(expectation->usual, period),
                               is_periodic ? 0 : length / NOTICEABLE_ONE_IN);
    const double lead = scaled(search, search->new, times_length(rhythm.first));
    const bool has_stopped = scaled(search, search->new, times_length(rhythm.last)) > allowed;
    const bool has_newly_stopped = has_stopped && !expectation->has_stopped;
    /* Recording may begin at any time before the system does, so only a very late start counts. */
    const bool starts_late =
        lead > length / 2 && lead > expectation->factor * expectation->lead + allowed;
    const bool has_paused =
        starts_late || scaled(search, search->new, times_length(rhythm.longest)) > allowed;
    if (has_newly_stopped && rhythm.is_deleted && length > length_of(search, search->old))
        omit(search, old, OMISSION_DELETED);
    else if (has_newly_stopped && expectation->is_expected)
        add_silence(search, lapse_of(search, old, new, LAPSE_STOPPED), expectation, rhythm.last);
    else if (has_paused && is_periodic)
        add_silence(search, lapse_of(search, old, new, LAPSE_PAUSED), expectation,
                    starts_late ? rhythm.first : rhythm.longest);
    else if ((has_newly_stopped || has_paused) && expectation->is_steady)
        omit(search, old, OMISSION_NOT_PERIODIC);
    else if (has_stopped && is_periodic)
        omit(search, old, OMISSION_STOPPED_IN_BOTH);
    else if (period > (1 + PERIOD_TOLERANCE) * expectation->period)
        omit(search, old, OMISSION_LONGER_PERIOD);
}

void lapses_find(const LapseSearch *search, const EntityStatistics *old,
                 const EntityStatistics *new)
{
    if (old->entity->idle)
        return;
    const Expectation expectation = expectation_of(search, old);
    if (recorded_jobs(old) == 0 || recorded_jobs(new) > 0)
        check_silences(search, old, new, &expectation);
    else if (is_too_short(search, old, &expectation))
        omit(search, old, OMISSION_RUN_TOO_SHORT);
    else
        add_no_job(search, old, new);
}

/* What only the new run has, among which the gone may be under other names. */
typedef struct {
    int64_t added[KIND_TASK + 1], removed[KIND_TASK + 1];
    Map periods; /* how many of the added processes have each class of period */
} Newcomers;

/* Periods within the tolerance of each other are in one class, or in two that are neighbours. */
static MapKey class_of(double period, int offset)
{
    return (MapKey){lround(log(period) / log(1 + PERIOD_TOLERANCE)) + 1 + offset, 0};
}

static Newcomers count_newcomers(const LapseSearch *search)
{
    Newcomers newcomers = {0};
    for (size_t i = 0; i < search->comparison->turnover.count; i++) {
        const Turnover *each = &search->comparison->turnover.items[i];
        const double period = scaled(search, search->new, rhythm_period(each->entity));
        (each->added ? newcomers.added : newcomers.removed)[each->entity->entity->kind]++;
        if (each->added && !isnan(period))
            map_put(&newcomers.periods, class_of(period, 0),
                    map_get(&newcomers.periods, class_of(period, 0)) + 1);
    }
    return newcomers;
}

/* Each newcomer can stand for only one process that is gone. */
static bool take_successor(Newcomers *newcomers, double period)
{
    static const int OFFSETS[] = {0, -1, 1};
    for (size_t i = 0; i < COUNT_OF(OFFSETS); i++) {
        const MapKey key = class_of(period, OFFSETS[i]);
        const uint64_t count = map_get(&newcomers->periods, key);
        if (count > 1)
            map_put(&newcomers->periods, key, count - 1);
        else if (count == 1)
            map_remove(&newcomers->periods, key);
        if (count > 0)
            return true;
    }
    return false;
}

/* A process may have been renamed, and a sporadic ISR need not fire in every run. */
static bool is_excused(const LapseSearch *search, Newcomers *newcomers, const EntityStatistics *old,
                       const Expectation *expectation)
{
    /* In a shorter run, a renamed process may have too few jobs to show its period. */
    enum { PERIODS_TO_TELL = 7 };
    if (!isnan(expectation->period) && take_successor(newcomers, expectation->period))
        return true;
    const EntityKind kind = old->entity->kind;
    const bool is_replaced = newcomers->added[kind] >= newcomers->removed[kind];
    if (!isnan(expectation->period))
        return is_replaced && length_of(search, search->new) <
                                  expectation->lead + PERIODS_TO_TELL * expectation->period;
    return kind == KIND_ISR || is_replaced;
}

static void check_gone(const LapseSearch *search, Newcomers *newcomers, const EntityStatistics *old)
{
    const Expectation expectation = expectation_of(search, old);
    const bool is_missed =
        recorded_jobs(old) > 0 || (expectation.is_expected && !expectation.has_stopped);
    if (!is_missed || is_excused(search, newcomers, old, &expectation))
        omit(search, old, OMISSION_ONLY_OLD);
    else if (is_too_short(search, old, &expectation))
        omit(search, old, OMISSION_RUN_TOO_SHORT);
    else if (recorded_jobs(old) > 0)
        add_no_job(search, old, NULL);
    else
        add_silence(search, lapse_of(search, old, NULL, LAPSE_STOPPED), &expectation,
                    search->new.assessment->statistics.range);
}

void lapses_find_in_turnover(const LapseSearch *search)
{
    Comparison *comparison = search->comparison;
    Newcomers newcomers = count_newcomers(search);
    const bool has_renamed_core =
        newcomers.added[KIND_CORE] > 0 && newcomers.removed[KIND_CORE] > 0;
    for (size_t i = 0; i < comparison->turnover.count; i++) {
        const Turnover *each = &comparison->turnover.items[i];
        const Entity *entity = each->entity->entity;
        if (entity->idle)
            continue;
        if (entity->kind != KIND_CORE && !each->added)
            check_gone(search, &newcomers, each->entity);
        else
            differences_omit(comparison,
                             entity->kind == KIND_CORE && has_renamed_core ? OMISSION_CORE_RENAMED
                             : each->added                                 ? OMISSION_ONLY_NEW
                                                                           : OMISSION_ONLY_OLD,
                             (each->added ? search->new : search->old).trace, entity, NULL);
    }
    map_free(&newcomers.periods);
}
