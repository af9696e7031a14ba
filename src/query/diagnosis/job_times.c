#include "query/diagnosis/job_times.h"

#include "query/diagnosis/halts.h"
#include "query/events/event_actor.h"
#include "query/figures/periods.h"
#include "query/figures/samples.h"
#include "query/figures/summary.h"
#include "query/jobs/costs.h"

enum {
    OUTLIER_FACTOR = 3,
    OUTLIER_ONE_IN = 50,
    OUTLIER_PERCENTILE = 98,
    DRIFT_LEAST_JOBS = 50,
    DRIFT_PARTS = 5,
    MOST_UNSEEN_JOBS = 3,
};
static const double OUTLIER_LEAST_LEAP = 1.5;
static const double DRIFT_LEAST_GROWTH = 1.25;
static const double DRIFT_CLEAR_STEP = 1.08;
/* In standard deviations: jobs in a random order get this far once in 4,000 times. */
static const double DRIFT_LEAST_TREND = 3.5;
/* An overrunning job whose own time is this far above the median brought it on itself. */
static const double OWN_FAULT_FACTOR = 1.5;

typedef struct {
    Examination *examination;
    const Entity *entity;
    Time period;
    VECTOR(Time) nets, scratch; /* in the order in which the jobs end */
    TimeRange active;
    Time worst[METRIC_COUNT_OF_JOBS]; /* of the jobs that are awake */
    bool has_overrun;                 /* the job whose samples are coming in */
    Time overrun_net;                 /* the greatest of such jobs */
    JobHabits habits;
    Time total_gap;
    Sample open_job; /* the net time of the unfinished job that has most */
    /* For the walk that collects the outliers. */
    Time bound;
    size_t to_skip;
    TimeRange ordinary_job; /* the latest that was no outlier */
} Timing;

static Occurrence occurrence_of(const Timing *timing, const Sample *sample)
{
    const bool is_process = entity_is_process(timing->entity);
    return (Occurrence){
        .range = sample->range,
        .value = sample->value,
        .instance = sample->instance,
        .change_time = sample->range.from,
        .change_index = sample->first_index,
        .core = is_process ? examination_core(timing->examination, sample->peer) : NULL,
        .culprit = is_process ? NULL : examination_process(timing->examination, sample->peer),
        .has_job = is_process,
        .is_open = sample->is_unfinished};
}

static void take_gap(Timing *timing, const Sample *sample)
{
    JobHabits *habits = &timing->habits;
    if (sample->is_unfinished) {
        habits->silence = sample->value;
        return;
    }
    habits->gaps++;
    habits->longest_gap = MAX(habits->longest_gap, sample->value);
    timing->total_gap = times_add(timing->total_gap, sample->value);
}

/* An inferred job is only known to be late if the next was due before it ended. */
static bool is_overrun(const Timing *timing, const Sample *response)
{
    return timing->period != TIME_UNKNOWN && response->value > timing->period &&
           (!timing->entity->has_inferred_jobs || response->has_successor);
}

static void take_sample(void *context, const Sample *sample)
{
    Timing *timing = context;
    if (sample->metric >= METRIC_COUNT_OF_JOBS) {
        take_gap(timing, sample);
        return;
    }

    if (!sample->is_asleep)
        timing->worst[sample->metric] = MAX(timing->worst[sample->metric], sample->value);
    if (sample->metric == METRIC_RESPONSE) {
        timing->has_overrun = is_overrun(timing, sample);
        if (timing->has_overrun)
            examination_add(timing->examination, DIAGNOSIS_OVERRUN, timing->entity,
                            occurrence_of(timing, sample));
    }
    if (sample->metric != METRIC_NET)
        return;
    timing->overrun_net =
        timing->has_overrun ? MAX(timing->overrun_net, sample->value) : timing->overrun_net;
    timing->has_overrun = false;
    if (sample->is_unfinished && !sample->is_asleep && sample->value > timing->open_job.value)
        timing->open_job = *sample;
    if (sample->is_partial || !VECTOR_TRY_ROOM(&timing->nets))
        return;
    timing->habits.longest_net = MAX(timing->habits.longest_net, sample->value);
    timing->active = (TimeRange){timing->nets.count == 0 ? sample->range.from : timing->active.from,
                                 sample->range.to};
    VECTOR_PUSH(&timing->nets, sample->value);
}

/* Of the net times from `first` to before `end`. */
static Time percentile(Timing *timing, size_t first, size_t end, unsigned percent)
{
    Time *copy = memcpy(VECTOR_RESERVE(&timing->scratch, end - first), timing->nets.items + first,
                        (end - first) * sizeof *copy);
    return summary_percentile(copy, end - first, percent);
}

/* How many items a task took from queues and signals within that time. */
static Time count_items(const Examination *examination, const Entity *task, TimeRange range)
{
    const Trace *trace = examination->trace;
    const uint64_t end = event_store_count_through(&trace->events, range.to);
    EventReader reader;
    ShortText scratch;
    Time items = 0;
    event_store_open(&reader, &trace->events);
    for (uint64_t ordinal = event_store_seek(&reader, range.from);
         ordinal < end && progress_step(examination->progress, 1); ordinal++) {
        const Event *event = event_store_read(&reader, ordinal);
        const Entity *target = trace_event_target(trace, event);
        if (target->kind != KIND_QUEUE && !target->is_signalling)
            continue;
        const DialectOperation operation =
            dialect_parse_note(span_of(symbols_note(trace_symbols(trace), event->note, &scratch)))
                .operation;
        items += (operation == OPERATION_RECEIVE || operation == OPERATION_TAKE) &&
                 event_actor_task(trace, event) == task;
    }
    return items;
}

/* A task that finds more work waiting does not block, so one inferred job can be several. */
static bool may_be_several_jobs(const Timing *timing, const Sample *net)
{
    if (!timing->entity->has_inferred_jobs)
        return false;
    const Time items = count_items(timing->examination, timing->entity, net->range);
    const Time usual_items =
        MAX(count_items(timing->examination, timing->entity, timing->ordinary_job), 1);
    const Time jobs = items > 0 || timing->period != TIME_UNKNOWN ? MAX(items / usual_items, 1)
                                                                  : MOST_UNSEEN_JOBS;
    return net->value / jobs <= timing->bound;
}

static void take_outlier(void *context, const Sample *sample)
{
    Timing *timing = context;
    if (sample->is_partial)
        return;
    if (sample->value <= timing->bound)
        timing->ordinary_job = sample->range;
    else if (timing->to_skip > 0)
        timing->to_skip--;
    else if (!may_be_several_jobs(timing, sample))
        examination_add(timing->examination, DIAGNOSIS_OUTLIER, timing->entity,
                        occurrence_of(timing, sample));
}

/* Polling counts as net time, and may be all that there is to it. */
static void note_polling(const Examination *examination, Diagnosis *outlier)
{
    const Occurrence *worst = diagnosis_worst(outlier);
    const Entity *process = worst->has_job ? outlier->entity : worst->culprit;
    Blame blame = {0};
    if (process != NULL)
        costs_sum_among(examination->crowds, examination->trace, process, worst->range, &blame,
                        examination->progress);
    for (size_t i = blame.count; i-- > 0;)
        if (blame.items[i].cause == CAUSE_POLLING && blame.items[i].time <= worst->value)
            outlier->cause = blame.items[i];
    diagnosis_add_other(outlier, outlier->cause.entity);
    VECTOR_FREE(&blame);
}

static void find_outliers(Timing *timing, Time median)
{
    const Time *nets = timing->nets.items;
    const size_t count = timing->nets.count;
    timing->bound = times_multiply(median, OUTLIER_FACTOR);
    /* The first jobs often set things up, or run on cold caches. */
    for (timing->to_skip = 0; nets[timing->to_skip] > timing->bound;)
        timing->to_skip++;
    size_t above = 0;
    Time greatest = 0;
    for (size_t i = timing->to_skip; i < count; i++) {
        above += nets[i] > timing->bound;
        greatest = MAX(greatest, nets[i]);
    }
    if (median == 0 || above == 0 || above * OUTLIER_ONE_IN > count)
        return;
    /* The upper edge of a second mode is no outlier. */
    if (greatest <
        OUTLIER_LEAST_LEAP * percentile(timing, timing->to_skip, count, OUTLIER_PERCENTILE))
        return;
    Examination *examination = timing->examination;
    samples_walk(examination->trace, timing->entity, examination->span, samples_only(METRIC_NET),
                 take_outlier, timing, examination->progress);
    Diagnosis *diagnosis = examination_get(examination, DIAGNOSIS_OUTLIER, timing->entity);
    if (diagnosis == NULL)
        return;
    diagnosis->usual = median;
    diagnosis->jobs = count;
    diagnosis->weight = 1.0 * greatest / median;
    note_polling(examination, diagnosis);
}

/* Whether the jobs above the median lie too late in the trace for chance. */
static bool has_trend(const Timing *timing, Time median)
{
    double sum = 0;
    double variance = 0;
    for (size_t i = 0; i < timing->nets.count; i++) {
        const double place = 1.0 * i - (timing->nets.count - 1) / 2.0;
        const int side = COMPARE(timing->nets.items[i], median);
        sum += side * place;
        variance += side != 0 ? place * place : 0;
    }
    return sum > 0 && sum * sum >= DRIFT_LEAST_TREND * DRIFT_LEAST_TREND * variance;
}

/* Noise may hide one rise, if the others are clear. */
static bool rises_throughout(const Time medians[DRIFT_PARTS])
{
    size_t rises = 0;
    size_t clear_rises = 0;
    for (size_t part = 1; part < DRIFT_PARTS; part++) {
        rises += medians[part] > medians[part - 1];
        clear_rises += medians[part] >= DRIFT_CLEAR_STEP * medians[part - 1];
        if (medians[part] * DRIFT_CLEAR_STEP < medians[part - 1])
            return false;
    }
    return medians[0] > 0 && (rises == DRIFT_PARTS - 1 || clear_rises == DRIFT_PARTS - 2);
}

static void find_drift(Timing *timing, Time median)
{
    const size_t count = timing->nets.count;
    Time medians[DRIFT_PARTS];
    if (count < DRIFT_LEAST_JOBS || !has_trend(timing, median))
        return;
    for (size_t part = 0; part < DRIFT_PARTS; part++)
        medians[part] =
            percentile(timing, count * part / DRIFT_PARTS, count * (part + 1) / DRIFT_PARTS, 50);
    if (!rises_throughout(medians))
        return;
    const Time last = medians[DRIFT_PARTS - 1];
    if (last < DRIFT_LEAST_GROWTH * medians[0])
        return;
    Diagnosis *diagnosis = examination_add(
        timing->examination, DIAGNOSIS_DRIFT, timing->entity,
        (Occurrence){.range = timing->active, .value = last, .instance = INSTANCE_NONE});
    diagnosis->usual = medians[0];
    diagnosis->jobs = count;
    diagnosis->weight = 1.0 * last / medians[0];
}

static void explain_overrun(const Timing *timing, Time median)
{
    const Examination *examination = timing->examination;
    Diagnosis *diagnosis = examination_get(examination, DIAGNOSIS_OVERRUN, timing->entity);
    if (diagnosis == NULL)
        return;
    const Occurrence *worst = diagnosis_worst(diagnosis);
    const int own_fault =
        timing->overrun_net > timing->period ? 2 : timing->overrun_net > OWN_FAULT_FACTOR * median;
    Job job = {0};
    Blame blame = {0};
    diagnosis->usual = timing->period;
    /* From 0 to 1 by the excess, and those that others suffer from come first. */
    diagnosis->weight = own_fault + 1 - 1.0 * timing->period / worst->value;
    if (job_load(examination->trace, timing->entity, worst->change_time, worst->change_index, &job,
                 examination->progress) &&
        blame_job_among(examination->crowds, examination->trace, &job, &blame,
                        examination->progress)) {
        for (size_t i = blame.count; i-- > 0;) {
            if (blame.items[i].cause == CAUSE_ITSELF)
                diagnosis->own_time = blame.items[i].time;
            else
                diagnosis->cause = blame.items[i];
        }
        diagnosis_add_other(diagnosis, diagnosis->cause.entity);
        diagnosis_add_other(diagnosis, examination_process(examination, diagnosis->cause.by));
    }
    job_free(&job);
    VECTOR_FREE(&blame);
}

static void note_risk(const Timing *timing)
{
    const Examination *examination = timing->examination;

    const Time response = timing->worst[METRIC_RESPONSE];
    const double risk =
        periods_risk(response != TIME_UNKNOWN ? response : timing->worst[METRIC_GROSS],
                     examination_limit(examination, timing->entity));
    if (risk > examination->found->risk) {
        examination->found->risk = risk;
        examination->found->most_at_risk = timing->entity;
    }
}

void job_times_examine(Examination *examination)
{
    Timing timing = {.examination = examination};
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;) {
        const Time period = periods_find(entity, examination->span, examination->progress);
        VECTOR_PUSH(&examination->found->periods, period);
        examination_note_period(examination, period);
        VECTOR_PUSH(&examination->habits, (JobHabits){0});
        if (entity->kind != KIND_RUNNABLE && (!entity_is_process(entity) || entity->idle))
            continue;
        timing.entity = entity;
        timing.period = period;
        timing.nets.count = timing.overrun_net = timing.total_gap = timing.open_job.value = 0;
        timing.habits = (JobHabits){.silence = TIME_UNKNOWN};
        const MetricSet gaps =
            !entity_is_process(entity)
                ? 0
                : samples_only(entity->has_activations ? METRIC_ACTIVATE_TO_ACTIVATE
                                                       : METRIC_START_TO_START);
        timing.worst[METRIC_RESPONSE] = timing.worst[METRIC_GROSS] = TIME_UNKNOWN;
        samples_walk(examination->trace, entity, examination->span, METRICS_OF_JOBS | gaps,
                     take_sample, &timing, examination->progress);
        const Time median =
            timing.nets.count > 0 ? percentile(&timing, 0, timing.nets.count, 50) : 0;
        timing.habits.jobs = timing.nets.count;
        timing.habits.mean_gap = timing.total_gap / MAX(timing.habits.gaps, 1);
        examination->habits.items[entity->id - 1] = timing.habits;
        if (timing.open_job.value > 0 && entity_is_process(entity))
            halts_check_runaway(examination, entity, &timing.open_job);
        note_risk(&timing);
        explain_overrun(&timing, median);
        if (timing.nets.count == 0)
            continue;
        find_outliers(&timing, median);
        find_drift(&timing, median);
    }
    VECTOR_FREE(&timing.nets);
    VECTOR_FREE(&timing.scratch);
}
