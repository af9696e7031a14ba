/* The diagnoses against the simulator: each planted fault is found first, and its healthy twin has
 * none. */
#include <stdlib.h>

#include "query/diagnosis/diagnose.h"
#include "query/jobs/costs.h"
#include "report/diagnosis_text.h"
#include "simulator/faults.h"
#include "unit/support.h"

enum { SEEDS_FOR_EACH_FAULT = 20 };

/* The first diagnosis as "code entity: sentence"; empty if there is none. */
static void diagnose_first(const SimModel *model, int64_t until, Buffer *text)
{
    Simulated *simulated = support_run(*model, until);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){.threads = 1});
    Diagnoses diagnoses = {0};
    ck_assert(diagnose_trace(indexed->trace, NULL, &diagnoses, NULL));
    buffer_set(text, "");
    if (diagnoses.count > 0) {
        const Diagnosis *first = &diagnoses.list.items[0];
        buffer_printf(text, "%s %s: ", DIAGNOSIS_CODES[first->code],
                      trace_entity_name(indexed->trace, first->entity));
        diagnosis_text_add(diagnosis_text_plain(indexed->trace), first, text);
    }
    diagnosis_free_all(&diagnoses);
    support_close(indexed);
    support_free_simulated(simulated);
}

START_TEST(the_planted_fault_comes_first_and_the_twin_is_clean)
{
    Twins *twins = memory_alloc(sizeof *twins);
    Buffer text = {0};
    faults_plant(_i % FAULT_COUNT, _i / FAULT_COUNT, twins);
    diagnose_first(&twins->healthy, twins->until, &text);
    ck_assert_msg(text.length == 0, "the healthy twin of %s has %s", twins->code,
                  buffer_text(&text));
    diagnose_first(&twins->faulty, twins->until, &text);
    ck_assert_msg(text_matches_glob(text_short("%s %s: *", twins->code, twins->entity).text,
                                    buffer_text(&text)),
                  "expected %s of %s, got '%s'", twins->code, twins->entity, buffer_text(&text));
    buffer_free(&text);
    memory_free(twins);
}
END_TEST

static Time time_of(const Blame *blame, Cause cause, const Entity *entity)
{
    Time time = 0;
    for (size_t i = 0; i < blame->count; i++)
        time += blame->items[i].cause == cause && blame->items[i].entity == entity
                    ? blame->items[i].time
                    : 0;
    return time;
}

/* How long the other task was on the core that each waiting stretch of the victim leads to. */
static int64_t true_cost(const Truth *truth, int victim, int other)
{
    int64_t cost = 0;
    for (const TrueInterval *wait = truth->intervals.items;
         wait < truth->intervals.items + truth->intervals.count; wait++) {
        if (wait->task != victim || wait->runnable != NULL ||
            (wait->state != SIM_ACTIVE && wait->state != SIM_READY && wait->state != SIM_PARKING))
            continue;
        for (const TrueInterval *run = truth->intervals.items;
             run < truth->intervals.items + truth->intervals.count; run++)
            if (run->task == other && run->runnable == NULL && run->core == wait->core &&
                (run->state == SIM_RUNNING || run->state == SIM_POLLING))
                cost += MAX(MIN(run->to, wait->to) - MAX(run->from, wait->from), 0);
    }
    return cost;
}

START_TEST(summed_causes_are_the_true_ones)
{
    enum { UNTIL = 6000 };
    SimModel model = models_random(_i, 0);
    /* On fixed cores, the core that a job waits for is beyond doubt. */
    for (int task = 0; task < model.task_count; task++)
        model.tasks[task].core = MAX(model.tasks[task].core, 0);
    Simulated *simulated = support_run(model, UNTIL);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    const Trace *trace = indexed->trace;
    Blame blame = {0};
    int64_t total_cost = 0;
    for (int victim = 0; victim < model.task_count; victim++) {
        const Entity *process = support_task(trace, &model, victim);
        int64_t lived = 0;
        bool has_run = false;
        for (size_t i = 0; i < simulated->truth.intervals.count; i++) {
            const TrueInterval *each = &simulated->truth.intervals.items[i];
            lived += each->task == victim && each->runnable == NULL ? each->to - each->from : 0;
            has_run |= each->task == victim && each->state == SIM_RUNNING && each->instance == 0;
        }
        ck_assert(costs_sum(trace, process, trace_span(trace), &blame, NULL));
        ck_assert_int_eq(blame_total(&blame), lived);
        for (int other = 0;
             other < model.task_count && has_run && time_of(&blame, CAUSE_UNKNOWN, NULL) == 0;
             other++) {
            const int64_t cost = true_cost(&simulated->truth, victim, other);
            ck_assert_int_eq(time_of(&blame, CAUSE_PROCESS, support_task(trace, &model, other)),
                             cost);
            total_cost += cost;
        }
    }
    ck_assert_int_gt(total_cost, 0);
    VECTOR_FREE(&blame);
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

TCase *diagnosis_tests(void)
{
    const char *wanted = getenv("BTFTOP_FAULT_SEEDS");
    const int seeds = wanted != NULL ? strtol(wanted, NULL, 10) : SEEDS_FOR_EACH_FAULT;
    TCase *tests = tcase_create("diagnosis");
    tcase_add_loop_test(tests, the_planted_fault_comes_first_and_the_twin_is_clean, 0,
                        seeds * FAULT_COUNT);
    tcase_add_loop_test(tests, summed_causes_are_the_true_ones, 0, 8);
    return tests;
}
