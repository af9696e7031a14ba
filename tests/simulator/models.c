/* The systems that the simulator runs: three for the samples, and random ones for the tests. */
#include "base/compiler.h"
#include "simulator/steps.h"

SimModel models_engine(void)
{
    enum { INJECTION = 3, COM = 8 };
    static const SimTask TASKS[] = {
        {"ISR_OsTick", NULL, true, true, 0, 1, 1, 1000000, 0, 0, {WORK(14000, 22000)}},
        {"ISR_Crank",
         "a tooth of the crank wheel",
         true,
         false,
         0,
         3,
         1,
         2500000,
         640000,
         160000,
         {WORK(50000, 80000),
          {STEP_WRITE, "EngineSpeed", 800, 6000},
          {STEP_ACTIVATE, NULL, INJECTION, 0}}},
        {"ISR_CanRx",
         NULL,
         true,
         false,
         2,
         2,
         1,
         1900000,
         1100000,
         700000,
         {WORK(40000, 70000), {STEP_SET, NULL, COM, 0}}},
        [INJECTION] = {"Task_Injection",
                       "fuel mass and timing, once for each crank tooth",
                       false,
                       false,
                       1,
                       9,
                       1,
                       0,
                       0,
                       0,
                       {{STEP_READ, "EngineSpeed", 0, 0},
                        CALL("CalcInjection"),
                        WORK(120000, 220000),
                        CALL("ReadFuelMap"),
                        LOCKED(0, 90000, 170000),
                        RETURN,
                        WORK(60000, 140000),
                        RETURN,
                        RUNNABLE("SetInjector", 70000, 110000)}},
        {"Task_1ms",
         NULL,
         false,
         false,
         0,
         8,
         2,
         1000000,
         20000,
         0,
         {RUNNABLE("SampleSensors", 130000, 230000),
          {STEP_WRITE, "Throttle", 0, 100},
          RUNNABLE("KnockControl", 40000, 130000),
          {STEP_TAG, "knock detected", 17, 0}}},
        {"Task_5ms",
         NULL,
         false,
         false,
         1,
         6,
         1,
         5000000,
         200000,
         0,
         {{STEP_READ, "Throttle", 0, 0},
          RUNNABLE("TorqueModel", 700000, 1300000),
          RUNNABLE("IgnitionAngle", 300000, 600000)}},
        {"Task_10ms",
         "air path and lambda control",
         false,
         false,
         0,
         5,
         1,
         10000000,
         300000,
         0,
         {CALL("AirPath"),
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
        {"Task_20ms",
         NULL,
         false,
         false,
         SIM_ANY_CORE,
         3,
         1,
         20000000,
         1500000,
         0,
         {RUNNABLE("Thermal", 1200000, 2200000), CALL("StoreFaults"), LOCKED(1, 500000, 900000),
          RETURN, RUNNABLE("Interpolate", 200000, 500000)}},
        [COM] = {"Task_Com",
                 NULL,
                 false,
                 false,
                 2,
                 7,
                 1,
                 5000000,
                 700000,
                 0,
                 {RUNNABLE("CanSend", 250000, 450000),
                  {STEP_WAIT, "EvCanFrame", 0, 0},
                  RUNNABLE("CanDecode", 400000, 800000)}},
        {"Task_Diag",
         "on-board diagnosis",
         false,
         false,
         2,
         2,
         1,
         10000000,
         2500000,
         0,
         {RUNNABLE("Misfire", 1500000, 7000000), CALL("StoreFaults"), LOCKED(1, 300000, 900000),
          RETURN}},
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
        {"Imu",
         NULL,
         false,
         false,
         0,
         6,
         1,
         1000,
         40,
         0,
         {LOCKED(0, 90, 160), {STEP_WRITE, "tag0_event", 0, 900}}},
        {"Attitude",
         NULL,
         false,
         false,
         SIM_ANY_CORE,
         5,
         1,
         2000,
         300,
         0,
         {CALL("1"), WORK(350, 620), RETURN}},
        {"Motors",
         NULL,
         false,
         false,
         1,
         7,
         1,
         2500,
         900,
         0,
         {WORK(140, 260), {STEP_SET, NULL, LOGGER, 0}}},
        {"Baro",
         NULL,
         false,
         false,
         SIM_ANY_CORE,
         3,
         1,
         10000,
         1500,
         300,
         {LOCKED(0, 200, 380), WORK(300, 700)}},
        [LOGGER] = {"Logger",
                    NULL,
                    false,
                    false,
                    SIM_ANY_CORE,
                    1,
                    1,
                    8000,
                    100,
                    0,
                    {{STEP_WAIT, "0x20001c40", 0, 0},
                     CALL("2"),
                     LOCKED(1, 400, 900),
                     WORK(900, 2400),
                     RETURN}},
        {"Radio",
         NULL,
         false,
         false,
         1,
         4,
         1,
         5000,
         2100,
         900,
         {WORK(500, 1100), LOCKED(1, 100, 250)}},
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

/* A slow task shares the bus with the fastest, and the radio, between them in priority, does not.
 */
SimModel models_lander(void)
{
    static const SimTask TASKS[] = {
        {"Task_Attitude",
         "keeps the lander upright",
         false,
         false,
         0,
         9,
         2,
         5000000,
         900000,
         0,
         {RUNNABLE("ReadGyros", 220000, 300000), LOCKED(0, 150000, 220000),
          RUNNABLE("FireThrusters", 350000, 520000)}},
        {"Task_Radio",
         NULL,
         false,
         false,
         0,
         5,
         1,
         30000000,
         5500000,
         0,
         {RUNNABLE("SendFrames", 4300000, 5200000)}},
        {"Task_Weather",
         NULL,
         false,
         false,
         0,
         1,
         1,
         20000000,
         14000000,
         0,
         {RUNNABLE("ReadSensors", 500000, 900000), LOCKED(0, 1900000, 2500000)}},
        {"Task_Altimeter",
         NULL,
         false,
         false,
         1,
         8,
         1,
         2500000,
         300000,
         0,
         {RUNNABLE("FilterEcho", 420000, 640000), {STEP_WRITE, "Altitude", 200, 1800}}},
        {"Task_Camera",
         NULL,
         false,
         false,
         1,
         2,
         1,
         20000000,
         1500000,
         0,
         {RUNNABLE("Expose", 900000, 1300000), RUNNABLE("Compress", 4500000, 7500000)}},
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
