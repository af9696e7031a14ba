/*
 * A seeded fixed-priority scheduler for several cores. It writes a BTF trace, and knows what truly
 * happened. It shares no code with the reader or the index, so tests can hold those against it.
 */
#ifndef BTFTOP_TESTS_SIMULATOR_H
#define BTFTOP_TESTS_SIMULATOR_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/vector.h"

enum {
    SIM_MOST_CORES = 8,
    SIM_MOST_TASKS = 40,
    SIM_MOST_STEPS = 24,
    SIM_MOST_DEPTH = 4,
    SIM_SEMAPHORES = 2,
    SIM_ANY_CORE = -1
};

typedef enum {
    STEP_END,
    STEP_WORK, /* for `low` to `high` time units */
    STEP_CALL,
    STEP_RETURN,
    STEP_LOCK, /* semaphore number `low` */
    STEP_UNLOCK,
    STEP_WAIT,     /* for the OS event `name` */
    STEP_SET,      /* the OS event that task number `low` waits for */
    STEP_ACTIVATE, /* task number `low` */
    STEP_WRITE,    /* a value that wanders between `low` and `high` */
    STEP_READ,
    STEP_TAG, /* once in `low` times */
    STEP_ERROR,
} StepKind;

typedef struct {
    StepKind kind;
    const char *name;
    int64_t low, high;
} Step;

typedef struct {
    const char *name, *description;
    bool is_isr, is_overhead;
    int core, priority, most_jobs;
    int64_t period, offset, jitter; /* a period of 0: only others activate it */
    Step steps[SIM_MOST_STEPS];
} SimTask;

/* Ways in which real producers leave things out. */
typedef enum {
    STYLE_SILENT_ISRS = 1,
    STYLE_NO_SUSPEND = 2,
    STYLE_CORE_CALLS = 4,
    STYLE_FREERTOS = 8,
    STYLE_UNNUMBERED = 1 << 4,
    STYLE_START_FOR_RESUME = 1 << 5,
    STYLE_IDLE_TASKS = 1 << 6,
    STYLE_WRAPPING_CLOCK = 1 << 7, /* it starts at SIM_WRAP_OFFSET, and has 32 bits */
    STYLE_SIGNED_CLOCK = 1 << 8,   /* the same, printed signed and starting 2^31 earlier */
    STYLE_SPINLOCKS = 1 << 9,
    STYLE_NO_SEMAPHORE_STATES = 1 << 10,
    STYLE_OLD_SPELLING = 1 << 11,
    STYLE_CONSOLE_OUTPUT = 1 << 12,
    /* With STYLE_FREERTOS. The first two need a single core. */
    STYLE_PARENTHESES = 1 << 13,
    STYLE_CORE_IS_ONE = 1 << 14,
    STYLE_ID_SUFFIXES = 1 << 15,
    STYLE_HEX_IDS = 1 << 16,
    STYLE_LATE_SWITCH_INS = 1 << 17, /* another line comes between a switch-out and the switch-in */
} SimStyle;

#define SIM_WRAP_OFFSET ((INT64_C(1) << 32) - 5000)

/* How some of a task's jobs differ from the rest. With all zeros, none does. */
typedef struct {
    int64_t first_job, job_count;
    int one_in;        /* of those, chosen at random; 0 for all */
    int work_percent;  /* 0 for the same */
    const Step *steps; /* NULL for the same */
    bool strays;       /* to the next core */
    /* For all of its jobs. */
    int64_t jobs_to_double_work, most_activations;
} SimTwist;

typedef enum {
    LOCKING_CEILING, /* a waiter polls, and the holder outranks every task so that it runs */
    LOCKING_PLAIN,   /* a waiter blocks, and the holder keeps its priority */
    LOCKING_INHERITS,
} SimLocking;

typedef struct {
    uint64_t seed;
    unsigned style;
    SimLocking locking;
    /* With STYLE_FREERTOS, if not 0: a tick and each task's affinity are written. */
    int64_t tick_period, first_missed_tick, missed_ticks;
    int core_count, task_count;
    int work_percent; /* scales every STEP_WORK */
    const char *semaphores[SIM_SEMAPHORES];
    SimTask tasks[SIM_MOST_TASKS];
    SimTwist twists[SIM_MOST_TASKS];
} SimModel;

SimModel models_engine(void);
SimModel models_freertos(void);
SimModel models_lander(void);
SimModel models_random(uint64_t seed, unsigned style);

typedef enum {
    SIM_NONE,
    SIM_ACTIVE,
    SIM_RUNNING,
    SIM_READY,
    SIM_WAITING,
    SIM_POLLING,
    SIM_PARKING,
    SIM_STATE_COUNT
} SimState;

typedef struct {
    int task, core;
    int64_t instance, from, to;
    SimState state;
    const char *runnable; /* NULL for the job itself; a suspended runnable is SIM_READY */
} TrueInterval;

typedef struct {
    int task;
    int64_t instance, activated, started, ended, net;
} TrueJob;

typedef struct {
    int64_t time;
    int task, core;
} TruePreemption;

typedef struct {
    VECTOR(TrueInterval) intervals;
    VECTOR(TrueJob) jobs; /* the finished ones */
    VECTOR(TruePreemption) preemptions;
    uint64_t migrations[SIM_MOST_TASKS];
    uint64_t lines, errors;
} Truth;

/* Runs until the time, or until that many bytes are written. `truth` may be NULL. */
void simulator_run(const SimModel *model, int64_t until, uint64_t most_bytes, FILE *stream,
                   Truth *truth);
void simulator_free_truth(Truth *truth);

/* From 0 up to `bound`, which is left out. */
static inline int64_t simulator_random(uint64_t *state, int64_t bound)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return ((*state >> 20 ^ *state >> 47) & (INT64_MAX >> 19)) % bound;
}

#endif
