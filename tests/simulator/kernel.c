/* The kernel model's scheduler: the ticks, the interrupts, and the choice of the task that runs. */
#include <assert.h>

#include "simulator/kernel_state.h"
#include "simulator/simulator.h"

enum { START_TIME = 50000, HEAP_START = 0x20001000, BLOCKING_TIME = 14, INTERRUPT_TIME = 6 };

void kernel_make_ready(Kernel *kernel, Task *task)
{
    task->state = TASK_READY;
    task->turn = kernel->turns++;
    task->truth.woken = kernel->now;
    if (kernel->last_chosen[task->priority] == task)
        kernel->last_chosen[task->priority] = NULL;
    kernel->must_switch |= kernel->running != NULL && task->priority > kernel->running->priority;
}

/*
 * Equals take turns at every switch, not only at a tick. A preempted task therefore comes back
 * after its equals, even without time slicing.
 */
static Task *choose_task(Kernel *kernel)
{
    for (int priority = KERNEL_PRIORITIES - 1;; priority--) {
        assert(priority >= 0);
        if (kernel->last_chosen[priority] != NULL)
            kernel->last_chosen[priority]->turn = kernel->turns++;
        Task *best = NULL;
        for (Task *task = kernel->tasks; task < kernel->tasks + kernel->task_count; task++)
            if (task->state == TASK_READY && task->priority == priority &&
                (best == NULL || task->turn < best->turn))
                best = task;
        kernel->last_chosen[priority] = best;
        if (best != NULL)
            return best;
    }
}

/* The tracer writes both lines even if the same task is chosen again. */
static void switch_tasks(Kernel *kernel)
{
    Task *before = kernel->running;
    kernel->running = choose_task(kernel);
    kernel->must_switch = false;
    if (before != NULL) {
        before->truth.preemptions += before->state == TASK_READY && before != kernel->running;
        tracer_switch(kernel, before, "preempt");
    }
    tracer_switch(kernel, kernel->running, "resume");
}

/* The line has the count from before the tick, and a suspended scheduler does not advance it. */
static void count_tick(Kernel *kernel)
{
    tracer_tick(kernel);
    if (kernel->is_scheduler_suspended) {
        kernel->pended_ticks++;
        return;
    }
    kernel->tick++;
    for (Task *task = kernel->tasks; task < kernel->tasks + kernel->task_count; task++) {
        if (task->state == TASK_BLOCKED && task->wake_tick <= kernel->tick)
            kernel_make_ready(kernel, task);
        kernel->must_switch |= kernel->application->slices_time && task != kernel->running &&
                               task->state == TASK_READY &&
                               task->priority == kernel->running->priority;
    }
}

void kernel_resume_scheduler(Kernel *kernel)
{
    kernel->is_scheduler_suspended = false;
    for (; kernel->pended_ticks > 0; kernel->pended_ticks--)
        count_tick(kernel);
}

static int64_t next_interrupt(const Kernel *kernel)
{
    int64_t next = kernel->next_tick_time;
    for (int i = 0; i < kernel->application->device_count; i++)
        next = MIN(next, kernel->next_interrupts[i]);
    return kernel->are_interrupts_off ? INT64_MAX : next;
}

static int64_t next_gap(Kernel *kernel, const Device *device)
{
    return device->shortest_gap +
           simulator_random(&kernel->random, device->longest_gap - device->shortest_gap + 1);
}

/* Serves one tick at most, so that a switch can come between two ticks that catch up. */
static void serve_interrupts(Kernel *kernel)
{
    const Application *application = kernel->application;
    if (kernel->next_tick_time <= kernel->now) {
        do
            kernel->next_tick_time += application->tick_period;
        while (application->loses_ticks && kernel->next_tick_time <= kernel->now);
        count_tick(kernel);
    }
    for (int i = 0; i < application->device_count; i++) {
        if (kernel->next_interrupts[i] <= kernel->now) {
            kernel_serve_device(kernel, &application->devices[i]);
            kernel->next_interrupts[i] = kernel->now + next_gap(kernel, &application->devices[i]);
        }
    }
    kernel->now += INTERRUPT_TIME;
}

/*
 * FreeRTOS suspends the scheduler while it puts a task to sleep. A tick that falls into that moment
 * is written twice, so healthy traces have repeated numbers too.
 */
void kernel_block(Kernel *kernel, const KernelCall *call)
{
    Task *task = kernel->running;
    task->state = TASK_BLOCKED;
    task->sleeping = call;
    task->turn = kernel->turns++;
    if (kernel->last_chosen[task->priority] == task)
        kernel->last_chosen[task->priority] = NULL;
    kernel->is_scheduler_suspended = true;
    kernel->now += BLOCKING_TIME;
    if (next_interrupt(kernel) <= kernel->now)
        serve_interrupts(kernel);
    kernel_resume_scheduler(kernel);
    kernel->must_switch = true;
}

static void start(Kernel *kernel)
{
    const Application *application = kernel->application;
    tracer_header(kernel);
    for (int i = 0; i < application->object_count; i++) {
        kernel->objects[i].model = &application->objects[i];
        if (!application->objects[i].is_created_later)
            kernel_create_object(kernel, i);
    }
    for (int i = 0; i < application->program_count; i++)
        if (application->programs[i].name != NULL && !application->programs[i].is_created_later)
            kernel_create_task(kernel, &application->programs[i]);
    kernel->next_tick_time = kernel->now + application->tick_period;
    for (int i = 0; i < application->device_count; i++)
        kernel->next_interrupts[i] = kernel->now + next_gap(kernel, &application->devices[i]);
    switch_tasks(kernel);
}

static void work(Kernel *kernel, int64_t end)
{
    Task *task = kernel->running;
    const int64_t time = MIN(task->work_left, MIN(next_interrupt(kernel), end) - kernel->now);
    task->work_left -= time;
    kernel->now += time;
}

void kernel_run(const Application *application, FILE *trace, FILE *truth)
{
    Kernel *kernel = memory_alloc(sizeof *kernel);
    *kernel = (Kernel){.application = application,
                       .trace = trace,
                       .random = application->seed,
                       .now = START_TIME,
                       .next_address = HEAP_START};
    start(kernel);
    for (const int64_t end = kernel->now + application->length; kernel->now < end;) {
        if (kernel->must_switch && !kernel->is_scheduler_suspended)
            switch_tasks(kernel);
        else if (next_interrupt(kernel) <= kernel->now)
            serve_interrupts(kernel);
        else if (kernel->running->work_left > 0)
            work(kernel, end);
        else
            kernel_call(kernel);
    }
    if (truth != NULL)
        truth_write(kernel, truth);
    for (Task *task = kernel->tasks; task < kernel->tasks + kernel->task_count; task++)
        VECTOR_FREE(&task->truth.responses);
    memory_free(kernel);
}
