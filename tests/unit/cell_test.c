/* Cells against a summary by brute force, at random zooms. */
#include "query/chart/cells.h"
#include "unit/support.h"

enum { UNTIL = 40000, COLUMNS = 60, ZOOMS = 25, WRITES = 9000 };

static Axis random_axis(uint64_t *random, TimeRange span)
{
    const Time scale = 1 + simulator_random(random, INT64_C(1) << simulator_random(random, 12));
    return (Axis){span.from - 20 * scale +
                      simulator_random(random, times_length(span) + 20 * scale),
                  scale, COLUMNS, span};
}

static Time overlap(const TrueInterval *interval, const Axis *axis, int column)
{
    const Time from = MAX(interval->from, axis->origin + column * axis->scale);
    const Time to = MIN(interval->to, axis->origin + (column + 1) * axis->scale);
    return MAX(to - from, 0);
}

static void assert_task(const Trace *trace, const Simulated *simulated, const Axis *axis, int task)
{
    uint64_t expected[COLUMNS][STATE_COUNT] = {{0}};
    Cell cells[COLUMNS];
    for (size_t i = 0; i < simulated->truth.intervals.count; i++) {
        const TrueInterval *interval = &simulated->truth.intervals.items[i];
        for (int column = 0;
             interval->task == task && interval->runnable == NULL && column < COLUMNS; column++)
            expected[column][support_state(interval->state)] += overlap(interval, axis, column);
    }
    cells_summarize(trace, entity_track(support_task(trace, &simulated->model, task), TRACK_STATES),
                    axis, cells, NULL);
    for (int column = 0; column < COLUMNS; column++)
        if (memcmp(cells[column].time, expected[column], sizeof expected[column]) != 0)
            ck_abort_msg("task %d, column %d", task, column);
}

static void assert_core(const Trace *trace, const Simulated *simulated, const Axis *axis, int core)
{
    uint64_t shares[COLUMNS][SIM_MOST_TASKS] = {{0}};
    Cell cells[COLUMNS];
    CellOccupants occupants[COLUMNS];
    for (size_t i = 0; i < simulated->truth.intervals.count; i++) {
        const TrueInterval *interval = &simulated->truth.intervals.items[i];
        const bool counts = interval->core == core && interval->runnable == NULL &&
                            state_is_on_core(support_state(interval->state));
        for (int column = 0; counts && column < COLUMNS; column++)
            shares[column][interval->task] += overlap(interval, axis, column);
    }
    cells_summarize(trace, entity_track(support_core(trace, core), TRACK_STATES), axis, cells,
                    occupants);
    for (int column = 0; column < COLUMNS; column++) {
        uint64_t busy = 0;
        uint64_t most = 0;
        uint64_t of_main = 0;
        for (int task = 0; task < simulated->model.task_count; task++) {
            busy += shares[column][task];
            most = MAX(most, shares[column][task]);
            if (shares[column][task] > 0 &&
                support_task(trace, &simulated->model, task)->id == occupants[column].main)
                of_main = shares[column][task];
        }
        if (cells[column].time[STATE_BUSY] != busy ||
            (cells[column].changes <= CELLS_MOST_OCCUPANT_CHANGES && of_main != most))
            ck_abort_msg("core %d, column %d", core, column);
    }
}

START_TEST(every_cell_is_the_exact_summary)
{
    Simulated *simulated = support_simulate(100 + _i, _i % SUPPORT_STYLES, UNTIL);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    uint64_t random = _i;
    ck_assert_int_eq(trace_span(indexed->trace).to, UNTIL);
    for (int zoom = 0; zoom < ZOOMS; zoom++) {
        const Axis axis = random_axis(&random, trace_span(indexed->trace));
        for (int task = 0; task < simulated->model.task_count; task++)
            assert_task(indexed->trace, simulated, &axis, task);
        for (int core = 0; core < simulated->model.core_count; core++)
            assert_core(indexed->trace, simulated, &axis, core);
    }
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

START_TEST(a_plot_has_every_extreme)
{
    /* One write every third time unit. */
    static int values[WRITES];
    uint64_t random = _i;
    Buffer text = {0};
    for (int i = 0; i < WRITES; i++) {
        values[i] = simulator_random(&random, 2000000) - 1000000;
        buffer_printf(&text, "%d,Task,0,SIG,Level,0,write,%d\n", 3 * i, values[i]);
    }
    Indexed *indexed = support_index(buffer_span(&text), (IndexOptions){0});
    const TimeRange span = trace_span(indexed->trace);
    for (int zoom = 0; zoom < ZOOMS; zoom++) {
        const Axis axis = random_axis(&random, span);
        ValueCell cells[COLUMNS];
        cells_summarize_values(indexed->trace, support_find(indexed->trace, KIND_SIGNAL, "Level"),
                               &axis, cells);
        for (int column = 0; column < COLUMNS; column++) {
            const Time from = axis.origin + column * axis.scale;
            double low = INFINITY;
            double high = -INFINITY;
            for (Time time = MAX(from, 0); time < from + axis.scale && time <= span.to; time++) {
                const Time write = time / 3;
                low = MIN(low, values[write]);
                high = MAX(high, values[write]);
            }
            ck_assert(cells[column].range.low == low && cells[column].range.high == high);
        }
    }
    support_close(indexed);
    buffer_free(&text);
}
END_TEST

TCase *cell_tests(void)
{
    TCase *tests = tcase_create("cells");
    tcase_add_loop_test(tests, every_cell_is_the_exact_summary, 0, SUPPORT_STYLES);
    tcase_add_loop_test(tests, a_plot_has_every_extreme, 0, 2);
    return tests;
}
