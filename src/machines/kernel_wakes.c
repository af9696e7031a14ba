/* Decides when a task woke, and records that as an activation. */
#include "machines/kernel.h"

void kernel_note_due_jobs(Builder *builder, Actor *task, int64_t tick, Time until)
{
    const Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    const Cadence *cadence = &state->cadence;
    while (state->due_count < KERNEL_MOST_DUE_JOBS && cadence->period > 0) {
        const int64_t waiting = state->due_count;
        bool exact = false;
        if (cadence->due.first + waiting * cadence->period > tick)
            return;
        const int64_t due = cadence_due(cadence, &exact) + waiting * cadence->period;
        if (due > tick)
            return;
        const Time time = tick_clock_time(&kernel->clock, due);
        if (time > until && until < state->returned)
            return;
        state->due_entries[state->due_count++] =
            kernel_hold_back(builder, task,
                             &(Change){.time = MIN(time, until),
                                       .instance = kernel_instance(state->queued + waiting + 1),
                                       .peer = kernel_id_of(state->departure.core),
                                       .to = STATE_ACTIVE,
                                       .marks = MARK_BEGUN | (exact ? 0 : MARK_UNDATED)},
                             true);
    }
}

void kernel_void_due_jobs(KernelTask *task)
{
    while (task->due_count > 0)
        journal_void(&task->journal, task->due_entries[--task->due_count]);
}

/* The earliest moment of a wake: a tick, if that is what ended the run of a lower priority. */
Time kernel_earliest_wake(const Kernel *kernel, const KernelTask *task, int64_t tick)
{
    const Absence *absence = &task->departure.absence;
    const Time first =
        absence->first_tick <= tick
            ? MIN(tick_clock_time(&kernel->clock, absence->first_tick), absence->bound)
            : absence->bound;
    return MAX(first, task->recorded);
}

/* Returns the number of its entry, if it is left open. */
static uint64_t activate(Builder *builder, Actor *task, Time time, bool exact, bool is_open)
{
    const Change change = {.time = time,
                           .instance = INSTANCE_NONE,
                           .peer = kernel_id_of(task->kernel_task->departure.core),
                           .to = STATE_ACTIVE,
                           .marks = MARK_BEGUN | (exact ? 0 : MARK_UNDATED)};
    if (!task->entity->has_activations)
        task->entity->has_activations = true;
    if (is_open)
        return kernel_hold_back(builder, task, &change, true);
    kernel_record(builder, task, change);
    return 0;
}

static bool activate_when_due(Builder *builder, Actor *task, TickRange ticks, Time latest)
{
    const Kernel *kernel = builder->kernel;
    Cadence *cadence = &task->kernel_task->cadence;
    bool exact = false;
    if (!cadence_fits(cadence, ticks))
        return false;
    const Time due = tick_clock_time(&kernel->clock, cadence_due(cadence, &exact));
    const bool is_tight = times_between(due, latest) <= 2 * kernel->allowance;
    cadence->is_proved |= is_tight;
    activate(builder, task, MIN(due, latest), exact || is_tight, false);
    cadence_advance(cadence);
    return true;
}

void kernel_place_wake(Builder *builder, Actor *task, Cue cue)
{
    const Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    Cadence *cadence = &state->cadence;
    const TickRange ticks = {state->departure.absence.first_tick, state->returned_tick};
    const Time slack = 2 * kernel->allowance;
    const bool was_resumed = state->woken >= times_add(state->departure.absence.bound, -slack);
    if (!was_resumed && activate_when_due(builder, task, ticks, state->returned))
        return;
    const Time cause = cue.time != TIME_UNKNOWN && !cue.is_lock ? cue.time
                       : was_resumed                            ? state->woken
                                                                : TIME_UNKNOWN;
    if (cause != TIME_UNKNOWN || ticks.first > ticks.last || cadence->period > 0)
        cadence_miss(cadence, &state->journal, &kernel->clock);
    if (cause != TIME_UNKNOWN) {
        activate(builder, task, cause, true, false);
        return;
    }
    const TimeRange possible = {state->recorded, state->returned};
    const Time earliest = MIN(kernel_earliest_wake(kernel, state, ticks.last), state->returned);
    const bool is_tight = times_between(earliest, state->returned) <= slack;
    const bool learns = ticks.first <= ticks.last && cadence->period == 0;
    const bool is_open = learns && !is_tight;
    const uint64_t entry = activate(builder, task, earliest, is_tight, is_open);
    if (learns) {
        /* The activation may yet move up to the return, so nothing may come between. */
        state->recorded = state->returned;
        cadence_learn(cadence, &state->journal, &kernel->clock,
                      (BoundedWake){ticks, possible, entry, is_tight});
    }
}

void kernel_decide_last_wake(Builder *builder, Actor *task)
{
    Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    if (task->is_suspended || task->is_deleted || task->entity->idle ||
        (state->phase != PHASE_ASLEEP && state->phase != PHASE_READY))
        return;
    state->departure.absence = kernel_absence(kernel, task, builder->now);
    state->returned = builder->now;
    kernel_correct_readiness(builder, task);
    if (state->phase != PHASE_ASLEEP)
        return;
    const Absence *absence = &state->departure.absence;
    const Time cause =
        state->woken >= absence->bound ? state->woken
        : state->last_cue != NULL
            ? kernel_find_cue(kernel, state, (Act){state->last_cue, OPERATION_RECEIVE}).time
            : TIME_UNKNOWN;
    /* One that has already let a wake pass is not starved, but has stopped. */
    if (cause != TIME_UNKNOWN)
        activate(builder, task, cause, true, false);
    else if (state->cadence.due.last >= absence->first_tick)
        activate_when_due(builder, task, (TickRange){absence->first_tick, kernel->clock.number},
                          builder->now);
}
