#include "simulator/printer.h"

#include <assert.h>
#include <string.h>

#include "base/compiler.h"
#include "simulator/simulator.h"

enum { MS = 1000, LENGTH = 4000 * MS };

typedef enum {
    HEALTHY,
    MODES,
    BACKGROUND,
    DEADLOCK,
    OVERRUN,
    DRIFT,
    OUTLIER,
    INVERSION,
    LEFT_HELD,
    LEFT_HELD_TIMEOUT,
    RUNAWAY,
    STOPPED,
    BACKLOG,
    BACKLOG_FULL,
    SCHEDULER_LOCK,
    TICK_GAP,
    TICK_GAP_LOST,
    LEAK_TASKS,
    LEAK_OBJECTS,
} Scenario;

typedef enum {
    BUTTON,
    STEPPER,
    SAMPLER,
    LINK,
    SPOOLER,
    RENDER,
    PANEL,
    HEATER,
    FAN,
    JOURNAL,
    WORKER,
    MANAGER,
    SCRUBBER,
    IDLE,
    TIMER_SERVICE,
    PROGRAM_COUNT
} ProgramId;

typedef enum {
    BUS,
    FILES,
    SETTINGS,
    PRESSES,
    SAMPLES,
    OUTPUT,
    LINES,
    RECORDS,
    STATUS,
    SCRATCH,
    REDRAW,
    DONE,
    NEVER_GIVEN,
    OBJECT_COUNT
} ObjectId;

static const struct {
    const char *name, *fault;
    uint32_t culprits, involved;
} SCENARIOS[] = {
    [HEALTHY] = {"healthy", NULL, 0, 0},
    [MODES] = {"healthy-modes", NULL, 0, 0},
    [BACKGROUND] = {"healthy-background", NULL, 0, 0},
    [DEADLOCK] = {"deadlock", "deadlock", 1U << LINK | 1U << PANEL, 1U << BUS | 1U << FILES},
    [OVERRUN] = {"overrun", "overrun", 1U << STEPPER, 0},
    [DRIFT] = {"drift", "drift", 1U << RENDER, 0},
    [OUTLIER] = {"outlier", "outlier", 1U << SAMPLER, 0},
    [INVERSION] = {"inversion", "inversion", 1U << JOURNAL, 1U << SETTINGS},
    [LEFT_HELD] = {"left-held", "left-held", 1U << PANEL, 1U << BUS},
    [LEFT_HELD_TIMEOUT] = {"left-held-timeout", "left-held", 1U << PANEL, 1U << BUS},
    [RUNAWAY] = {"runaway", "runaway", 1U << RENDER, 0},
    [STOPPED] = {"stopped", "stopped", 1U << PANEL, 0},
    [BACKLOG] = {"backlog", "backlog", 1U << RENDER, 1U << LINES},
    [BACKLOG_FULL] = {"backlog-full", "backlog", 1U << RENDER, 1U << LINES},
    [SCHEDULER_LOCK] = {"scheduler-lock", "scheduler-lock", 1U << JOURNAL, 0},
    [TICK_GAP] = {"tick-gap", "tick-gap", 1U << JOURNAL, 0},
    [TICK_GAP_LOST] = {"tick-gap-lost", "tick-gap", 1U << JOURNAL, 0},
    [LEAK_TASKS] = {"leak-tasks", "leak", 1U << SPOOLER, 0},
    [LEAK_OBJECTS] = {"leak-objects", "leak", 1U << SPOOLER, 0},
};

static const ObjectModel OBJECTS[OBJECT_COUNT] = {
    [BUS] = {OBJECT_MUTEX, 1, .is_lock = true},
    [FILES] = {OBJECT_MUTEX, 1, .is_lock = true},
    [SETTINGS] = {OBJECT_SEMAPHORE, 1, .is_lock = true},
    [PRESSES] = {OBJECT_SEMAPHORE, .capacity = 1},
    [SAMPLES] = {OBJECT_QUEUE, .capacity = 32},
    [OUTPUT] = {OBJECT_QUEUE, .capacity = 32},
    [LINES] = {OBJECT_QUEUE, .capacity = 256},
    [RECORDS] = {OBJECT_QUEUE, .capacity = 32},
    [STATUS] = {OBJECT_QUEUE, .capacity = 1},
    [SCRATCH] = {OBJECT_QUEUE, 4, .is_created_later = true},
    [REDRAW] = {OBJECT_NOTIFICATION, .capacity = 1},
    [DONE] = {OBJECT_NOTIFICATION, .capacity = 1},
    [NEVER_GIVEN] = {OBJECT_NOTIFICATION, .capacity = 1},
};

static const Device DEVICES[] = {
    {PRESSES, false, 3 * MS, 60 * MS},
    {SAMPLES, false, 1300, 1500},
    {OUTPUT, true, 1040, 1040},
};

enum { STEPPER_PERIOD = 4 * MS, SAMPLER_PERIOD = 10 * MS, LINK_PERIOD = 26 * MS };
enum { PANEL_PERIOD = 34 * MS, JOURNAL_PERIOD = 74 * MS };

typedef struct {
    Application *application;
    Scenario scenario;
    uint64_t random;
    int64_t onset;
    Program *program; /* Calls are added to this one, */
    JobRange jobs;    /* for these of its jobs. */
} Builder;

static const JobRange ALL_JOBS = {0};

static void begin(Builder *builder, ProgramId id, const char *name, int priority)
{
    builder->program = &builder->application->programs[id];
    builder->jobs = ALL_JOBS;
    *builder->program = (Program){
        .name = name, .priority = priority, .phase = simulator_random(&builder->random, 10 * MS)};
}

/* The last place stays zero, which is CALL_LOOP. */
static void add(Builder *builder, KernelCall call)
{
    assert(builder->program->call_count < KERNEL_MOST_CALLS - 1);
    call.jobs = builder->jobs;
    builder->program->calls[builder->program->call_count++] = call;
}

static void call(Builder *builder, CallKind kind, int target)
{
    add(builder, (KernelCall){kind, .target = target});
}

static void spend(Builder *builder, CallKind kind, int64_t time)
{
    add(builder, (KernelCall){kind, .time = time});
}

static void wait_for(Builder *builder, ObjectId object)
{
    add(builder, (KernelCall){CALL_TAKE, object, .time = KERNEL_FOR_EVER});
}

static void work_locked(Builder *builder, ObjectId lock, int64_t time)
{
    const int64_t timeout = builder->scenario == LEFT_HELD_TIMEOUT ? 8 * MS : KERNEL_FOR_EVER;
    add(builder, (KernelCall){CALL_TAKE, lock, timeout, .skip = 2});
    spend(builder, CALL_WORK, time);
    call(builder, CALL_GIVE, lock);
}

/* Receives without waiting until the queue is empty, and works on each item. */
static void drain(Builder *builder, ObjectId queue, int64_t time)
{
    add(builder, (KernelCall){CALL_TAKE, queue, .skip = 2});
    spend(builder, CALL_WORK, time);
    add(builder, (KernelCall){CALL_SKIP, .skip = -3});
}

/* The job in which the fault begins, for a task with this period. */
static int64_t onset_job(const Builder *builder, int64_t period)
{
    return builder->onset / period;
}

static void add_stepper(Builder *builder)
{
    const int64_t onset = onset_job(builder, STEPPER_PERIOD);
    begin(builder, STEPPER, "Stepper", 7);
    if (builder->scenario == MODES) {
        builder->jobs = (JobRange){.first = onset};
        spend(builder, CALL_DELAY_UNTIL, 2 * STEPPER_PERIOD);
        builder->jobs = (JobRange){.end = onset};
    }
    spend(builder, CALL_DELAY_UNTIL, STEPPER_PERIOD);
    builder->jobs = ALL_JOBS;
    work_locked(builder, SETTINGS, 40);
    spend(builder, CALL_WORK, 450);
    if (builder->scenario == OVERRUN) {
        builder->jobs = (JobRange){.first = onset, .every = 60};
        spend(builder, CALL_WORK, 5 * MS);
    }
}

static void add_sampler(Builder *builder)
{
    const int64_t onset = onset_job(builder, SAMPLER_PERIOD);
    begin(builder, SAMPLER, "Sampler", 6);
    spend(builder, CALL_DELAY_UNTIL, SAMPLER_PERIOD);
    drain(builder, SAMPLES, 40);
    work_locked(builder, SETTINGS, 150);
    spend(builder, CALL_WORK, 400);
    call(builder, CALL_OVERWRITE, STATUS);
    call(builder, CALL_GIVE, LINES);
    if (builder->scenario == OUTLIER) {
        builder->jobs = (JobRange){.first = onset, .end = onset + 1};
        spend(builder, CALL_WORK, 4500);
    }
}

static void add_link(Builder *builder)
{
    begin(builder, LINK, "Link", 5);
    spend(builder, CALL_DELAY_UNTIL, LINK_PERIOD);
    work_locked(builder, BUS, 200);
    for (int i = 0; i < 4; i++)
        call(builder, CALL_GIVE, OUTPUT);
    if (builder->scenario == DEADLOCK) {
        /* Panel takes these two in the other order. */
        builder->jobs = (JobRange){.first = onset_job(builder, LINK_PERIOD)};
        wait_for(builder, BUS);
        work_locked(builder, FILES, 60);
        call(builder, CALL_GIVE, BUS);
    }
}

static void add_render(Builder *builder)
{
    begin(builder, RENDER, "Render", 4);
    wait_for(builder, LINES);
    add(builder,
        (KernelCall){CALL_WORK, .time = 1200, .growth = builder->scenario == DRIFT ? 4 : 0});
    call(builder, CALL_GIVE, RECORDS);
    builder->jobs = (JobRange){.first = onset_job(builder, SAMPLER_PERIOD)};
    if (builder->scenario == RUNAWAY)
        spend(builder, CALL_WORK, KERNEL_FOR_EVER);
    if (builder->scenario == BACKLOG || builder->scenario == BACKLOG_FULL)
        spend(builder, CALL_DELAY, 14 * MS);
}

/* A software timer notifies the panel. */
static void add_panel(Builder *builder)
{
    const int64_t onset = onset_job(builder, PANEL_PERIOD);
    const bool keeps_bus = builder->scenario == LEFT_HELD || builder->scenario == LEFT_HELD_TIMEOUT;
    begin(builder, PANEL, "Panel", 3);
    wait_for(builder, REDRAW);
    wait_for(builder, FILES);
    spend(builder, CALL_WORK, 2400);
    builder->jobs = (JobRange){.end = keeps_bus ? onset : 0};
    work_locked(builder, BUS, 250);
    if (keeps_bus) {
        builder->jobs = (JobRange){.first = onset, .end = onset + 1};
        wait_for(builder, BUS);
    }
    builder->jobs = ALL_JOBS;
    call(builder, CALL_GIVE, FILES);

    begin(builder, TIMER_SERVICE, "Tmr_Svc", KERNEL_PRIORITIES - 1);
    spend(builder, CALL_DELAY_UNTIL, PANEL_PERIOD);
    spend(builder, CALL_WORK, 40);
    builder->jobs = (JobRange){.end = builder->scenario == STOPPED ? onset : 0};
    call(builder, CALL_GIVE, REDRAW);
}

static void add_journal(Builder *builder)
{
    const bool locks_scheduler = builder->scenario == SCHEDULER_LOCK;
    begin(builder, JOURNAL, "Journal", 1);
    spend(builder, CALL_DELAY_UNTIL, JOURNAL_PERIOD);
    drain(builder, RECORDS, 150);
    work_locked(builder, BUS, 600);
    if (builder->scenario == INVERSION)
        work_locked(builder, SETTINGS, 2500);
    if (locks_scheduler || builder->scenario == TICK_GAP || builder->scenario == TICK_GAP_LOST) {
        builder->jobs = (JobRange){.first = onset_job(builder, JOURNAL_PERIOD), .every = 6};
        call(builder, locks_scheduler ? CALL_SUSPEND_SCHEDULER : CALL_DISABLE_INTERRUPTS, 0);
        spend(builder, CALL_WORK, 12 * MS);
        call(builder, locks_scheduler ? CALL_RESUME_SCHEDULER : CALL_ENABLE_INTERRUPTS, 0);
    }
}

/* The spooler makes a queue and a worker for each print job, and waits until the worker is done. */
static void add_spooler(Builder *builder)
{
    begin(builder, SPOOLER, "Spooler", 5);
    spend(builder, CALL_DELAY, 160 * MS);
    spend(builder, CALL_WORK, 400);
    call(builder, CALL_CREATE, SCRATCH);
    call(builder, CALL_CREATE_TASK, WORKER);
    wait_for(builder, DONE);
    if (builder->scenario != LEAK_OBJECTS)
        call(builder, CALL_DELETE, SCRATCH);

    begin(builder, WORKER, "Worker", 2);
    builder->program->is_created_later = true;
    spend(builder, CALL_WORK, 900);
    call(builder, CALL_GIVE, DONE);
    if (builder->scenario == LEAK_TASKS)
        wait_for(builder, NEVER_GIVEN);
    call(builder, CALL_EXIT, 0);
}

/* It suspends the fan for a while, and later the heater for good. */
static void add_manager(Builder *builder)
{
    begin(builder, MANAGER, "Manager", 8);
    spend(builder, CALL_DELAY, builder->onset / 2);
    call(builder, CALL_SUSPEND_TASK, FAN);
    spend(builder, CALL_DELAY, 600 * MS);
    call(builder, CALL_RESUME_TASK, FAN);
    spend(builder, CALL_DELAY, 1000 * MS);
    call(builder, CALL_SUSPEND_TASK, HEATER);
    call(builder, CALL_EXIT, 0);
}

static void add_simple_tasks(Builder *builder)
{
    begin(builder, BUTTON, "Button", 8);
    wait_for(builder, PRESSES);
    spend(builder, CALL_WORK, 150);

    begin(builder, HEATER, "Heater", 2);
    spend(builder, CALL_DELAY_UNTIL, 40 * MS);
    spend(builder, CALL_WORK, 3500);

    begin(builder, FAN, "Fan", 2);
    spend(builder, CALL_DELAY_UNTIL, 60 * MS);
    spend(builder, CALL_WORK, 4500);

    begin(builder, IDLE, KERNEL_IDLE_NAME, 0);
    spend(builder, CALL_WORK, KERNEL_FOR_EVER);

    if (builder->scenario == BACKGROUND) {
        begin(builder, SCRUBBER, "Scrubber", 0);
        spend(builder, CALL_WORK, KERNEL_FOR_EVER);
    }
}

const char *printer_scenario(size_t number)
{
    return number < COUNT_OF(SCENARIOS) ? SCENARIOS[number].name : NULL;
}

bool printer_build(const char *scenario, uint64_t seed, Application *application)
{
    size_t number = 0;
    while (number < COUNT_OF(SCENARIOS) && strcmp(SCENARIOS[number].name, scenario) != 0)
        number++;
    if (number == COUNT_OF(SCENARIOS))
        return false;
    *application = (Application){.seed = seed,
                                 .tick_period = seed & 1 ? 2 * MS : MS,
                                 .length = LENGTH,
                                 .slices_time = !(seed & 2),
                                 .loses_ticks = number == TICK_GAP_LOST,
                                 .program_count = PROGRAM_COUNT,
                                 .object_count = OBJECT_COUNT,
                                 .device_count = COUNT_OF(DEVICES),
                                 .fault = SCENARIOS[number].fault,
                                 .culprits = SCENARIOS[number].culprits,
                                 .involved = SCENARIOS[number].involved};
    memcpy(application->objects, OBJECTS, sizeof OBJECTS);
    memcpy(application->devices, DEVICES, sizeof DEVICES);
    if (number == BACKLOG_FULL)
        application->objects[LINES].capacity = 8;

    Builder builder = {.application = application, .scenario = number, .random = ~seed};
    builder.onset = LENGTH * 4 / 10 + simulator_random(&builder.random, LENGTH / 5);
    add_simple_tasks(&builder);
    add_stepper(&builder);
    add_sampler(&builder);
    add_link(&builder);
    add_render(&builder);
    add_panel(&builder);
    add_journal(&builder);
    add_spooler(&builder);
    if (number == MODES)
        add_manager(&builder);
    return true;
}
