/* FreeRTOS mutexes and semaphores. A semaphore is a lock until its use shows it to be a signal. */
#include "index/track_cursor.h"
#include "machines/freertos.h"
#include "machines/recording.h"
#include "machines/window.h"

enum { TAKES_PER_LOSS = 20, TAKES_OF_A_LOCK = 20 };

/* Gives are taken in their order. False for a take of none: an ISR's give is not traced. */
static bool signal_change(Actor *object, bool is_give, NameId task, Change *change)
{
    if (!is_give && object->served == object->queued)
        return false;
    *change = is_give ? (Change){.instance = object->queued++, .peer = task, .to = STATE_USED}
                      : (Change){.instance = object->served++,
                                 .peer = task,
                                 .from = STATE_USED,
                                 .marks = MARK_BEGUN};
    return true;
}

static bool holds(Builder *builder, const Actor *object, NameId task)
{
    const Live *user = instance_pool_find(builder, object, INSTANCE_NONE, task);
    return user != NULL && user->state == STATE_HOLDING;
}

/* A give that the track of holds will not show is kept, in case the lock turns out a signal. */
static void keep_early(Builder *builder, Actor *object, bool is_give, NameId task)
{
    Change change;
    if (!signal_change(object, is_give, task, &change))
        return;
    change.time = builder->now;
    if (is_give)
        VECTOR_PUSH(&object->early_gives, change);
    else
        memmove(object->early_gives.items, object->early_gives.items + 1,
                --object->early_gives.count * sizeof change);
}

/* Keeps the kernel's list of the locks that are held. */
static void list_if_held(Kernel *kernel, Actor *object)
{
    KernelObject *state = object->kernel_object;
    const bool is_held = object->members.count > 0 && state->is_proved_lock;
    if (is_held && state->held_number == 0) {
        VECTOR_PUSH(&kernel->held_locks, object);
        state->held_number = kernel->held_locks.count;
    } else if (!is_held && state->held_number != 0) {
        Actor *moved = kernel->held_locks.items[--kernel->held_locks.count];
        kernel->held_locks.items[state->held_number - 1] = moved;
        moved->kernel_object->held_number = state->held_number;
        state->held_number = 0;
    }
}

static void set_holder(Builder *builder, Actor *object, NameId task, State to)
{
    Kernel *kernel = builder->kernel;
    if (UNLIKELY(builder->before_window) && (to == STATE_NONE || !holds(builder, object, task)))
        keep_early(builder, object, to == STATE_NONE, task);
    /* The task's departure is still open in the journal, and a wait there would overlap this hold.
     */
    const Actor *holder = freertos_task_named(builder, task);
    if (holder != NULL && holder->kernel_task != NULL &&
        holder->kernel_task->phase == PHASE_DEPARTED)
        holder->kernel_task->departure.may_wait = false;
    resource_set_user(builder, object, task, INSTANCE_NONE, to);
    if (to == STATE_NONE)
        kernel->releases[kernel->release_count++ % KERNEL_RELEASES] =
            (TimeRange){object->kernel_object->held_since, builder->now};
    list_if_held(kernel, object);
}

static void drop_holders(Builder *builder, Actor *object)
{
    while (object->members.count > 0)
        set_holder(builder, object, object->members.newest->peer, STATE_NONE);
}

/* What was recorded as holds is read again as takes and gives. */
static Track *read_as_signal(Builder *builder, Actor *object, TrackCursor *users)
{
    Track *track = recording_new_track(builder, object, TRACK_STATES);

    for (size_t i = 0; i < object->early_gives.count; i++) {
        Change give = object->early_gives.items[i];
        give.time = MAX(give.time, builder->trace->from);
        track_append(track, builder->arena, give);
    }
    track->carried = builder->trace->has_carried_states ? track_count(track) : 0;
    while (track_step(users)) {
        Change change;
        const bool is_of_hold =
            users->last.to == STATE_HOLDING || users->last.from == STATE_HOLDING;
        if (is_of_hold && users->index > users->track->carried &&
            signal_change(object, users->last.to == STATE_NONE, users->last.peer, &change)) {
            change.time = users->last.time;
            track_append(track, builder->arena, change);
        }
    }
    return track;
}

COLD static void turn_into_signal(Builder *builder, Actor *object)
{
    TrackCursor users;
    journal_drain_lock(builder, object);
    window_open_track(builder, object, TRACK_USERS);
    track_open(&users, object->entity->tracks[TRACK_USERS]);
    while (object->members.count > 0)
        resource_set_user(builder, object, object->members.newest->peer, INSTANCE_NONE, STATE_NONE);
    for (size_t i = 0; object->kernel_object->is_proved_lock && i < builder->actors.count; i++) {
        Actor *task = builder->actors.items[i];
        if (task->kernel_task != NULL && task->kernel_task->awaited == object)
            kernel_end_wait(builder, task);
    }
    object->kernel_object->is_proved_lock = false;
    list_if_held(builder->kernel, object);
    journal_drain_lock(builder, object);
    object->journal_track = NULL;
    if (object->state != STATE_NONE)
        machine_set_state(builder, object, (Change){.to = STATE_NONE});
    object->entity->is_signalling = true;
    object->entity->tracks[TRACK_USERS] = object->tracks[TRACK_USERS] =
        object->tracks[TRACK_STATES] = NULL;
    object->entity->tracks[TRACK_STATES] =
        builder->before_window ? NULL : read_as_signal(builder, object, &users);
    for (size_t i = 0; builder->before_window && i < object->early_gives.count; i++)
        machine_record(builder, object, TRACK_STATES, object->early_gives.items[i]);
    VECTOR_FREE(&object->early_gives);
}

static void apply_to_signal(Builder *builder, Actor *object, DialectOperation operation,
                            NameId task)
{
    Change change;
    if ((operation == OPERATION_GIVE || operation == OPERATION_TAKE) &&
        signal_change(object, operation == OPERATION_GIVE, task, &change)) {
        machine_record(builder, object, TRACK_STATES, change);
        return;
    }
    instants_add(builder, object);
    while (operation == OPERATION_DELETE && signal_change(object, false, task, &change)) {
        change.marks = 0;
        machine_record(builder, object, TRACK_STATES, change);
    }
}

/* For what a task that does not hold the mutex does to it, or a deletion. */
static InstantKind misuse_of(const Actor *mutex, DialectOperation operation)
{
    if (mutex->members.count == 0 || (operation != OPERATION_GIVE && operation != OPERATION_DELETE))
        return INSTANT_PLAIN;
    if (operation == OPERATION_DELETE)
        return INSTANT_DELETED_HELD;
    return mutex->was_taken_twice ? INSTANT_DOUBTFUL_GIVE : INSTANT_FOREIGN_GIVE;
}

/* A binary semaphore is created empty, so one that serves as a lock is given once at first. */
static bool is_opening_give(const Builder *builder, const Actor *object, NameId task)
{
    const KernelObject *state = object->kernel_object;
    const Actor *giver = freertos_task_named(builder, task);
    return object->state == STATE_FREE && state->last_put == TIME_UNKNOWN &&
           state->last_get == TIME_UNKNOWN &&
           (giver != NULL ? giver->id : ENTITY_NONE) == state->maker;
}

/* Where that is the rule rather than an accident, the producer does not keep to its locks. */
COLD static void note_lost_give(Builder *builder, Actor *lock, NameId taker)
{
    KernelObject *state = lock->kernel_object;
    lock->was_taken_twice = true;
    if (++state->lost_gives * TAKES_PER_LOSS <= state->takes) {
        losses_report(builder, lock, state->last_get, "%s takes %s while %s holds it",
                      symbols_name(builder->symbols, taker), actors_text(builder, lock),
                      symbols_name(builder->symbols, lock->members.newest->peer));
        machine_mark_unknown(builder, lock, state->last_get);
    }
    drop_holders(builder, lock);
}

static void take(Builder *builder, Actor *object, NameId task, bool had_waited)
{
    KernelObject *state = object->kernel_object;
    /* Only the outermost take of a recursive mutex is written, but older tracers write each. */
    if (object->members.count > 0 &&
        (state->is_mutex ? !holds(builder, object, task) : state->is_binary))
        note_lost_give(builder, object, task);
    if (object->members.count == 0 && !had_waited)
        state->held_since = builder->now;
    state->takes++;
    set_holder(builder, object, task, STATE_HOLDING);
}

/* After a lost switch-in, an operation is put down to the core instead of a task. */
static NameId true_giver(const Builder *builder, const Actor *lock, NameId written)
{
    if (lock->members.count != 1 || !lock->kernel_object->is_proved_lock)
        return written;
    const NameId holder = lock->members.newest->peer;
    const bool is_lost = holder != written && builder->kernel->has_started &&
                         (freertos_task_named(builder, holder) == NULL ||
                          freertos_task_named(builder, written) == NULL);
    return is_lost ? holder : written;
}

void freertos_locks_apply(Builder *builder, Actor *object, DialectOperation operation, NameId task,
                          bool had_waited)
{
    KernelObject *state = object->kernel_object;
    task = operation == OPERATION_GIVE ? true_giver(builder, object, task) : task;
    const bool is_holder = holds(builder, object, task);
    /* One that has long served as a lock has lost an event, rather than turned into a signal. */
    if (!state->is_mutex && !object->entity->is_signalling && state->takes < TAKES_OF_A_LOCK &&
        operation == (is_holder ? OPERATION_TAKE : OPERATION_GIVE)) {
        if (!is_holder && is_opening_give(builder, object, task)) {
            keep_early(builder, object, true, task);
            state->is_proved_lock = state->is_binary = true;
        } else {
            turn_into_signal(builder, object);
        }
    }
    if (object->entity->is_signalling) {
        apply_to_signal(builder, object, operation, task);
        return;
    }
    state->is_proved_lock |= state->is_mutex || (operation == OPERATION_GIVE && is_holder);
    if (operation == OPERATION_TAKE) {
        take(builder, object, task, had_waited);
    } else if (operation == OPERATION_GIVE && is_holder) {
        set_holder(builder, object, task, STATE_NONE);
    } else {
        machine_record(
            builder, object, TRACK_INSTANTS,
            (Change){.instance = state->is_mutex ? misuse_of(object, operation) : INSTANT_PLAIN,
                     .peer = task});
        if (operation != OPERATION_OTHER)
            drop_holders(builder, object);
    }
    if (operation == OPERATION_CREATE) {
        const Actor *maker = freertos_task_named(builder, task);
        state->maker = maker != NULL ? maker->id : ENTITY_NONE;
    }
    /* The trace does not tell a semaphore's count, so it is never known to be full. */
    const State shown = operation == OPERATION_DELETE ? STATE_NONE
                        : object->members.count == 0  ? STATE_FREE
                        : state->is_mutex             ? STATE_FULL
                                                      : STATE_USED;
    if (shown != object->state)
        machine_set_state(builder, object, (Change){.to = shown});
}
