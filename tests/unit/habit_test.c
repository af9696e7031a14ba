/* Each habit of a producer, against the simulator's truth. */
#include <stdlib.h>

#include "index/track_cursor.h"
#include "query/figures/statistics.h"
#include "query/findings/finding_set.h"
#include "unit/support.h"

enum { UNTIL = 12000, SEEDS = 4, ANY = -1 };

typedef struct {
    Simulated *simulated;
    Indexed *indexed;
    Statistics statistics;
} Measured;

static void measure(Measured *run, Span text)
{
    run->indexed = support_index(text, (IndexOptions){.chunk_bytes = 3000});
    ck_assert(statistics_compute(run->indexed->trace, &(StatisticsRequest){.range = TIMES_ALL},
                                 &run->statistics, NULL));
    ck_assert_uint_eq(
        finding_set_count((FindingSet){.trace = run->indexed->trace}, SEVERITY_WARNING), 0);
}

static Measured read_model(SimModel model)
{
    Measured run = {.simulated = support_run(model, UNTIL)};
    measure(&run, buffer_span(&run.simulated->text));
    return run;
}

static void finish(Measured *run)
{
    statistics_free(&run->statistics);
    support_close(run->indexed);
    if (run->simulated != NULL)
        support_free_simulated(run->simulated);
}

/* All zeros for one that is not in the trace. */
static const EntityStatistics *figures_of(const Measured *run, const Entity *entity)
{
    static const EntityStatistics NONE;
    for (size_t i = 0; i < run->statistics.entities.count; i++)
        if (run->statistics.entities.items[i].entity == entity)
            return &run->statistics.entities.items[i];
    return &NONE;
}

static Time true_time(const Truth *truth, int task, int core, SimState state)
{
    Time time = 0;
    for (const TrueInterval *each = truth->intervals.items;
         each < truth->intervals.items + truth->intervals.count; each++)
        if (each->runnable == NULL && each->state == state && (task == ANY || each->task == task) &&
            (core == ANY || each->core == core))
            time += each->to - each->from;
    return time;
}

static Time true_busy(const Truth *truth, int core)
{
    return true_time(truth, ANY, core, SIM_RUNNING) + true_time(truth, ANY, core, SIM_POLLING);
}

static void assert_true_jobs(const Measured *run, const Simulated *simulated, int task, Time from)
{
    const EntityStatistics *figures =
        figures_of(run, support_task(run->indexed->trace, &simulated->model, task));
    Summary truth = {0};
    Time net = 0;
    for (const TrueJob *job = simulated->truth.jobs.items;
         job < simulated->truth.jobs.items + simulated->truth.jobs.count; job++) {
        if (job->task != task || job->activated < from)
            continue;
        truth.count++;
        truth.figures[FIGURE_SUM] += job->ended - job->activated;
        truth.figures[FIGURE_MAX] = MAX(truth.figures[FIGURE_MAX], job->ended - job->activated);
        net += job->net;
    }
    const Summary *response = &figures->metrics[METRIC_RESPONSE];
    ck_assert_uint_eq(response->count, truth.count);
    ck_assert_int_eq(response->figures[FIGURE_SUM], truth.figures[FIGURE_SUM]);
    ck_assert_int_eq(response->figures[FIGURE_MAX], truth.figures[FIGURE_MAX]);
    if (from == 0)
        ck_assert_int_eq(figures->metrics[METRIC_NET].figures[FIGURE_SUM], net);
}

static const unsigned HABITS[] = {STYLE_UNNUMBERED,
                                  STYLE_START_FOR_RESUME,
                                  STYLE_IDLE_TASKS,
                                  STYLE_WRAPPING_CLOCK,
                                  STYLE_SIGNED_CLOCK,
                                  STYLE_SPINLOCKS,
                                  STYLE_NO_SEMAPHORE_STATES,
                                  STYLE_OLD_SPELLING,
                                  STYLE_CONSOLE_OUTPUT,
                                  STYLE_UNNUMBERED | STYLE_START_FOR_RESUME | STYLE_IDLE_TASKS |
                                      STYLE_SPINLOCKS | STYLE_NO_SEMAPHORE_STATES};

START_TEST(a_habit_changes_no_figure)
{
    const uint64_t seed = 700 + _i / COUNT_OF(HABITS);
    const unsigned habit = HABITS[_i % COUNT_OF(HABITS)];
    Measured plain = read_model(models_random(seed, habit & STYLE_UNNUMBERED));
    Measured run = read_model(models_random(seed, habit));
    const Trace *trace = run.indexed->trace;
    const SimModel *model = &run.simulated->model;
    const Truth *truth = &run.simulated->truth;
    ck_assert_uint_gt(truth->jobs.count, 50);
    for (int task = 0; task < model->task_count; task++)
        assert_true_jobs(&run, run.simulated, task, 0);
    for (int core = 0; core < model->core_count; core++)
        ck_assert_int_eq(cells_on_core(&figures_of(&run, support_core(trace, core))->total),
                         true_busy(truth, core));
    ck_assert_uint_eq(finding_set_count((FindingSet){.trace = trace}, SEVERITY_ERROR),
                      truth->errors);
    for (int i = 0; i < SIM_SEMAPHORES; i++) {
        const EntityStatistics *lock =
            figures_of(&run, support_find(trace, KIND_SEMAPHORE, model->semaphores[i]));
        const EntityStatistics *same = figures_of(
            &plain, support_find(plain.indexed->trace, KIND_SEMAPHORE, model->semaphores[i]));
        ck_assert_int_eq(lock->metrics[METRIC_WAIT].figures[FIGURE_SUM],
                         same->metrics[METRIC_WAIT].figures[FIGURE_SUM]);
        ck_assert_uint_eq(lock->entity != NULL ? cells_load(lock->entity, &lock->total) : 0,
                          cells_load(same->entity, &same->total));
    }
    finish(&plain);
    finish(&run);
}
END_TEST

START_TEST(a_trace_may_begin_at_any_time)
{
    Simulated *simulated = support_simulate(720 + _i, 0, UNTIL);
    const Time from = 1000 + 371 * _i;
    Span rest = buffer_span(&simulated->text);
    while (strtoll(rest.start, NULL, 10) < from)
        span_take_line(&rest);
    Measured run = {0};
    measure(&run, rest);
    for (int task = 0; task < simulated->model.task_count; task++)
        assert_true_jobs(&run, simulated, task, from);
    finish(&run);
    support_free_simulated(simulated);
}
END_TEST

static const unsigned SPELLINGS[] = {0,
                                     STYLE_HEX_IDS,
                                     STYLE_LATE_SWITCH_INS,
                                     STYLE_ID_SUFFIXES,
                                     STYLE_PARENTHESES | STYLE_CORE_IS_ONE,
                                     STYLE_CORE_IS_ONE,
                                     STYLE_PARENTHESES | STYLE_HEX_IDS};

/* A task that truly lost its core to a higher priority is ready, and never said to be blocked. */
static void assert_true_reasons(const Measured *run)
{
    const Truth *truth = &run->simulated->truth;
    for (const TruePreemption *each = truth->preemptions.items;
         each < truth->preemptions.items + truth->preemptions.count; each++) {
        TrackCursor cursor;
        bool is_reported = false;
        track_open_at(
            &cursor,
            entity_track(support_task(run->indexed->trace, &run->simulated->model, each->task),
                         TRACK_STATES),
            each->time);
        while (track_step(&cursor) && cursor.last.time == each->time)
            is_reported |= switch_out_reason(&cursor.last) == REASON_PREEMPTED &&
                           cursor.last.to == STATE_READY;
        ck_assert_msg(is_reported, "task %d at %s", each->task, text_count(each->time).text);
    }
}

START_TEST(every_freertos_spelling_gives_the_truth)
{
    SimModel model = models_random(740 + _i / COUNT_OF(SPELLINGS),
                                   STYLE_FREERTOS | SPELLINGS[_i % COUNT_OF(SPELLINGS)]);
    model.core_count = 1;
    for (SimTask *task = model.tasks; task < model.tasks + model.task_count; task++) {
        /* Holders and ISRs outrank others without a line that says so. */
        task->core = 0;
        task->is_isr = false;
        for (Step *step = task->steps; step->kind != STEP_END; step++)
            if (step->kind == STEP_LOCK || step->kind == STEP_UNLOCK)
                *step = (Step){.kind = STEP_WORK, .low = 1, .high = 1};
    }
    Measured run = read_model(model);
    const Truth *truth = &run.simulated->truth;
    const EntityStatistics *first = run.statistics.entities.items;
    ck_assert(first[0].entity->kind == KIND_CORE && first[1].entity->kind != KIND_CORE);
    ck_assert_int_eq(cells_on_core(&first->total), true_busy(truth, 0));
    for (int task = 0; task < model.task_count; task++) {
        const EntityStatistics *figures =
            figures_of(&run, support_task(run.indexed->trace, &model, task));
        ck_assert_int_eq(figures->total.time[STATE_RUNNING],
                         true_time(truth, task, ANY, SIM_RUNNING) +
                             true_time(truth, task, ANY, SIM_POLLING));
        ck_assert_uint_eq(figures->counts.migrations, 0);
    }
    ck_assert_uint_gt(truth->preemptions.count, 0);
    assert_true_reasons(&run);
    finish(&run);
}
END_TEST

TCase *habit_tests(void)
{
    TCase *tests = tcase_create("habits");
    tcase_add_loop_test(tests, a_habit_changes_no_figure, 0, SEEDS * COUNT_OF(HABITS));
    tcase_add_loop_test(tests, a_trace_may_begin_at_any_time, 0, 4 * SEEDS);
    tcase_add_loop_test(tests, every_freertos_spelling_gives_the_truth, 0,
                        SEEDS * COUNT_OF(SPELLINGS));
    return tests;
}
