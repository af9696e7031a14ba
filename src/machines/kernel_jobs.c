/* Decides why a task left its core, and records that as jobs. */
#include <string.h>

#include "machines/kernel.h"

/* A job that yields this often without being late is polling, and its yields end no job. */
enum { POLLING_YIELDS = 2 };
enum { BRISK_TICKS = 2 };
/* The votes on a pair of tasks are kept as a distance from this. */
static const uint64_t NO_VOTES = UINT64_C(1) << 62;
enum { MOST_VOTED_PAIRS = 1 << 16, MOST_DOUBTED_CUES = 8 };

uint64_t kernel_hold_back(Builder *builder, Actor *task, const Change *change, bool is_open)
{
    KernelTask *state = task->kernel_task;
    JournalEntry entry = {.change = *change, .actor = task, .is_open = is_open};
    state->recorded = entry.change.time = MAX(change->time, state->recorded);
    const uint64_t number = journal_add(&state->journal, entry);
    if (state->held_back_since == 0) {
        state->held_back_since = journal_latest(builder->journal) + 1;
        VECTOR_PUSH(&builder->kernel->held_back, task);
    }
    if (!state->journal.entries.items[state->journal.first].is_open) {
        journal_drain(builder, &state->journal);
        state->held_back_since = journal_latest(builder->journal) + 1;
    }
    return number;
}

/* A change of the task's present job, at the core that it last had. */
static ALWAYS_INLINE void record(Builder *builder, Actor *task, Time time, State from, State to,
                                 unsigned marks)
{
    const KernelTask *state = task->kernel_task;
    const Actor *place = to == STATE_RUNNING   ? task->resident->job.core
                         : to == STATE_WAITING ? state->awaited
                                               : state->departure.core;
    kernel_record(builder, task,
                  (Change){.time = time,
                           .instance = kernel_instance(state->queued),
                           .ordinal = state->departure.ordinal,
                           .peer = kernel_id_of(place),
                           .from = from,
                           .to = to,
                           .marks = marks});
}

static void close_departure(const Builder *builder, KernelTask *task, unsigned core_marks,
                            Phase phase)
{
    JournalEntry *entry = journal_at(builder->journal, task->departure.entry);
    entry->change.marks = core_marks;
    entry->party = phase == PHASE_WAITING ? task->awaited : NULL;
    entry->is_open = false;
    task->phase = phase;
}

void kernel_decide_ready(Builder *builder, Actor *task, unsigned marks)
{
    KernelTask *state = task->kernel_task;
    /*
     * It counts as a preemption only if another task follows, and if the core's list has a change
     * to mark. A core that several tasks are on at once has none.
     */
    if ((journal_at(builder->journal, state->departure.entry)->actor == NULL ||
         state->departure.next == NULL) &&
        marks == MARK_PREEMPTED)
        marks = MARK_UNDATED;
    record(builder, task, state->departure.time, STATE_RUNNING, STATE_READY, marks);
    close_departure(builder, state, marks & MARK_PREEMPTED, PHASE_READY);
}

void kernel_decide_waiting(Builder *builder, Actor *task, Actor *lock)
{
    KernelTask *state = task->kernel_task;
    const NameId user = task->name->id;

    if (lock != NULL && state->departure.may_wait &&
        instance_pool_find(builder, lock, INSTANCE_NONE, user) == NULL &&
        lock->kernel_object->held_since <= state->departure.time) {
        state->awaited = lock;
        instance_pool_add(builder, lock, INSTANCE_NONE, user)->state = STATE_WAITING;
    }
    record(builder, task, state->departure.time, STATE_RUNNING, STATE_WAITING, 0);
    close_departure(builder, state, 0, PHASE_WAITING);
}

void kernel_end_wait(Builder *builder, Actor *task)
{
    Actor *lock = task->kernel_task->awaited;
    const Live *wait =
        lock != NULL ? instance_pool_find(builder, lock, INSTANCE_NONE, task->name->id) : NULL;
    if (wait != NULL && wait->state == STATE_WAITING)
        resource_set_user(builder, lock, task->name->id, INSTANCE_NONE, STATE_NONE);
    task->kernel_task->awaited = NULL;
}

static void end_job(Builder *builder, Actor *task, Time time, State from, Ending ending)
{
    KernelTask *state = task->kernel_task;
    record(builder, task, time, from, STATE_NONE, ending);
    kernel_note_habit(state, NULL);
    state->last_act = state->yields = 0;
    if (ending != ENDING_LATE) {
        kernel_void_due_jobs(state);
        state->queued = 0;
    }
}

void kernel_decide_asleep(Builder *builder, Actor *task, Ending ending)
{
    KernelTask *state = task->kernel_task;
    end_job(builder, task, state->departure.time, STATE_RUNNING, ending);
    close_departure(builder, state, 0, PHASE_ASLEEP);
}

/* Whether the trace gives no reason for the departure but that the task chose to leave. */
static bool left_of_itself(const Departure *departure)
{
    return departure->is_ranked && departure->next_order == 0 && !departure->follows_tick;
}

/*
 * Without priorities, ranks are guessed from votes. They are above 0 if the task had mostly blocked
 * when the other followed it, and below 0 if the other mostly preempted it.
 */
static int votes_on(const Kernel *kernel, const Actor *task, const Actor *other)
{
    const uint64_t votes =
        other != NULL ? map_get(&kernel->votes, (MapKey){task->id, other->id}) : 0;
    return votes != 0 ? COMPARE(votes, NO_VOTES) : 0;
}

static void vote(Kernel *kernel, const Actor *task, const Actor *other, bool has_blocked)
{
    const MapKey pair = {task->id, other->id};
    const uint64_t known = map_get(&kernel->votes, pair);
    const uint64_t votes = known != 0 ? known : NO_VOTES;
    if (known != 0 || kernel->votes.count < MOST_VOTED_PAIRS)
        map_put(&kernel->votes, pair, has_blocked ? votes + 1 : votes - 1);
}

static bool has_blocked_unranked(Kernel *kernel, const Actor *task, bool is_cued)
{
    const KernelTask *state = task->kernel_task;
    const Departure *departure = &state->departure;
    const Actor *displaced = state->displaced_at_tick;
    const bool is_due = state->cadence.period > BRISK_TICKS && state->due_count == 0 &&
                        state->cadence.due.first <= state->returned_tick;
    /* Only a task that has just woken takes the core from a lower one at a tick. */
    const bool has_preempted = displaced != NULL && votes_on(kernel, task, displaced) >= 0 &&
                               (!departure->follows_tick || is_due);
    const bool is_proved = departure->absence.was_blocked || is_cued || has_preempted;
    const bool is_usual =
        votes_on(kernel, task, departure->next) > 0 && (!departure->follows_tick || is_due);
    if (departure->next != NULL && !(is_proved && departure->follows_tick))
        vote(kernel, task, departure->next, is_proved);
    return is_proved || is_usual;
}

/*
 * vTaskDelayUntil() only yields when its time has passed, and the next job begins at once. A task
 * that sleeps for a tick or two passes its next due tick often, and blocks all the same.
 */
static bool is_late_job(const KernelTask *task, bool is_own_successor)
{
    const bool is_brisk = task->cadence.period <= BRISK_TICKS;
    if (task->due_count == 0 || task->yields >= POLLING_YIELDS)
        return false;
    return is_own_successor ? !task->departure.follows_tick && !(is_brisk && task->has_yielded)
                            : left_of_itself(&task->departure) && !is_brisk;
}

static bool has_blocked(Kernel *kernel, const Actor *task, Cue cue)
{
    const KernelTask *state = task->kernel_task;
    const Departure *departure = &state->departure;
    const bool is_cued = cue.time != TIME_UNKNOWN;
    if (!departure->is_ranked)
        return has_blocked_unranked(kernel, task, is_cued);
    if (departure->absence.was_blocked || (is_cued && departure->next_order <= 0))
        return true;
    if (!left_of_itself(departure) || is_late_job(state, false))
        return false;
    /* It gave way to an equal. Only a tick can have woken it since, as far as the trace shows. */
    return state->returned_tick > departure->tick &&
           (state->cadence.period > BRISK_TICKS ? state->cadence.due.first <= state->returned_tick
                                                : !state->has_yielded);
}

static void begin_due_job(Builder *builder, Actor *task)
{
    KernelTask *state = task->kernel_task;
    kernel_decide_asleep(builder, task, ENDING_LATE);
    journal_at(&state->journal, state->due_entries[0])->is_open = false;
    memmove(state->due_entries, state->due_entries + 1, --state->due_count * sizeof(uint64_t));
    cadence_advance(&state->cadence);
    state->cadence.is_proved = true;
    state->queued++;
}

static void count_yield(KernelTask *task)
{
    task->yields += !task->departure.follows_tick;
    task->has_yielded |= task->yields >= POLLING_YIELDS;
}

void kernel_decide_yield(Builder *builder, Actor *task)
{
    KernelTask *state = task->kernel_task;
    Change change = {.time = state->departure.time,
                     .instance = kernel_instance(state->queued),
                     .peer = state->departure.core->id,
                     .from = STATE_RUNNING,
                     .to = STATE_READY};
    count_yield(state);
    kernel_record(builder, task, change);
    change.time = state->returned;
    change.from = STATE_READY;
    change.to = STATE_RUNNING;
    kernel_record(builder, task, change);
    close_departure(builder, state, 0, PHASE_RUNNING);
    state->is_returning = false;
}

/* Returns whether the next job had been due already. */
static bool decide_on_return(Builder *builder, Actor *task, Act act, Cue cue)
{
    Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    const bool is_own_successor = state->departure.next == task;
    if (state->lent_to != NULL) {
        const bool takes_lock = act.operation == OPERATION_TAKE && cue.is_lock;
        kernel_decide_waiting(builder, task,
                              takes_lock ? act.object : kernel_guess_lock(builder, task, false));
    } else if (!is_own_successor && has_blocked(kernel, task, cue)) {
        if (cue.time != TIME_UNKNOWN && cue.is_lock)
            kernel_decide_waiting(builder, task, act.object);
        else
            kernel_decide_asleep(builder, task, ENDING_BLOCKED);
    } else if (is_late_job(state, is_own_successor)) {
        begin_due_job(builder, task);
        return true;
    } else {
        if (is_own_successor)
            count_yield(state);
        kernel_decide_ready(builder, task, is_own_successor ? 0 : MARK_PREEMPTED);
    }
    return false;
}

/* It was taken to be ready for want of evidence, which has come since. */
void kernel_correct_readiness(Builder *builder, Actor *task)
{
    KernelTask *state = task->kernel_task;
    if (state->phase == PHASE_READY && state->departure.absence.was_blocked) {
        end_job(builder, task, state->departure.time, STATE_READY, ENDING_BLOCKED);
        state->phase = PHASE_ASLEEP;
    }
}

static void release_waiter(Builder *builder, Actor *task, Act act, Cue cue)
{
    Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    const Time woken =
        MIN(cue.time != TIME_UNKNOWN ? cue.time
                                     : kernel_earliest_wake(kernel, state, state->returned_tick),
            state->returned);
    kernel_note_due_jobs(builder, task, state->returned_tick, woken);
    record(builder, task, woken, STATE_WAITING, STATE_READY, 0);
    if (act.object != state->awaited || act.operation != OPERATION_TAKE)
        kernel_end_wait(builder, task);
    state->awaited = NULL;
}

/* A call that has blocked goes on as soon as the task is back. */
static bool is_prompt(const Kernel *kernel, const KernelTask *task, Time now)
{
    return times_between(task->returned, now) <= 2 * kernel->allowance;
}

/*
 * A reader does not block on a queue that has items. But the count of those is too high after an
 * overwrite or a lost receive, which shows in that send after send seems to wake the reader.
 */
static Cue trusted_cue(const Kernel *kernel, const KernelTask *task, Act act)
{
    Cue cue = kernel_find_cue(kernel, task, act);
    KernelObject *queue = act.object->kernel_object;
    if (act.object->entity->kind != KIND_QUEUE || act.operation != OPERATION_RECEIVE)
        return cue;
    const bool had_items = queue->puts > 0 && act.object->level > queue->puts;
    if (task->departure.absence.was_blocked)
        queue->doubted_cues = had_items && cue.time != TIME_UNKNOWN ? queue->doubted_cues + 1 : 0;
    if (had_items && queue->doubted_cues < MOST_DOUBTED_CUES)
        cue.time = TIME_UNKNOWN;
    return cue;
}

bool kernel_decide_return(Builder *builder, Actor *task, Act act)
{
    Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    if (!is_prompt(kernel, state, builder->now))
        act = (Act){0};
    const Cue cue =
        act.object != NULL ? trusted_cue(kernel, state, act) : (Cue){.time = TIME_UNKNOWN};
    const bool was_due =
        state->phase == PHASE_DEPARTED && decide_on_return(builder, task, act, cue);
    kernel_correct_readiness(builder, task);
    const Phase phase = state->phase;
    const bool is_cued = cue.time != TIME_UNKNOWN && !was_due &&
                         phase == (cue.is_lock ? PHASE_WAITING : PHASE_ASLEEP);
    if (phase == PHASE_WAITING) {
        release_waiter(builder, task, act, cue);
    } else if (phase == PHASE_ASLEEP && !was_due) {
        state->has_slept_holding |= kernel_holds_a_lock(kernel, task);
        state->last_cue = is_cued ? act.object : NULL;
        kernel_place_wake(builder, task, cue);
    }
    if (state->cadence.period > 0)
        kernel_note_due_jobs(builder, task, state->returned_tick, state->returned);
    record(builder, task, state->returned,
           phase == PHASE_UNSEEN   ? STATE_NONE
           : phase == PHASE_ASLEEP ? STATE_ACTIVE
                                   : STATE_READY,
           STATE_RUNNING, state->return_marks | (phase == PHASE_ASLEEP ? MARK_BEGUN : 0));
    state->phase = PHASE_RUNNING;
    state->is_returning = false;
    state->lent_to = NULL;
    state->woken = TIME_UNKNOWN;
    return is_cued;
}

void kernel_decide_departure(Builder *builder, Actor *task, bool is_forced)
{
    Kernel *kernel = builder->kernel;
    KernelTask *state = task->kernel_task;
    const Departure *departure = &state->departure;
    if (state->is_returning) {
        if (is_forced || !is_prompt(kernel, state, builder->now))
            kernel_decide_return(builder, task, (Act){0});
        return;
    }
    if (state->phase != PHASE_DEPARTED)
        return;
    const Absence absence = kernel_absence(kernel, task, builder->now);
    const bool is_asleep = state->lent_to == NULL && absence.was_blocked &&
                           (!departure->may_wait || !kernel_may_wait(kernel, task, absence.bound));
    if (!is_asleep && !is_forced)
        return;
    const bool has_blocked = absence.was_blocked ||
                             (left_of_itself(departure) && !state->has_yielded) ||
                             (!departure->is_ranked && !departure->follows_tick &&
                              votes_on(kernel, task, departure->next) > 0);
    Actor *lock = !is_asleep && has_blocked ? kernel_guess_lock(builder, task, false) : NULL;
    if (state->lent_to != NULL)
        kernel_decide_waiting(builder, task, kernel_guess_lock(builder, task, false));
    else if (lock != NULL)
        kernel_decide_waiting(builder, task, lock);
    else if (has_blocked)
        kernel_decide_asleep(builder, task, ENDING_BLOCKED);
    else
        kernel_decide_ready(builder, task, MARK_PREEMPTED);
}

void kernel_stop_task(Builder *builder, Actor *task)
{
    KernelTask *state = task->kernel_task;
    kernel_decide_departure(builder, task, true);
    kernel_end_wait(builder, task);
    if (state->phase == PHASE_READY || state->phase == PHASE_WAITING) {
        end_job(builder, task, builder->now,
                state->phase == PHASE_READY ? STATE_READY : STATE_WAITING, ENDING_BLOCKED);
        state->phase = PHASE_ASLEEP;
    }
    state->lent_to = NULL;
}
