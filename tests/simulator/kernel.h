/*
 * A model of FreeRTOS on one core, as the tracer of FreeRTOS-BTF-Trace records it. The scheduler in
 * simulator.h activates jobs. Here each task is an endless loop of kernel calls, and the trace
 * leaves out what that tracer leaves out: wakes, blocks, delays, notifications, failed calls and
 * all that an ISR does. Times are in microseconds.
 */
#ifndef BTFTOP_TESTS_KERNEL_H
#define BTFTOP_TESTS_KERNEL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
    KERNEL_MOST_PROGRAMS = 16,
    KERNEL_MOST_CALLS = 16,
    KERNEL_MOST_OBJECTS = 16,
    KERNEL_MOST_DEVICES = 4,
    KERNEL_PRIORITIES = 10,
    KERNEL_FOR_EVER = INT32_MAX,
};

#define KERNEL_IDLE_NAME "IDLE"

/* As in FreeRTOS, all of these are queues. A notification is one of which the trace shows nothing.
 */
typedef enum { OBJECT_MUTEX, OBJECT_SEMAPHORE, OBJECT_QUEUE, OBJECT_NOTIFICATION } ObjectKind;

typedef struct {
    ObjectKind kind;
    int capacity;
    bool is_lock;          /* It is given once when it is created. */
    bool is_created_later; /* by CALL_CREATE */
} ObjectModel;

typedef enum {
    CALL_LOOP, /* Ends the job, and goes back to the first call. */
    CALL_SKIP,
    CALL_WORK, /* for `time`, give or take a tenth */
    CALL_DELAY,
    CALL_DELAY_UNTIL,
    /* The target of these is an object. A take is also a receive, and a give is also a send. */
    CALL_TAKE,
    CALL_GIVE,
    CALL_OVERWRITE,
    CALL_CREATE,
    CALL_DELETE,
    /* The target of these is a program. */
    CALL_CREATE_TASK,
    CALL_SUSPEND_TASK,
    CALL_RESUME_TASK,
    CALL_EXIT,
    CALL_SUSPEND_SCHEDULER,
    CALL_RESUME_SCHEDULER,
    CALL_DISABLE_INTERRUPTS,
    CALL_ENABLE_INTERRUPTS,
} CallKind;

/* The jobs from `first` up to `end`, and of those one in `every`. All zeros means all jobs. */
typedef struct {
    int64_t first, end, every;
} JobRange;

typedef struct {
    CallKind kind;
    int target;
    int64_t time;   /* how long it works, sleeps or at most waits */
    int64_t growth; /* how much longer it works in each job than in the one before */
    int skip;       /* how many calls a failed take, or CALL_SKIP, passes over; may be negative */
    JobRange jobs;  /* Other jobs leave the call out. */
} KernelCall;

/* A task's loop. One pass is a job, and the first call that it makes waits for its release. */
typedef struct {
    const char *name; /* NULL if the application does not have it */
    int priority;
    int64_t phase;         /* CALL_DELAY_UNTIL counts its first period from here */
    bool is_created_later; /* by CALL_CREATE_TASK */
    int call_count;
    KernelCall calls[KERNEL_MOST_CALLS];
} Program;

/* An interrupt, whose handler gives to an object or takes from it. */
typedef struct {
    int object;
    bool takes;
    int64_t shortest_gap, longest_gap;
} Device;

typedef struct {
    uint64_t seed;
    int64_t tick_period, length;
    bool slices_time;
    /* A SysTick timer forgets the ticks that it could not deliver. A RISC-V timer catches up. */
    bool loses_ticks;
    int program_count, object_count, device_count;
    Program programs[KERNEL_MOST_PROGRAMS]; /* One must be the idle task, which never blocks. */
    ObjectModel objects[KERNEL_MOST_OBJECTS];
    Device devices[KERNEL_MOST_DEVICES];
    const char *fault; /* the code of the diagnosis that it should get; NULL if it is healthy */
    uint32_t culprits; /* a bit for each program */
    uint32_t involved; /* a bit for each object that the diagnosis should name */
} Application;

/* Writes the trace, and what truly happened as JSON. `truth` may be NULL. */
void kernel_run(const Application *application, FILE *trace, FILE *truth);

#endif
