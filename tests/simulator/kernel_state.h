/* The kernel model's running state, shared by its scheduler, its calls and its two writers. */
#ifndef BTFTOP_TESTS_KERNEL_STATE_H
#define BTFTOP_TESTS_KERNEL_STATE_H

#include "base/compiler.h"
#include "base/vector.h"
#include "simulator/kernel.h"

enum { KERNEL_MOST_TASKS = 128 };

/* The running task counts as ready. */
typedef enum { TASK_READY, TASK_BLOCKED, TASK_SUSPENDED, TASK_DELETED } TaskState;

typedef struct {
    const ObjectModel *model;
    uint32_t address;
    int level;
    struct Task *holder; /* of a mutex */
} Object;

/* What the trace does not tell of a task. */
typedef struct {
    const KernelCall *release; /* the call that the latest job began with */
    int64_t released;          /* when the current job was released; 0 between jobs */
    int64_t woken, preemptions, late_jobs;
    bool blocks_in_job; /* on anything but a lock */
    bool changes_period;
    VECTOR(int64_t) responses;
} TaskTruth;

typedef struct Task {
    const Program *program;
    int id, priority, mutexes_held, next_call;
    TaskState state;
    int64_t job, work_left;
    int64_t turn;               /* Among ready or waiting equals, the lowest comes first. */
    int64_t due_tick;           /* of its latest CALL_DELAY_UNTIL */
    int64_t wake_tick;          /* when its delay or its timeout ends */
    const KernelCall *sleeping; /* the call that it blocked in, until it has returned from it */
    TaskTruth truth;
} Task;

typedef struct {
    const Application *application;
    FILE *trace;
    uint64_t random;
    int64_t now, turns;
    int64_t tick, pended_ticks, next_tick_time;
    int64_t next_interrupts[KERNEL_MOST_DEVICES];
    bool is_scheduler_suspended, are_interrupts_off, must_switch;
    uint32_t next_address;
    int task_count;
    Task *running;
    Task *last_chosen[KERNEL_PRIORITIES];
    Task tasks[KERNEL_MOST_TASKS];
    Object objects[KERNEL_MOST_OBJECTS];
} Kernel;

/* kernel.c: the scheduler. */

/* Asks for a switch if the task outranks the running one. */
void kernel_make_ready(Kernel *kernel, Task *task);
/* Blocks the running task in this call, until its wake_tick at the latest. */
void kernel_block(Kernel *kernel, const KernelCall *call);
void kernel_resume_scheduler(Kernel *kernel);

/* kernel_calls.c: what tasks and ISRs ask of the kernel. */

void kernel_create_task(Kernel *kernel, const Program *program);
void kernel_create_object(Kernel *kernel, int number);
void kernel_serve_device(Kernel *kernel, const Device *device);
/* Makes the running task's next call, or goes on with the one that it blocked in. */
void kernel_call(Kernel *kernel);

/* kernel_tracer.c: each writes a line, and lets the few microseconds pass that this takes. */

void tracer_header(Kernel *kernel);
void tracer_tick(Kernel *kernel);
void tracer_switch(Kernel *kernel, const Task *task, const char *event);
void tracer_creation(Kernel *kernel, const Task *task);
void tracer_task(Kernel *kernel, const Task *task, const char *event);
void tracer_priority(Kernel *kernel, const Task *task, const char *event);
void tracer_object(Kernel *kernel, const Object *object, CallKind call);

/* kernel_truth.c: the record of the jobs. */

/* The running task has returned from this call. If it was between jobs, one begins. */
void truth_begin_job(Kernel *kernel, const KernelCall *call);
void truth_end_job(Kernel *kernel);
void truth_write(Kernel *kernel, FILE *stream);

#endif
