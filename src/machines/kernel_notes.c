/* What the inference learns from events other than switches. */
#include <inttypes.h>

#include "machines/freertos.h"

void switches_note_creation(Builder *builder, Actor *task)
{
    KernelTask *state = kernel_task_of(builder, task);
    if (state->presence != STATE_NONE)
        return;
    state->cadence.has_anchor = true;
    /* Before the scheduler starts, nothing keeps a task from running. */
    if (!builder->kernel->has_started || task->entity->idle)
        return;
    kernel_set_presence(builder, task, STATE_NEW);
    kernel_begin_absence(builder, state, NULL);
    state->phase = PHASE_ASLEEP;
    state->woken = builder->now;
}

void switches_follow_flags(Builder *builder, Actor *task)
{
    KernelTask *state = task->kernel_task;
    if (state == NULL || state->presence == STATE_NONE || task->resident->state == STATE_RUNNING)
        return;
    if (task->is_deleted || task->is_suspended) {
        if (state->phase == PHASE_RUNNING)
            kernel_depart_from_isr(builder, task);
        kernel_stop_task(builder, task);
        state->phase = task->is_deleted ? PHASE_UNSEEN : state->phase;
        if (task->is_deleted || state->presence != STATE_NEW)
            kernel_set_presence(builder, task,
                                task->is_deleted ? STATE_NONE : STATE_TASK_SUSPENDED);
    } else if (state->presence == STATE_TASK_SUSPENDED) {
        kernel_set_presence(builder, task, STATE_PRESENT);
        kernel_begin_absence(builder, state, state->departure.core);
        state->phase = task->entity->idle ? PHASE_UNSEEN : PHASE_ASLEEP;
        state->woken = builder->now;
    }
}

void switches_set_priority(Builder *builder, Actor *task, int64_t level, Actor *lender)
{
    const Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    if (lender != NULL && lender != task && lender->kernel_task != NULL &&
        lender->resident->state == STATE_RUNNING) {
        switches_note_act(builder, lender, (Act){0});
        lender->kernel_task->lent_to = task;
    }
    if (state != NULL && state->phase >= PHASE_DEPARTED && !state->is_returning) {
        state->departure.absence = kernel_absence(kernel, task, builder->now);
        state->departure.since = builder->now;
        state->departure.since_switch = kernel->switches;
    }
    task->level = level;
    if (state == NULL)
        return;
    state->reprioritised = builder->now;
    if (task->last_core != NULL && task->last_core->kernel_core != NULL &&
        task->last_core->kernel_core->occupant == task)
        kernel_set_occupant(builder->kernel, task->last_core->kernel_core, task);
}

bool switches_note_act(Builder *builder, Actor *task, Act act)
{
    KernelTask *state = task != NULL ? task->kernel_task : NULL;
    kernel_tend_when_due(builder);
    if (state == NULL || task->resident->state != STATE_RUNNING)
        return false;
    const bool had_waited = state->is_returning && kernel_decide_return(builder, task, act);
    state->acted = builder->now;
    state->lent_to = NULL;
    if (act.object == NULL)
        return false;
    const bool takes_lock = act.operation == OPERATION_TAKE &&
                            act.object->entity->kind == KIND_SEMAPHORE &&
                            !act.object->entity->is_signalling;
    kernel_note_habit(state, takes_lock ? act.object : NULL);
    state->last_act = 2 * act.object->id +
                      (act.operation == OPERATION_TAKE || act.operation == OPERATION_RECEIVE);
    return had_waited;
}

static bool has_idled_since(const Kernel *kernel, Time time)
{
    return kernel->cores.count == 0 || kernel->level_cores[0] != 0 ||
           ((kernel->levels_used & 1) && kernel->level_left[0] >= time);
}

InstantKind switches_note_tick(Builder *builder, Actor *tick, int64_t written)
{
    Kernel *kernel = builder->kernel;
    const Time previous = kernel->clock.arrived;
    const int64_t step = tick_clock_note(&kernel->clock, builder->now, written);
    kernel_update_allowance(kernel);
    /* Only a tickless sleep makes the count leap. */
    if (UNLIKELY(step > 1) && !has_idled_since(kernel, previous)) {
        losses_report(builder, tick, previous,
                      "the tick count leaps by %" PRId64 " while tasks run", step);
        machine_mark_unknown(builder, tick, previous);
    }

    return step == 0 ? INSTANT_REPEATED_TICK : step > 1 ? INSTANT_LEAPING_TICK : INSTANT_PLAIN;
}

void switches_handle_isr(Builder *builder, Binding *binding, Event *event, Name *source)
{
    const Kernel *kernel = builder->kernel;
    kernel_tend_when_due(builder);
    for (size_t i = 0; i < kernel->cores.count; i++) {
        const Live *occupant = kernel->cores.items[i]->actor->members.newest;
        if (occupant != NULL && occupant->actor->kernel_task != NULL)
            kernel_decide_departure(builder, occupant->actor, true);
    }
    process_handle(builder, binding, event, source);
}
