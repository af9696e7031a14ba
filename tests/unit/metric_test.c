/* Metrics, deadlines and the split of each job, against the simulator's truth. */
#include "query/figures/statistics.h"
#include "query/jobs/blame.h"
#include "query/jobs/deadlines.h"
#include "unit/support.h"

enum { UNTIL = 15000, DEADLINE = 90 };

static int compare_times(const void *a, const void *b)
{
    const Time *left = a;
    const Time *right = b;
    return COMPARE(*left, *right);
}

static Time true_value(const TrueJob *job, Metric metric)
{
    switch (metric) {
    case METRIC_RESPONSE:
        return job->ended - job->activated;
    case METRIC_START_DELAY:
        return job->started - job->activated;
    case METRIC_GROSS:
        return job->ended - job->started;
    default:
        return job->net;
    }
}

static void assert_metric(const Truth *truth, int task, TimeRange range, Metric metric,
                          const Summary *actual)
{
    VECTOR(Time) values = {0};
    Time sum = 0;
    for (const TrueJob *job = truth->jobs.items; job < truth->jobs.items + truth->jobs.count;
         job++) {
        if (job->task == task && job->activated >= range.from && job->ended <= range.to) {
            VECTOR_PUSH(&values, true_value(job, metric));
            sum += true_value(job, metric);
        }
    }
    VECTOR_SORT(&values, compare_times);
    ck_assert_uint_eq(actual->count, values.count);
    if (values.count > 0) {
        const size_t p99 = ceil(values.count * 99 / 100.0) - 1;
        ck_assert_int_eq(actual->figures[FIGURE_MIN], values.items[0]);
        ck_assert_int_eq(actual->figures[FIGURE_P50], values.items[(values.count - 1) / 2]);
        ck_assert_int_eq(actual->figures[FIGURE_P99], values.items[p99]);
        ck_assert_int_eq(actual->figures[FIGURE_MAX], values.items[values.count - 1]);
        ck_assert_int_eq(actual->figures[FIGURE_SUM], sum);
    }
    VECTOR_FREE(&values);
}

static const EntityStatistics *statistics_of(const Statistics *statistics, const Entity *entity)
{
    const EntityStatistics *found = statistics->entities.items;
    while (found->entity != entity)
        found++;
    return found;
}

START_TEST(metrics_are_the_true_ones_in_any_range)
{
    Simulated *simulated = support_simulate(200 + _i, _i % SUPPORT_STYLES, UNTIL);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    const Truth *truth = &simulated->truth;
    uint64_t random = _i;
    Statistics statistics = {0};
    for (int round = 0; round < 4; round++) {
        const TimeRange range = {round > 0 ? simulator_random(&random, UNTIL / 2) : 0,
                                 round > 0 ? UNTIL - simulator_random(&random, UNTIL / 2) : UNTIL};
        ck_assert(statistics_compute(indexed->trace, &(StatisticsRequest){.range = range},
                                     &statistics, NULL));
        uint64_t paired = 0;
        for (size_t i = 0; i < statistics.pairs.count; i++)
            paired += statistics.pairs.items[i].count;
        for (int task = 0; task < simulated->model.task_count; task++) {
            const EntityStatistics *actual =
                statistics_of(&statistics, support_task(indexed->trace, &simulated->model, task));
            uint64_t preemptions = 0;
            for (Metric metric = METRIC_RESPONSE; metric <= METRIC_NET; metric++)
                assert_metric(truth, task, range, metric, &actual->metrics[metric]);
            for (size_t i = 0; i < truth->preemptions.count; i++) {
                const TruePreemption *each = &truth->preemptions.items[i];
                preemptions +=
                    each->task == task && each->time >= range.from && each->time <= range.to;
            }
            ck_assert_uint_eq(actual->counts.preemptions, preemptions);
            ck_assert(round > 0 || actual->counts.migrations == truth->migrations[task]);
            paired -= preemptions;
        }
        ck_assert_uint_eq(paired, 0);
    }
    statistics_free(&statistics);
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

/* By brute force: who had the core that the job next ran on, while it could have run. */
static void add_true_delays(const Truth *truth, const TrueInterval *delay,
                            Time delays[SIM_MOST_TASKS])
{
    const TrueInterval *end = truth->intervals.items + truth->intervals.count;
    const TrueInterval *next = delay;
    while (next->task != delay->task || next->instance != delay->instance ||
           next->runnable != NULL || !state_is_on_core(support_state(next->state)))
        next++;
    for (const TrueInterval *other = truth->intervals.items; other < end; other++)
        if (other->runnable == NULL && other->core == next->core &&
            state_is_on_core(support_state(other->state)))
            delays[other->task] +=
                MAX(MIN(other->to, delay->to) - MAX(other->from, delay->from), 0);
}

static void assert_parts(const Trace *trace, const Simulated *simulated, const TrueJob *job,
                         const Blame *blame)
{
    const Truth *truth = &simulated->truth;
    Time in_state[SIM_STATE_COUNT] = {0};
    Time delays[SIM_MOST_TASKS] = {0};
    Time by_cause[CAUSE_COUNT] = {0};
    Time total = 0;
    for (const TrueInterval *own = truth->intervals.items;
         own < truth->intervals.items + truth->intervals.count; own++) {
        if (own->task != job->task || own->instance != job->instance || own->runnable != NULL)
            continue;
        in_state[own->state] += own->to - own->from;
        if (own->state == SIM_ACTIVE || own->state == SIM_READY || own->state == SIM_PARKING)
            add_true_delays(truth, own, delays);
    }
    bool agrees = true;
    for (size_t i = 0; i < blame->count; i++) {
        const BlamePart *part = &blame->items[i];
        total += part->time;
        by_cause[part->cause] += part->time;
        agrees &= part->entity != NULL &&
                  (part->by != NAME_NONE) ==
                      (part->cause == CAUSE_POLLING || part->cause == CAUSE_WAITING);
        for (int task = 0; part->cause == CAUSE_PROCESS && task < simulated->model.task_count;
             task++)
            delays[task] -=
                part->entity == support_task(trace, &simulated->model, task) ? part->time : 0;
    }
    for (int task = 0; task < simulated->model.task_count; task++)
        agrees &= delays[task] == 0;
    ck_assert_msg(agrees && total == job->ended - job->activated &&
                      by_cause[CAUSE_ITSELF] == in_state[SIM_RUNNING] &&
                      by_cause[CAUSE_POLLING] == in_state[SIM_POLLING] &&
                      by_cause[CAUSE_WAITING] == in_state[SIM_WAITING],
                  "task %d, job %s", job->task, text_count(job->instance).text);
}

START_TEST(the_parts_of_every_job_add_up)
{
    Simulated *simulated = support_simulate(300 + _i, _i % SUPPORT_STYLES, UNTIL);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    const Trace *trace = indexed->trace;
    Job job = {0};
    Blame blame = {0};
    ck_assert_uint_gt(simulated->truth.jobs.count, 50);
    for (size_t i = 0; i < simulated->truth.jobs.count; i++) {
        const TrueJob *truth = &simulated->truth.jobs.items[i];
        const Entity *task = support_task(trace, &simulated->model, truth->task);
        TrackCursor birth;
        track_open_at(&birth, entity_track(task, TRACK_STATES), truth->activated);
        while (birth.next.instance != truth->instance)
            ck_assert(track_step(&birth));
        ck_assert(job_load(trace, task, truth->activated, birth.index, &job, NULL) &&
                  blame_job(trace, &job, &blame, NULL));
        assert_parts(trace, simulated, truth, &blame);
    }
    job_free(&job);
    VECTOR_FREE(&blame);
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

START_TEST(every_late_job_misses_its_deadline)
{
    Simulated *simulated = support_simulate(400 + _i, 0, UNTIL);
    DeadlineRules rules = {0};
    deadline_rules_add(
        &rules, (DeadlineRule){.pattern = "*", .limit = {.given = true, .digits = DEADLINE}});
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    const Truth *truth = &simulated->truth;
    const TrueInterval *end = truth->intervals.items + truth->intervals.count;
    uint64_t late = 0;
    /* Each job, finished or not, has one active interval. */
    for (const TrueInterval *first = truth->intervals.items; first < end; first++) {
        Time last = first->to;
        for (const TrueInterval *later = first; first->state == SIM_ACTIVE && later < end; later++)
            last = later->task == first->task && later->instance == first->instance &&
                           later->runnable == NULL
                       ? later->to
                       : last;
        late += first->state == SIM_ACTIVE && last - first->from > DEADLINE;
    }
    ck_assert_uint_gt(late, 0);
    static DeadlineMisses misses;
    ck_assert(deadlines_find_misses(indexed->trace, &rules, &misses, NULL));
    deadline_rules_free(&rules);
    ck_assert_uint_eq(misses.list.count, late);
    deadlines_free_misses(&misses);
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

TCase *metric_tests(void)
{
    TCase *tests = tcase_create("metrics");
    tcase_add_loop_test(tests, metrics_are_the_true_ones_in_any_range, 0, SUPPORT_STYLES);
    tcase_add_loop_test(tests, the_parts_of_every_job_add_up, 0, SUPPORT_STYLES);
    tcase_add_loop_test(tests, every_late_job_misses_its_deadline, 0, 3);
    return tests;
}
