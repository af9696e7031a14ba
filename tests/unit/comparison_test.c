/* Two simulated runs with different random numbers, of which one has a slower runnable. */
#include <string.h>

#include "query/comparison/explanation.h"
#include "unit/support.h"

enum { UNTIL = 600000000, SLOWER_PERCENT = 160, CALM_PAIRS = 4 };

/* Those that do work of their own: outer and inner ones, and one that two tasks call. */
static const char *const RUNNABLES[] = {
    "CalcInjection", "ReadFuelMap",   "SetInjector", "SampleSensors", "KnockControl",
    "TorqueModel",   "IgnitionAngle", "AirPath",     "Interpolate",   "AdaptFuelMap",
    "LambdaControl", "Thermal",       "StoreFaults", "CanSend",       "CanDecode"};

static void slow_down(SimTask *task, const char *runnable)
{
    const char *stack[SIM_MOST_DEPTH + 1] = {""};
    int depth = 0;
    for (Step *step = task->steps; step->kind != STEP_END; step++) {
        if (step->kind == STEP_CALL && depth < SIM_MOST_DEPTH)
            stack[++depth] = step->name;
        if (step->kind == STEP_RETURN && depth > 0)
            depth--;
        if (step->kind == STEP_WORK && strcmp(stack[depth], runnable) == 0) {
            step->low = step->low * SLOWER_PERCENT / 100;
            step->high = step->high * SLOWER_PERCENT / 100;
        }
    }
}

/* Returns the name of the first shift, or nothing. */
static ShortText first_shift(uint64_t seed, const char *runnable)
{
    const Rules rules = {0};
    Indexed *indexed[2];
    Assessment assessments[2] = {0};
    RunExplanation explanation = {0};
    for (size_t run = 0; run < 2; run++) {
        SimModel model = models_engine();
        model.seed = 2 * seed + run + 1;
        for (int task = 0; run == 1 && runnable != NULL && task < model.task_count; task++)
            slow_down(&model.tasks[task], runnable);
        Simulated *simulated = support_run(model, UNTIL);
        indexed[run] = support_index(buffer_span(&simulated->text), (IndexOptions){0});
        support_free_simulated(simulated);
        ck_assert(assessment_make(
            indexed[run]->trace,
            &(AssessmentRequest){.rules = &rules, .range = TIMES_ALL, .with_causes = true},
            &assessments[run], NULL));
    }
    explanation_make((Run){indexed[0]->trace, &assessments[0]},
                     (Run){indexed[1]->trace, &assessments[1]}, UNIT_NS, &explanation);
    const ShortText name =
        text_short("%s", explanation.shifts.count > 0 ? explanation.shifts.items[0].name : "");
    explanation_free(&explanation);
    for (size_t run = 0; run < 2; run++) {
        assessment_free(&assessments[run]);
        support_close(indexed[run]);
    }
    return name;
}

START_TEST(the_slowed_runnable_is_named_first)
{
    const ShortText name = first_shift(_i, RUNNABLES[_i % COUNT_OF(RUNNABLES)]);
    ck_assert_str_eq(name.text, RUNNABLES[_i % COUNT_OF(RUNNABLES)]);
}
END_TEST

START_TEST(chance_alone_is_no_cause)
{
    const ShortText name = first_shift(_i, NULL);
    ck_assert_str_eq(name.text, "");
}
END_TEST

TCase *comparison_tests(void)
{
    TCase *tests = tcase_create("comparison");
    tcase_add_loop_test(tests, the_slowed_runnable_is_named_first, 0, 2 * COUNT_OF(RUNNABLES));
    tcase_add_loop_test(tests, chance_alone_is_no_cause, 0, CALM_PAIRS);
    return tests;
}
