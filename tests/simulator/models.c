/* The systems that the simulator runs: three for the samples, and random ones for the tests. */
#include "base/compiler.h"
#include "simulator/steps.h"

SimModel models_engine(void)
{
    enum { INJECTION = 3, COM = 8 };
    static const SimTask TASKS[] = {
        {.name = "ISR_OsTick",
         .is_isr = true,
         .is_overhead = true,
         .core = 0,
         .priority = 1,
         .most_jobs = 1,
         .period = 1000000,
         .steps = {WORK(14000, 22000)}},
        {.name = "ISR_Crank",
         .description = "a tooth of the crank wheel",
         .is_isr = true,
         .core = 0,
         .priority = 3,
         .most_jobs = 1,
         .period = 2500000,
         .offset = 640000,
         .jitter = 160000,
         .steps = {WORK(50000, 80000),
                   {STEP_WRITE, "EngineSpeed", 800, 6000},
                   {STEP_ACTIVATE, NULL, INJECTION, 0}}},
        {.name = "ISR_CanRx",
         .is_isr = true,
         .core = 2,
         .priority = 2,
         .most_jobs = 1,
         .period = 1900000,
         .offset = 1100000,
         .jitter = 700000,
         .steps = {WORK(40000, 70000), {STEP_SET, NULL, COM, 0}}},
        [INJECTION] = {.name = "Task_Injection",
                       .description = "fuel mass and timing, once for each crank tooth",
                       .core = 1,
                       .priority = 9,
                       .most_jobs = 1,
                       .steps = {{STEP_READ, "EngineSpeed", 0, 0},
                                 CALL("CalcInjection"),
                                 WORK(120000, 220000),
                                 CALL("ReadFuelMap"),
                                 LOCKED(0, 90000, 170000),
                                 RETURN,
                                 WORK(60000, 140000),
                                 RETURN,
                                 RUNNABLE("SetInjector", 70000, 110000)}},
        {.name = "Task_1ms",
         .core = 0,
         .priority = 8,
         .most_jobs = 2,
         .period = 1000000,
         .offset = 20000,
         .steps = {RUNNABLE("SampleSensors", 130000, 230000),
                   {STEP_WRITE, "Throttle", 0, 100},
                   RUNNABLE("KnockControl", 40000, 130000),
                   {STEP_TAG, "knock detected", 17, 0}}},
        {.name = "Task_5ms",
         .core = 1,
         .priority = 6,
         .most_jobs = 1,
         .period = 5000000,
         .offset = 200000,
         .steps = {{STEP_READ, "Throttle", 0, 0},
                   RUNNABLE("TorqueModel", 700000, 1300000),
                   RUNNABLE("IgnitionAngle", 300000, 600000)}},
        {.name = "Task_10ms",
         .description = "air path and lambda control",
         .core = 0,
         .priority = 5,
         .most_jobs = 1,
         .period = 10000000,
         .offset = 300000,
         .steps = {CALL("AirPath"),
                   WORK(700000, 1300000),
                   RUNNABLE("Interpolate", 200000, 500000),
                   RETURN,
                   CALL("AdaptFuelMap"),
                   LOCKED(0, 500000, 1100000),
                   RETURN,
                   CALL("LambdaControl"),
                   WORK(500000, 1300000),
                   {STEP_WRITE, "Lambda", 940, 1060},
                   {STEP_ERROR, "lambda probe out of range", 6, 0},
                   RETURN}},
        {.name = "Task_20ms",
         .core = SIM_ANY_CORE,
         .priority = 3,
         .most_jobs = 1,
         .period = 20000000,
         .offset = 1500000,
         .steps = {RUNNABLE("Thermal", 1200000, 2200000), CALL("StoreFaults"),
                   LOCKED(1, 500000, 900000), RETURN, RUNNABLE("Interpolate", 200000, 500000)}},
        [COM] = {.name = "Task_Com",
                 .core = 2,
                 .priority = 7,
                 .most_jobs = 1,
                 .period = 5000000,
                 .offset = 700000,
                 .steps = {RUNNABLE("CanSend", 250000, 450000),
                           {STEP_WAIT, "EvCanFrame", 0, 0},
                           RUNNABLE("CanDecode", 400000, 800000)}},
        {.name = "Task_Diag",
         .description = "on-board diagnosis",
         .core = 2,
         .priority = 2,
         .most_jobs = 1,
         .period = 10000000,
         .offset = 2500000,
         .steps = {RUNNABLE("Misfire", 1500000, 7000000), CALL("StoreFaults"),
                   LOCKED(1, 300000, 900000), RETURN}},
    };
    SimModel model = {.seed = 1,
                      .core_count = 3,
                      .task_count = COUNT_OF(TASKS),
                      .work_percent = 100,
                      .semaphores = {"FuelMapLock", "FaultMemoryLock"}};
    for (size_t i = 0; i < COUNT_OF(TASKS); i++)
        model.tasks[i] = TASKS[i];
    return model;
}

SimModel models_freertos(void)
{
    enum { LOGGER = 4 };
    static const SimTask TASKS[] = {
        {.name = "Imu",
         .core = 0,
         .priority = 6,
         .most_jobs = 1,
         .period = 1000,
         .offset = 40,
         .steps = {LOCKED(0, 90, 160), {STEP_WRITE, "tag0_event", 0, 900}}},
        {.name = "Attitude",
         .core = SIM_ANY_CORE,
         .priority = 5,
         .most_jobs = 1,
         .period = 2000,
         .offset = 300,
         .steps = {CALL("1"), WORK(350, 620), RETURN}},
        {.name = "Motors",
         .core = 1,
         .priority = 7,
         .most_jobs = 1,
         .period = 2500,
         .offset = 900,
         .steps = {WORK(140, 260), {STEP_SET, NULL, LOGGER, 0}}},
        {.name = "Baro",
         .core = SIM_ANY_CORE,
         .priority = 3,
         .most_jobs = 1,
         .period = 10000,
         .offset = 1500,
         .jitter = 300,
         .steps = {LOCKED(0, 200, 380), WORK(300, 700)}},
        [LOGGER] = {.name = "Logger",
                    .core = SIM_ANY_CORE,
                    .priority = 1,
                    .most_jobs = 1,
                    .period = 8000,
                    .offset = 100,
                    .steps = {{STEP_WAIT, "0x20001c40", 0, 0},
                              CALL("2"),
                              LOCKED(1, 400, 900),
                              WORK(900, 2400),
                              RETURN}},
        {.name = "Radio",
         .core = 1,
         .priority = 4,
         .most_jobs = 1,
         .period = 5000,
         .offset = 2100,
         .jitter = 900,
         .steps = {WORK(500, 1100), LOCKED(1, 100, 250)}},
    };
    SimModel model = {.seed = 1,
                      .style = STYLE_FREERTOS,
                      .core_count = 2,
                      .task_count = COUNT_OF(TASKS),
                      .work_percent = 100,
                      .semaphores = {"0x20001a80", "0x20001b60"}};
    for (size_t i = 0; i < COUNT_OF(TASKS); i++)
        model.tasks[i] = TASKS[i];
    return model;
}

/* The weather task shares the bus with the most urgent one, and the radio preempts it there. */
SimModel models_lander(void)
{
    static const SimTask TASKS[] = {
        {.name = "Task_Attitude",
         .description = "keeps the lander upright",
         .core = 0,
         .priority = 9,
         .most_jobs = 2,
         .period = 5000000,
         .offset = 900000,
         .steps = {RUNNABLE("ReadGyros", 220000, 300000), LOCKED(0, 150000, 220000),
                   RUNNABLE("FireThrusters", 350000, 520000)}},
        {.name = "Task_Radio",
         .core = 0,
         .priority = 5,
         .most_jobs = 1,
         .period = 30000000,
         .offset = 5500000,
         .steps = {RUNNABLE("SendFrames", 4300000, 5200000)}},
        {.name = "Task_Weather",
         .core = 0,
         .priority = 1,
         .most_jobs = 1,
         .period = 20000000,
         .offset = 14000000,
         .steps = {RUNNABLE("ReadSensors", 500000, 900000), LOCKED(0, 1900000, 2500000)}},
        {.name = "Task_Altimeter",
         .core = 1,
         .priority = 8,
         .most_jobs = 1,
         .period = 2500000,
         .offset = 300000,
         .steps = {RUNNABLE("FilterEcho", 420000, 640000), {STEP_WRITE, "Altitude", 200, 1800}}},
        {.name = "Task_Camera",
         .core = 1,
         .priority = 2,
         .most_jobs = 1,
         .period = 20000000,
         .offset = 1500000,
         .steps = {RUNNABLE("Expose", 900000, 1300000), RUNNABLE("Compress", 4500000, 7500000)}},
    };
    SimModel model = {.seed = 1,
                      .locking = LOCKING_PLAIN,
                      .core_count = 2,
                      .task_count = COUNT_OF(TASKS),
                      .work_percent = 100,
                      .semaphores = {"BusMutex", "FlashMutex"}};
    for (size_t i = 0; i < COUNT_OF(TASKS); i++)
        model.tasks[i] = TASKS[i];
    return model;
}

static void write_program(SimTask *task, int task_count, uint64_t *random)
{
    static const char *const RUNNABLES[] = {"Alpha", "Beta", "Gamma"};
    const int64_t most_work = task->is_isr ? 12 : 1 + task->period / 12;
    Step *step = task->steps;
    int depth = 0;
    /* No work at all is allowed, for jobs and slices that take no time. */
    for (int64_t parts = 1 + simulator_random(random, 4); parts > 0; parts--) {
        const int64_t choice = simulator_random(random, task->is_isr ? 3 : 7);
        const int64_t semaphore = simulator_random(random, SIM_SEMAPHORES);
        if (choice == 0 && depth < 3)
            *step++ = (Step){STEP_CALL, RUNNABLES[depth++], 0, 0};
        else if (choice == 1)
            *step++ = (Step){STEP_SET, NULL, simulator_random(random, task_count), 0};
        else if (choice == 2)
            *step++ = (Step){STEP_WRITE, "tag0_event", -50, 400};
        else if (choice == 3 || choice == 4)
            *step++ = (Step){STEP_LOCK, NULL, semaphore, 0};
        else if (choice == 5 && simulator_random(random, 3) == 0)
            *step++ = (Step){STEP_WAIT, "Signalled", 0, 0};
        else
            *step++ = (Step){STEP_ERROR, "by chance", 30, 0};
        *step++ = (Step)WORK(0, most_work);
        if (choice == 3 || choice == 4)
            *step++ = (Step){STEP_UNLOCK, NULL, semaphore, 0};
    }
    for (; depth > 0; depth--)
        *step++ = (Step)RETURN;
}

SimModel models_random(uint64_t seed, unsigned style)
{
    static const char *const NAMES[] = {"Task_A", "Task_B", "Task_C", "Task_D", "Task_E", "Task_F",
                                        "Task_G", "Task_H", "Isr_X",  "Isr_Y",  "Isr_Z"};
    const bool freertos = style & STYLE_FREERTOS;
    uint64_t random = seed * 977 + 5;
    SimModel model = {.seed = seed,
                      .style = style,
                      .task_count = COUNT_OF(NAMES),
                      .work_percent = 100,
                      .semaphores = {"Lock_0", "Lock_1"}};
    model.core_count = 1 + simulator_random(&random, 4);
    for (int i = 0; i < model.task_count; i++) {
        SimTask *task = &model.tasks[i];
        task->name = NAMES[i];
        task->is_isr = NAMES[i][0] == 'I';
        task->core = simulator_random(&random, model.core_count + !task->is_isr);
        task->core = task->core == model.core_count ? SIM_ANY_CORE : task->core;
        task->priority = simulator_random(&random, 6);
        task->most_jobs = freertos ? 1 : 1 + simulator_random(&random, 3);
        task->period = 60 + simulator_random(&random, 900);
        task->offset = simulator_random(&random, 300);
        task->jitter = simulator_random(&random, 50);
        write_program(task, model.task_count, &random);
    }
    return model;
}
