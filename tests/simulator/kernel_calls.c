/* What the kernel model does for each call that a task or an ISR makes. */
#include <assert.h>

#include "simulator/kernel_state.h"
#include "simulator/simulator.h"

enum { OBJECT_SIZE = 0xb0, CALL_TIME = 3 };

static int64_t ticks_in(const Kernel *kernel, int64_t time)
{
    return time / kernel->application->tick_period;
}

void kernel_create_task(Kernel *kernel, const Program *program)
{
    assert(kernel->task_count < KERNEL_MOST_TASKS);
    Task *task = &kernel->tasks[kernel->task_count++];
    *task = (Task){.program = program,
                   .id = kernel->task_count,
                   .priority = program->priority,
                   .due_tick = kernel->tick + ticks_in(kernel, program->phase)};
    tracer_creation(kernel, task);
    kernel_make_ready(kernel, task);
}

void kernel_create_object(Kernel *kernel, int number)
{
    Object *object = &kernel->objects[number];
    object->address = kernel->next_address;
    object->level = object->model->is_lock;
    kernel->next_address += OBJECT_SIZE;
    tracer_object(kernel, object, CALL_CREATE);
    if (object->model->is_lock)
        tracer_object(kernel, object, CALL_GIVE);
}

/* As on a real heap, the next object may get the address of a deleted one. */
static void delete_object(Kernel *kernel, const Object *object)
{
    tracer_object(kernel, object, CALL_DELETE);
    if (object->address + OBJECT_SIZE == kernel->next_address)
        kernel->next_address = object->address;
}

/* Of the tasks that are blocked in such a call, the one with the highest priority, or NULL. */
static Task *first_waiter(Kernel *kernel, const Object *object, CallKind kind)
{
    Task *first = NULL;
    for (Task *task = kernel->tasks; task < kernel->tasks + kernel->task_count; task++) {
        if (task->state != TASK_BLOCKED || task->sleeping->kind != kind ||
            &kernel->objects[task->sleeping->target] != object)
            continue;
        if (first == NULL || task->priority > first->priority ||
            (task->priority == first->priority && task->turn < first->turn))
            first = task;
    }
    return first;
}

/*
 * Takes or gives, if the object's level allows it. A waiter is woken, but is handed nothing: it
 * tries again when it runs, and another task may have been quicker.
 */
static bool try_transfer(Kernel *kernel, Object *object, bool takes)
{
    if (object->level == (takes ? 0 : object->model->capacity))
        return false;
    object->level += takes ? -1 : 1;
    Task *waiter = first_waiter(kernel, object, takes ? CALL_GIVE : CALL_TAKE);
    if (waiter != NULL)
        kernel_make_ready(kernel, waiter);
    return true;
}

void kernel_serve_device(Kernel *kernel, const Device *device)
{
    try_transfer(kernel, &kernel->objects[device->object], device->takes);
}

static void set_priority(Kernel *kernel, Task *holder, int priority)
{
    if (priority == holder->priority)
        return;
    const bool rises = priority > holder->priority;
    if (kernel->last_chosen[holder->priority] == holder)
        kernel->last_chosen[holder->priority] = NULL;
    holder->priority = priority;
    holder->turn = kernel->turns++;
    kernel->must_switch |= holder == kernel->running;
    tracer_priority(kernel, holder, rises ? "priority_inherit" : "priority_disinherit");
}

/* A task keeps an inherited priority until it has given back all of its mutexes. */
static void change_holder(Kernel *kernel, Object *mutex, bool takes)
{
    Task *task = kernel->running;
    mutex->holder = takes ? task : NULL;
    task->mutexes_held += takes ? 1 : -1;
    if (task->mutexes_held == 0)
        set_priority(kernel, task, task->program->priority);
}

/* A waiter that gives up takes back the priority that it lent, unless the holder has other mutexes.
 */
static void withdraw_priority(Kernel *kernel, const Object *mutex)
{
    Task *holder = mutex->holder;
    const Task *waiter = first_waiter(kernel, mutex, CALL_TAKE);
    const int priority = MAX(holder->program->priority, waiter != NULL ? waiter->priority : 0);
    if (holder->mutexes_held == 1 && priority < holder->priority)
        set_priority(kernel, holder, priority);
}

/* Each of the calls that may block returns false if it did. */
static bool take_or_give(Kernel *kernel, const KernelCall *call)
{
    Task *task = kernel->running;
    Object *object = &kernel->objects[call->target];
    const bool takes = call->kind == CALL_TAKE;
    if (task->sleeping == NULL)
        task->wake_tick =
            call->time == KERNEL_FOR_EVER ? INT64_MAX : kernel->tick + ticks_in(kernel, call->time);
    if (try_transfer(kernel, object, takes)) {
        tracer_object(kernel, object, call->kind);
        if (object->model->kind == OBJECT_MUTEX)
            change_holder(kernel, object, takes);
        return true;
    }
    if (task->wake_tick <= kernel->tick) {
        if (object->holder != NULL && task->sleeping != NULL)
            withdraw_priority(kernel, object);
        task->next_call += call->skip;
        return true;
    }
    if (object->holder != NULL && object->holder->priority < task->priority)
        set_priority(kernel, object->holder, task->priority);
    task->truth.blocks_in_job |= task->truth.released != 0 && !object->model->is_lock;
    kernel_block(kernel, call);
    return false;
}

static bool delay(Kernel *kernel, const KernelCall *call)
{
    Task *task = kernel->running;
    if (task->sleeping != NULL)
        return true;
    const int64_t ticks = ticks_in(kernel, call->time);
    task->due_tick += call->kind == CALL_DELAY_UNTIL ? ticks : 0;
    task->wake_tick = call->kind == CALL_DELAY_UNTIL ? task->due_tick : kernel->tick + ticks;
    if (task->wake_tick <= kernel->tick) {
        /* A vTaskDelayUntil() that comes too late still yields. */
        kernel->must_switch = true;
        return true;
    }
    task->truth.blocks_in_job |= task->truth.released != 0;
    kernel_block(kernel, call);
    return false;
}

static Task *task_of(Kernel *kernel, int program)
{
    Task *task = kernel->tasks;
    while (task->program != &kernel->application->programs[program])
        task++;
    return task;
}

static void stop_task(Kernel *kernel, Task *task, TaskState state)
{
    tracer_task(kernel, task, state == TASK_DELETED ? "delete" : "suspend");
    task->state = state;
    task->truth.blocks_in_job |= task->truth.released != 0;
    kernel->must_switch |= task == kernel->running;
}

/* A periodic task starts afresh, as an application would have it, and makes up for no period. */
static void resume_task(Kernel *kernel, Task *task)
{
    tracer_task(kernel, task, "resume");
    task->due_tick = kernel->tick;
    kernel_make_ready(kernel, task);
}

static void overwrite(Kernel *kernel, Object *mailbox)
{
    try_transfer(kernel, mailbox, false);
    tracer_object(kernel, mailbox, CALL_GIVE);
}

static int64_t work_of(Kernel *kernel, const KernelCall *call)
{
    const int64_t time = call->time + call->growth * kernel->running->job;
    return time - time / 10 + simulator_random(&kernel->random, time / 5 + 1);
}

static bool perform(Kernel *kernel, const KernelCall *call)
{
    Task *task = kernel->running;
    switch (call->kind) {
    case CALL_LOOP:
        truth_end_job(kernel);
        task->job++;
        task->next_call = -1;
        break;
    case CALL_SKIP:
        task->next_call += call->skip;
        break;
    case CALL_WORK:
        task->work_left = work_of(kernel, call);
        break;
    case CALL_DELAY:
    case CALL_DELAY_UNTIL:
        return delay(kernel, call);
    case CALL_TAKE:
    case CALL_GIVE:
        return take_or_give(kernel, call);
    case CALL_OVERWRITE:
        overwrite(kernel, &kernel->objects[call->target]);
        break;
    case CALL_CREATE:
        kernel_create_object(kernel, call->target);
        break;
    case CALL_DELETE:
        delete_object(kernel, &kernel->objects[call->target]);
        break;
    case CALL_CREATE_TASK:
        kernel_create_task(kernel, &kernel->application->programs[call->target]);
        break;
    case CALL_SUSPEND_TASK:
        stop_task(kernel, task_of(kernel, call->target), TASK_SUSPENDED);
        break;
    case CALL_RESUME_TASK:
        resume_task(kernel, task_of(kernel, call->target));
        break;
    case CALL_EXIT:
        truth_end_job(kernel);
        stop_task(kernel, task, TASK_DELETED);
        break;
    case CALL_SUSPEND_SCHEDULER:
        kernel->is_scheduler_suspended = true;
        break;
    case CALL_RESUME_SCHEDULER:
        kernel_resume_scheduler(kernel);
        break;
    case CALL_DISABLE_INTERRUPTS:
    case CALL_ENABLE_INTERRUPTS:
        kernel->are_interrupts_off = call->kind == CALL_DISABLE_INTERRUPTS;
        break;
    }
    return true;
}

static bool includes(JobRange jobs, int64_t job)
{
    return job >= jobs.first && (jobs.end == 0 || job < jobs.end) &&
           (jobs.every == 0 || (job - jobs.first) % jobs.every == 0);
}

void kernel_call(Kernel *kernel)
{
    Task *task = kernel->running;
    const KernelCall *call = &task->program->calls[task->next_call];
    if (includes(call->jobs, task->job)) {
        kernel->now += CALL_TIME;
        if (!perform(kernel, call))
            return;
        if (call->kind != CALL_LOOP && call->kind != CALL_EXIT)
            truth_begin_job(kernel, call);
        task->sleeping = NULL;
    }
    task->next_call++;
}
