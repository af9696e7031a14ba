#include "machines/switches.h"

#include "machines/freertos.h"
#include "machines/job_transition.h"

enum { REACTION_ONE_IN = 16, MEAN_OF_LAST = 16, SWITCHES_PER_LOSS = 50 };

COLD void kernel_meet_task(Builder *builder, Actor *task)
{
    KernelTask *state = task->kernel_task = arena_alloc(&builder->scratch, sizeof *state);
    state->recorded = state->reprioritised = state->acted = state->departure.time = TIME_MIN;
    state->woken = TIME_UNKNOWN;
    instance_pool_add(builder, task, 0, NAME_NONE);
    VECTOR_PUSH(&builder->kernel->tasks, task);
}

COLD static void meet_core(Builder *builder, Actor *core)
{
    Kernel *kernel = builder->kernel;
    core->kernel_core = arena_alloc(&builder->scratch, sizeof *core->kernel_core);
    core->kernel_core->bit = kernel->cores.count < 64 ? UINT64_C(1) << kernel->cores.count : 0;
    core->kernel_core->emptied = TIME_UNKNOWN;
    core->kernel_core->occupant_level = INT64_MAX;
    core->kernel_core->actor = core;
    VECTOR_PUSH(&kernel->cores, core->kernel_core);
}

static KernelCore *history_of(Builder *builder, Actor *core)
{
    if (UNLIKELY(core->kernel_core == NULL))
        meet_core(builder, core);
    return core->kernel_core;
}

void kernel_set_presence(Builder *builder, Actor *task, State to)
{
    const State from = task->kernel_task->presence;
    task->kernel_task->presence = to;
    if (UNLIKELY(from != to))
        machine_record(builder, task, TRACK_PRESENCE, (Change){.from = from, .to = to});
}

static void add_to_mean(double *mean, Time value)
{
    *mean = *mean > 0 ? *mean + (value - *mean) / MEAN_OF_LAST : value;
}

static bool leaves_at_tick(Kernel *kernel, const KernelTask *task, Time now)
{
    const Time since_tick = times_between(kernel->clock.arrived, now);
    if (since_tick > kernel->clock.period / 4 && kernel->clock.period > 0)
        return false;
    if (since_tick <= kernel->clock.period / REACTION_ONE_IN && kernel->clock.number > 0 &&
        MAX(task->acted, task->returned) < kernel->clock.arrived) {
        add_to_mean(&kernel->reaction, since_tick);
        kernel_update_allowance(kernel);
    }
    return kernel_follows_tick(kernel, now);
}

/* Returns the departure's open entry. That has no change if the core has another occupant. */
static uint64_t leave_core(Builder *builder, Live *job, Actor *core, bool is_implied)
{
    JournalEntry entry = {
        .change = {.time = builder->now, .ordinal = builder->ordinal, .peer = job->actor->id},
        .party = job->actor,
        .is_open = true};
    instance_pool_unlink(job);
    if (LIKELY(core != NULL && core->members.newest == NULL)) {
        entry.change.from = core->state;
        entry.actor = core;
        entry.listing = builder->is_skipping ? LISTING_NONE
                        : is_implied         ? LISTING_IMPLIED
                                             : LISTING_WRITTEN;
        core->last_leaver = job->actor;
        core->state = STATE_NONE;
    } else if (core != NULL) {
        job_transition_leave(builder, core, job, false);
    }
    return journal_add(builder->journal, entry);
}

static void decide_at_once(Builder *builder, Actor *task)
{
    KernelTask *state = task->kernel_task;
    if (task->is_deleted || task->is_suspended) {
        kernel_decide_asleep(builder, task, task->is_deleted ? ENDING_DELETED : ENDING_SUSPENDED);
        kernel_set_presence(builder, task, task->is_deleted ? STATE_NONE : STATE_TASK_SUSPENDED);
        state->phase = task->is_deleted ? PHASE_UNSEEN : PHASE_ASLEEP;
    } else if (task->entity->idle) {
        kernel_decide_asleep(builder, task, ENDING_BLOCKED);
        state->phase = PHASE_UNSEEN;
    } else {
        Actor *lock = kernel_guess_lock(builder, task, true);
        if (lock != NULL)
            kernel_decide_waiting(builder, task, lock);
    }
}

static void depart(Builder *builder, Actor *task, bool is_implied)
{
    Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    Live *job = task->resident;
    Actor *core = job->job.core;
    if (state->is_returning)
        kernel_decide_return(builder, task, (Act){0});
    const bool is_at_tick = leaves_at_tick(kernel, state, builder->now);
    kernel_begin_absence(builder, state, core);
    if (state->cadence.period > 0)
        kernel_note_due_jobs(builder, task, kernel->clock.number, builder->now);
    state->departure.follows_tick = is_at_tick && state->acted < kernel->clock.arrived;
    state->phase = PHASE_DEPARTED;
    job->state = STATE_READY;
    if (LIKELY(core != NULL)) {
        KernelCore *history = core->kernel_core;
        history->departed = task;
        history->emptied = builder->now;
        history->emptied_at_tick = is_at_tick;
        if (LIKELY(history->occupant == task))
            kernel_note_run(kernel, history, builder->now);
    }
    state->departure.entry = leave_core(builder, job, core, is_implied);
    state->departure.may_wait = kernel->held_locks.count > 0;
    if (task->is_deleted || task->is_suspended || task->entity->idle || state->lent_to != NULL)
        decide_at_once(builder, task);
    if (UNLIKELY(task->name->runs.count > 0))
        runnable_follow_job(builder, job);
}

static void note_successor(Builder *builder, KernelCore *history, const Actor *next)
{
    Actor *task = history->departed;
    Departure *departure = &task->kernel_task->departure;
    const int64_t level = next->entity->idle ? 0 : next->level;
    history->departed = NULL;
    if (UNLIKELY(builder->kernel->clock.period == 0)) {
        add_to_mean(&builder->kernel->switch_gap, times_between(history->emptied, builder->now));
        kernel_update_allowance(builder->kernel);
    }
    if (departure->core == NULL || departure->core->kernel_core != history)
        return;
    departure->next = next;
    departure->is_ranked = task->level >= 0 && level >= 0;
    departure->next_order = departure->is_ranked ? COMPARE(level, task->level) : 0;
    /* This would be concluded later too, but until then it would hold up the journal. */
    if (departure->next_order < 0 && !departure->may_wait &&
        task->kernel_task->phase == PHASE_DEPARTED && !task->kernel_task->is_returning &&
        task->kernel_task->lent_to == NULL)
        kernel_decide_asleep(builder, task, ENDING_BLOCKED);
}

static void enter_core(Builder *builder, Live *job, Actor *core)
{
    Actor *task = job->actor;
    task->kernel_task->cores_seen |= core->kernel_core->bit;
    task->kernel_task->displaced_at_tick =
        core->kernel_core->emptied_at_tick ? core->last_leaver : NULL;
    if (task->last_core != core && task->last_core != NULL)
        task->kernel_task->return_marks = MARK_MIGRATED;
    task->last_core = core;
    kernel_set_occupant(builder->kernel, core->kernel_core, task);
    if (UNLIKELY(core->members.newest != NULL)) {
        job_transition_enter(builder, core, job);
        return;
    }
    instance_pool_link(&core->members, job);
    core->state = task->entity->idle ? STATE_IDLE : STATE_BUSY;
    core->has_history = true;
    journal_add(builder->journal, (JournalEntry){.change = {.time = builder->now,
                                                            .peer = task->id,
                                                            .to = core->state,
                                                            .marks = MARK_BEGUN},
                                                 .actor = core});
}

/* An ISR has made it ready, and then the scheduler has run. */
COLD void kernel_depart_from_isr(Builder *builder, Actor *task)
{
    const Actor *core = task->resident->job.core;
    if (core != NULL && core->kernel_core != NULL && core->kernel_core->occupant == task)
        kernel_note_run(builder->kernel, core->kernel_core, builder->now);
    instance_pool_unlink(task->resident);
    kernel_begin_absence(builder, task->kernel_task, task->resident->job.core);
    task->kernel_task->phase = PHASE_READY;
    task->kernel_task->recorded = builder->now;
}

/* Some tracers write none. With one that does, a missing one is a loss. */
static bool writes_switch_outs(const Kernel *kernel)
{
    return (kernel->displacements + 1) * SWITCHES_PER_LOSS <= kernel->switches;
}

COLD static void displace(Builder *builder, Actor *task)
{
    Kernel *kernel = builder->kernel;
    const Time since = task->kernel_task->returned;
    Actor *core = task->resident->job.core;
    if (writes_switch_outs(kernel) && core != NULL && since < builder->now) {
        losses_report(builder, task, since, "%s is not switched out of %s",
                      actors_text(builder, task), actors_text(builder, core));
        machine_mark_unknown(builder, core, since);
        machine_mark_unknown(builder, task, since);
    }
    kernel->displacements++;
    depart(builder, task, true);
}

COLD static void clear_the_way(Builder *builder, Actor *task, const Actor *core)
{
    Live *holder = core != NULL ? core->members.newest : NULL;
    if (holder != NULL && holder->actor->kernel_task != NULL)
        displace(builder, holder->actor);
    if (task->resident->state == STATE_RUNNING)
        displace(builder, task);
    else if (task->kernel_task->phase == PHASE_RUNNING)
        kernel_depart_from_isr(builder, task);
}

void switches_in(Builder *builder, Actor *task, Actor *core)
{
    Kernel *kernel = builder->kernel;
    KernelTask *state = kernel_task_of(builder, task);
    Live *job = task->resident;
    KernelCore *history = LIKELY(core != NULL) ? history_of(builder, core) : NULL;
    if (UNLIKELY(job->state == STATE_RUNNING && job->job.core == core) &&
        (state->returned == builder->now || !writes_switch_outs(kernel)))
        return;
    kernel_tend_when_due(builder);
    if (UNLIKELY(job->state == STATE_RUNNING || state->phase == PHASE_RUNNING ||
                 (core != NULL && core->members.newest != NULL)))
        clear_the_way(builder, task, core);
    if (history != NULL && history->departed != NULL)
        note_successor(builder, history, task);
    const bool follows_itself = state->departure.next == task;
    if (state->phase != PHASE_UNSEEN && !follows_itself)
        state->departure.absence = kernel_absence(kernel, task, builder->now);
    if (UNLIKELY(state->presence != STATE_PRESENT)) {
        state->cadence.anchor = state->cadence.has_anchor && task->last_core == NULL
                                    ? kernel->clock.number
                                    : state->cadence.anchor;
        task->is_deleted = task->is_suspended = false;
        kernel->has_started = true;
        kernel_set_presence(builder, task, STATE_PRESENT);
    }
    /* While the lock is still held, only a timeout can have ended the wait. */
    if (UNLIKELY(state->awaited != NULL) && state->awaited->members.count > 0 &&
        state->awaited->kernel_object->is_mutex)
        kernel_end_wait(builder, task);
    state->is_returning = true;
    state->returned = builder->now;
    state->returned_tick = kernel->clock.number;
    state->returned_level = task->level;
    state->returned_switch = ++kernel->switches;
    state->return_marks = 0;
    job->state = STATE_RUNNING;
    job->job.core = core;
    if (LIKELY(core != NULL))
        enter_core(builder, job, core);
    const bool stays = follows_itself && state->phase == PHASE_DEPARTED;
    if (stays && state->cadence.period == 0 && state->lent_to == NULL &&
        state->departure.core == core)
        kernel_decide_yield(builder, task);
    else if (stays || state->phase == PHASE_UNSEEN)
        kernel_decide_return(builder, task, (Act){0});
    if (UNLIKELY(task->name->runs.count > 0))
        runnable_follow_job(builder, job);
}

/* The task ran, though no line put it on the core. */
COLD static void note_lost_switch_in(Builder *builder, Actor *task, Actor *core)
{
    KernelCore *history = history_of(builder, core);
    KernelTask *state = task->kernel_task;
    Actor *occupant = core->members.newest != NULL ? core->members.newest->actor : NULL;
    /* Some tracers write a switch-out after the switch-in that follows it. */
    if (occupant != NULL && (occupant->kernel_task == NULL || state->departure.next == occupant))
        return;
    const Time certain = occupant != NULL ? occupant->kernel_task->returned : history->emptied;
    const Time since = MAX(certain, state->departure.time);
    if (certain == TIME_UNKNOWN || since >= builder->now)
        return;
    losses_report(builder, task, since, "%s is switched out of %s, but was not switched in",
                  actors_text(builder, task), actors_text(builder, core));
    machine_mark_unknown(builder, core, since);
    machine_mark_unknown(builder, task, since);
    if (occupant != NULL) {
        machine_mark_unknown(builder, occupant, certain);
        depart(builder, occupant, true);
    }
    history->emptied = builder->now;
    history->departed = NULL;
    kernel_stop_task(builder, task);
    kernel_begin_absence(builder, state, core);
    /* Why it leaves now cannot be told, so its next run is no whole job. */
    state->phase = PHASE_UNSEEN;
}

COLD static void leave_unseen(Builder *builder, Actor *task, Actor *core)
{
    KernelTask *state = task->kernel_task;
    if (state->phase == PHASE_RUNNING) {
        kernel_depart_from_isr(builder, task);
        return;
    }
    if (core != NULL)
        note_lost_switch_in(builder, task, core);
    if (state->presence != STATE_NONE && state->presence != STATE_NEW)
        return;
    if (core != NULL && builder->now > builder->trace->from)
        process_meet_core(builder, core);
    if (task->is_deleted)
        return;
    /* Whether it has blocked is not known, so its next run is no whole job. */
    state->phase = PHASE_UNSEEN;
    kernel_set_presence(builder, task, task->is_suspended ? STATE_TASK_SUSPENDED : STATE_PRESENT);
}

void switches_out(Builder *builder, Actor *task, Actor *core)
{
    kernel_task_of(builder, task);
    if (LIKELY(task->resident->state == STATE_RUNNING))
        depart(builder, task, false);
    else
        leave_unseen(builder, task, core);
}

void switches_carry(Builder *builder, Actor *task, Actor *core, bool is_ready)
{
    KernelTask *state = kernel_task_of(builder, task);
    if (state->presence != STATE_NONE)
        return;
    kernel_set_presence(builder, task, task->is_suspended ? STATE_TASK_SUSPENDED : STATE_PRESENT);
    kernel_begin_absence(builder, state, core);
    state->recorded = builder->now;
    state->cores_seen |= core != NULL ? history_of(builder, core)->bit : 0;
    state->phase = task->entity->idle ? PHASE_UNSEEN : is_ready ? PHASE_READY : PHASE_ASLEEP;
    if (state->phase == PHASE_READY)
        machine_record(builder, task, TRACK_STATES,
                       (Change){.peer = core != NULL ? core->id : ENTITY_NONE, .to = STATE_READY});
}
