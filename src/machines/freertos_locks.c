/* FreeRTOS mutexes and semaphores. A semaphore is a lock until its use shows it to be a signal. */
#include "index/track_cursor.h"
#include "machines/freertos.h"
#include "machines/recording.h"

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

/* Holds before the window are not kept, so their meaning for a signal is followed at once. */
static void set_holder(Builder *builder, Actor *object, NameId task, State to)
{
    Change change;
    if (UNLIKELY(builder->before_window) &&
        (to == STATE_NONE || instance_pool_find(builder, object, INSTANCE_NONE, task) == NULL) &&
        signal_change(object, to == STATE_NONE, task, &change)) {
        change.time = builder->now;
        if (to == STATE_NONE)
            VECTOR_PUSH(&object->early_gives, change);
        else
            memmove(object->early_gives.items, object->early_gives.items + 1,
                    --object->early_gives.count * sizeof change);
    }
    resource_set_user(builder, object, task, INSTANCE_NONE, to);
}

static void drop_holders(Builder *builder, Actor *object)
{
    while (object->members.count > 0)
        set_holder(builder, object, object->members.newest->peer, STATE_NONE);
}

/* What was recorded as holds is read again as takes and gives. */
static Track *read_as_signal(Builder *builder, Actor *object, TrackCursor *holds)
{
    Track *track = recording_new_track(builder, object, TRACK_STATES);

    for (size_t i = 0; i < object->early_gives.count; i++) {
        Change give = object->early_gives.items[i];
        give.time = MAX(give.time, builder->trace->from);
        track_append(track, builder->arena, give);
    }
    track->carried = track_count(track);
    while (track_step(holds)) {
        Change change;
        if (holds->index > holds->track->carried &&
            signal_change(object, holds->last.to == STATE_NONE, holds->last.peer, &change)) {
            change.time = holds->last.time;
            track_append(track, builder->arena, change);
        }
    }
    return track;
}

COLD static void turn_into_signal(Builder *builder, Actor *object)
{
    TrackCursor holds;
    track_open(&holds, object->entity->tracks[TRACK_USERS]);
    while (object->members.count > 0)
        resource_set_user(builder, object, object->members.newest->peer, INSTANCE_NONE, STATE_NONE);
    if (object->state != STATE_NONE)
        machine_set_state(builder, object, (Change){.to = STATE_NONE});
    object->entity->is_signalling = true;
    object->entity->tracks[TRACK_USERS] = object->tracks[TRACK_USERS] =
        object->tracks[TRACK_STATES] = NULL;
    object->entity->tracks[TRACK_STATES] =
        builder->before_window ? NULL : read_as_signal(builder, object, &holds);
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

void freertos_locks_apply(Builder *builder, Actor *object, bool is_mutex,
                          DialectOperation operation, NameId task)
{
    const bool holds = instance_pool_find(builder, object, INSTANCE_NONE, task) != NULL;
    if (!is_mutex && !object->entity->is_signalling &&
        operation == (holds ? OPERATION_TAKE : OPERATION_GIVE))
        turn_into_signal(builder, object);
    if (object->entity->is_signalling) {
        apply_to_signal(builder, object, operation, task);
        return;
    }
    if (operation == OPERATION_TAKE) {
        /* A mutex has one holder, so one whose give is missing from the trace has lost it. */
        if (is_mutex && !holds && object->members.count > 0) {
            object->was_taken_twice = true;
            drop_holders(builder, object);
        }
        set_holder(builder, object, task, STATE_HOLDING);
    } else if (operation == OPERATION_GIVE && holds) {
        set_holder(builder, object, task, STATE_NONE);
    } else {
        machine_record(builder, object, TRACK_INSTANTS,
                       (Change){.instance = is_mutex ? misuse_of(object, operation) : INSTANT_PLAIN,
                                .peer = task});
        if (operation != OPERATION_OTHER)
            drop_holders(builder, object);
    }
    /* The trace does not tell a semaphore's count, so it is never known to be full. */
    const State state = operation == OPERATION_DELETE ? STATE_NONE
                        : object->members.count == 0  ? STATE_FREE
                        : is_mutex                    ? STATE_FULL
                                                      : STATE_USED;
    if (state != object->state)
        machine_set_state(builder, object, (Change){.to = state});
}
