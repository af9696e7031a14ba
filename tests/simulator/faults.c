#include "simulator/faults.h"

#include <assert.h>

#include "base/compiler.h"
#include "simulator/steps.h"

enum { PERIOD = 1000, PERIODS = 300, LENGTH = PERIOD * PERIODS, FOR_EVER = 10 * LENGTH };
enum { LOWEST = 1, SPORADIC = 3, SLOW = 10, MEDIUM = 20, FAST = 30, HIGHEST = 40 };

typedef struct {
    Twins *twins;
    uint64_t random;
} Planting;

static int64_t between(Planting *planting, int64_t low, int64_t high)
{
    return low + simulator_random(&planting->random, high - low + 1);
}

/* To the healthy system. Returns its number. */
static int add_task(Planting *planting, SimTask task, SimTwist twist)
{
    SimModel *model = &planting->twins->healthy;
    task.most_jobs = model->style & STYLE_FREERTOS ? 1 : 4;
    model->tasks[model->task_count] = task;
    model->twists[model->task_count] = twist;
    return model->task_count++;
}

/* A task with one job. */
static int add_once(Planting *planting, const char *name, int core, int priority, int64_t at,
                    Step step)
{
    return add_task(planting,
                    (SimTask){.name = name,
                              .core = core,
                              .priority = priority,
                              .period = LENGTH,
                              .offset = at,
                              .steps = {step}},
                    (SimTwist){.most_activations = 1});
}

/* The first three are on core 0, and the slowest of those has room to grow. */
static void add_periodic_tasks(Planting *planting)
{
    static const char *const NAMES[][3] = {{"Fast0", "Medium0", "Slow0"},
                                           {"Fast1", "Medium1", "Slow1"},
                                           {"Fast2", "Medium2", "Slow2"}};
    static const int PRIORITIES[] = {FAST, MEDIUM, SLOW};
    for (int core = 0; core < planting->twins->healthy.core_count; core++) {
        for (int rank = 0; rank < 3; rank++) {
            const int64_t period = PERIOD << rank;
            const int64_t work = period * between(planting, 4, rank < 2 ? 10 : 5) / 100;
            /* Caches are cold at first. */
            const SimTwist first_job = {.job_count = 1,
                                        .work_percent = between(planting, 0, 1) * 350};
            add_task(planting,
                     (SimTask){.name = NAMES[core][rank],
                               .core = core,
                               .priority = PRIORITIES[rank],
                               .period = period,
                               .offset = between(planting, 0, period - 1),
                               .jitter = between(planting, 0, period / 100),
                               .steps = {WORK(work * 8 / 10, work * 12 / 10)}},
                     rank == 2 ? first_job : (SimTwist){0});
        }
    }
}

static void add_look_alikes(Planting *planting)
{
    const int last = planting->twins->healthy.core_count - 1;
    const int64_t background = between(planting, 0, 2);
    if (between(planting, 0, 1))
        add_once(planting, "Server", 0, MEDIUM + 1, 0, (Step){STEP_WAIT, "0x20000400", 0, 0});
    if (between(planting, 0, 1))
        add_task(planting,
                 (SimTask){.name = "Sporadic",
                           .core = last,
                           .priority = SPORADIC,
                           .period = 5 * PERIOD,
                           .jitter = 4 * PERIOD,
                           .steps = {WORK(20, 120)}},
                 (SimTwist){0});
    if (between(planting, 0, 1))
        add_task(planting,
                 (SimTask){.name = "Bimodal",
                           .core = last,
                           .priority = SLOW + 1,
                           .period = 2 * PERIOD,
                           .steps = {WORK(30, 40)}},
                 (SimTwist){.job_count = PERIODS,
                            .one_in = between(planting, 3, 6),
                            .work_percent = between(planting, 400, 700)});
    if (between(planting, 0, 1))
        add_once(planting, "StartUp", 0, LOWEST + 1, 0, (Step)WORK(LENGTH / 20, LENGTH / 10));
    if (background == 1 || (background == 2 && (planting->twins->healthy.style & STYLE_FREERTOS))) {
        add_once(planting, "Background", last, LOWEST, 0, (Step)WORK(FOR_EVER, FOR_EVER));
    } else if (background == 2) {
        const int task =
            add_once(planting, "Background", last, LOWEST, 0, (Step)WORK(3 * PERIOD, 3 * PERIOD));
        planting->twins->healthy.tasks[task].steps[1] = (Step){STEP_ACTIVATE, NULL, task, 0};
    }
}

/* Left and Right start together on two cores. Returns the first one's number. */
static int add_lock_pair(Planting *planting, bool both_lock)
{
    const int64_t offset = between(planting, 0, PERIOD);
    const SimTask left = {.name = "Left",
                          .priority = HIGHEST,
                          .period = 4 * PERIOD,
                          .offset = offset,
                          .steps = {LOCK(0), WORK(40, 50), LOCKED(1, 10, 20), UNLOCK(0)}};
    SimTask right = left;
    right.name = "Right";
    right.core = 1;
    right.steps[0] = both_lock ? right.steps[0] : (Step)WORK(10, 20);
    right.steps[1] = both_lock ? right.steps[1] : (Step)END;
    const int first = add_task(planting, left, (SimTwist){0});
    add_task(planting, right, (SimTwist){0});
    return first;
}

/* High asks while Low holds the lock, and Middle comes before that is over. */
static void add_inversion(Planting *planting)
{
    const int64_t start = between(planting, 0, PERIOD);
    const int64_t period = PERIOD * 4 * between(planting, 1, 8);
    add_task(planting,
             (SimTask){.name = "Low",
                       .priority = HIGHEST,
                       .period = period,
                       .offset = start,
                       .steps = {LOCKED(0, 50, 60)}},
             (SimTwist){0});
    add_task(planting,
             (SimTask){.name = "Middle",
                       .priority = HIGHEST + 1,
                       .period = period,
                       .offset = start + 30,
                       .steps = {WORK(100, 200)}},
             (SimTwist){0});
    add_task(planting,
             (SimTask){.name = "High",
                       .priority = HIGHEST + 2,
                       .period = period,
                       .offset = start + 10,
                       .steps = {WORK(5, 10), LOCKED(0, 10, 20)}},
             (SimTwist){0});
}

static void expect(Planting *planting, const char *code, const char *entity)
{
    planting->twins->faulty = planting->twins->healthy;
    planting->twins->code = code;
    planting->twins->entity = entity;
}

static void plant_in_locks(Planting *planting, Fault fault)
{
    static const Step OTHER_ORDER[] = {LOCK(1), WORK(40, 50), LOCKED(0, 10, 20), UNLOCK(1), END};
    static const Step NO_UNLOCK[] = {LOCK(0), WORK(40, 50), END};
    static const Step FOREIGN_GIVE[] = {WORK(10, 20), UNLOCK(0), END};
    const int right = add_lock_pair(planting, fault != FAULT_FOREIGN_GIVE) + 1;
    if (fault != FAULT_FOREIGN_GIVE && between(planting, 0, 1))
        planting->twins->healthy.locking = LOCKING_PLAIN;
    expect(planting,
           fault == FAULT_DEADLOCK    ? "deadlock"
           : fault == FAULT_LEFT_LOCK ? "left-held"
                                      : "lock-misuse",
           fault == FAULT_FOREIGN_GIVE ? "mutex 0x20000100"
           : fault == FAULT_LEFT_LOCK  ? "0x20000100"
                                       : "[LR]*t");
    planting->twins->faulty.twists[right] =
        (SimTwist){.first_job = between(planting, 5, PERIODS / 4 - 8),
                   .job_count = 1,
                   .steps = fault == FAULT_DEADLOCK    ? OTHER_ORDER
                            : fault == FAULT_LEFT_LOCK ? NO_UNLOCK
                                                       : FOREIGN_GIVE};
}

/* The healthy twin has the same task, with little to do. */
static void plant_hog(Planting *planting, bool starves)
{
    const int hog = add_once(planting, "Hog", 0, starves ? HIGHEST : LOWEST + 1,
                             between(planting, LENGTH * 3 / 10, LENGTH / 2), (Step)WORK(100, 100));
    expect(planting, starves ? "stuck" : "overload", starves ? "*" : "Core_0");
    planting->twins->faulty.tasks[hog].steps[0] =
        starves ? (Step)WORK(FOR_EVER, FOR_EVER) : (Step)WORK(LENGTH / 12, LENGTH / 6);
}

static void plant_in_times(Planting *planting, Fault fault)
{
    enum { SLOW_TASK = 2 };
    const int task = fault == FAULT_OVERRUN ? between(planting, 0, SLOW_TASK) : SLOW_TASK;
    const SimTask *victim = &planting->twins->healthy.tasks[task];
    assert(victim->period > 0);
    const int64_t jobs = LENGTH / victim->period;
    expect(planting,
           fault == FAULT_OVERRUN   ? "overrun"
           : fault == FAULT_OUTLIER ? "outlier"
           : fault == FAULT_DRIFT   ? "drift"
                                    : "affinity",
           victim->name);
    SimTwist *twist = &planting->twins->faulty.twists[task];
    *twist = (SimTwist){.first_job = between(planting, jobs / 5, jobs * 4 / 5),
                        .job_count = 1,
                        .strays = fault == FAULT_STRAY};
    if (fault == FAULT_OVERRUN)
        twist->work_percent = between(planting, 110, 160) * victim->period / victim->steps[0].low;
    else if (fault == FAULT_OUTLIER)
        twist->work_percent = between(planting, 500, 800);
    else if (fault == FAULT_DRIFT)
        twist->jobs_to_double_work = between(planting, jobs / 2, jobs * 2 / 3);
    else
        planting->twins->entity = "Slow0*";
}

void faults_plant(Fault fault, uint64_t seed, Twins *twins)
{
    const bool is_freertos = fault >= FAULT_FOREIGN_GIVE;
    const bool needs_two_cores =
        fault <= FAULT_LEFT_LOCK || fault == FAULT_FOREIGN_GIVE || fault == FAULT_STRAY;
    Planting planting = {twins, seed * FAULT_COUNT + fault};
    twins->healthy = (SimModel){.seed = seed,
                                .style = is_freertos ? STYLE_FREERTOS : 0,
                                .tick_period = is_freertos ? PERIOD : 0,
                                .work_percent = 100,
                                .semaphores = {"0x20000100", "0x20000200"}};
    twins->healthy.core_count = between(&planting, 1 + needs_two_cores, 3);
    /* The trace is cut wherever it happens to be. */
    twins->until = LENGTH + between(&planting, 0, 4 * PERIOD);
    add_periodic_tasks(&planting);
    add_look_alikes(&planting);
    if (fault <= FAULT_LEFT_LOCK || fault == FAULT_FOREIGN_GIVE) {
        plant_in_locks(&planting, fault);
    } else if (fault == FAULT_STARVATION || fault == FAULT_OVERLOAD) {
        plant_hog(&planting, fault == FAULT_STARVATION);
    } else if (fault == FAULT_INVERSION) {
        add_inversion(&planting);
        expect(&planting, "inversion", "High*");
        twins->faulty.locking = LOCKING_PLAIN;
    } else if (fault == FAULT_MISSED_TICKS) {
        expect(&planting, "tick-gap", "TICK");
        twins->faulty.first_missed_tick = between(&planting, 20, PERIODS - 20);
        twins->faulty.missed_ticks = between(&planting, 5, 9);
    } else {
        plant_in_times(&planting, fault);
    }
}
