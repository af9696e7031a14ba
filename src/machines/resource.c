/* What processes hold and wait for: semaphores and OS events. */
#include "machines/machine.h"

static const State SEMAPHORE_STATES[VERB_KNOWN_COUNT] = {
    [VERB_READY] = STATE_FREE,        [VERB_FREE] = STATE_FREE,
    [VERB_UNLOCK] = STATE_FREE,       [VERB_USED] = STATE_USED,
    [VERB_UNLOCK_FULL] = STATE_USED,  [VERB_LOCK] = STATE_FULL,
    [VERB_LOCK_USED] = STATE_FULL,    [VERB_FULL] = STATE_FULL,
    [VERB_OVERFULL] = STATE_OVERFULL,
};

static void set_user(Builder *builder, Actor *resource, Change change)
{
    Live *live = instance_pool_find(builder, resource, change.instance, change.peer);
    change.from = live != NULL ? live->state : STATE_NONE;
    if (change.from == change.to)
        return;
    machine_record(builder, resource, TRACK_USERS, change);
    if (live == NULL)
        live = instance_pool_add(builder, resource, change.instance, change.peer);
    live->state = change.to;
    live->changed = builder->now;
    if (change.from == STATE_HOLDING || change.to == STATE_HOLDING)
        resource->changed = builder->now;
    /* A semaphore lists its holders; an OS event, those who wait for it. */
    const bool is_event = resource->entity->kind == KIND_OS_EVENT;
    if (change.to == STATE_NONE)
        instance_pool_remove(builder, live);
    else if (change.to == (is_event ? STATE_WAITING : STATE_HOLDING))
        instance_pool_link(&resource->members, live);
    else if (is_event || change.marks != 0)
        instance_pool_link(&actors_name(builder, change.peer)->claims, live);
    else
        instance_pool_unlink(live);
}

void resource_set_user(Builder *builder, Actor *resource, NameId user, int64_t instance, State to)
{
    set_user(builder, resource, (Change){.instance = instance, .peer = user, .to = to});
}

void resource_drop_claims(Builder *builder, Name *process)
{
    for (const Live *claim = NULL; (claim = process->claims.newest) != NULL;)
        resource_set_user(builder, claim->actor, claim->peer, claim->instance, STATE_NONE);
}

static void write_state(Builder *builder, Actor *semaphore, State state)
{
    if (!semaphore->entity->has_written_states)
        semaphore->entity->has_written_states = true;
    semaphore->state_is_inferred = false;
    if (state != semaphore->state) {
        machine_set_state(builder, semaphore, (Change){.to = state});
        semaphore->changed = builder->now;
    }
}

/* One that is free has no holder, and one with a holder is in use. */
static void reconcile(Builder *builder, Actor *semaphore, bool was_freed)
{
    for (const Live *holder = NULL; was_freed && (holder = semaphore->members.newest) != NULL;)
        resource_set_user(builder, semaphore, holder->peer, holder->instance, STATE_NONE);
    const bool is_held = semaphore->members.count > 0;
    const bool seems_free = semaphore->state == STATE_NONE || semaphore->state == STATE_FREE;
    if (is_held ? seems_free : semaphore->state_is_inferred) {
        semaphore->state_is_inferred = is_held;
        machine_set_state(builder, semaphore, (Change){.to = is_held ? STATE_USED : STATE_FREE});
    }
}

/* A spinlock has no `waiting`: who asks while another holds it waits from then on. */
static void request(Builder *builder, Actor *semaphore, NameId user, int64_t instance)
{
    const bool has_room = semaphore->state == STATE_USED && !semaphore->state_is_inferred;
    if (semaphore->members.count > 0 && !has_room && !semaphore->writes_waiting &&
        instance_pool_find(builder, semaphore, instance, user) == NULL)
        set_user(
            builder, semaphore,
            (Change){.instance = instance, .peer = user, .to = STATE_WAITING, .marks = MARK_BEGUN});
}

/* Another job of the task may release what one took. */
static void release(Builder *builder, Actor *semaphore, NameId user, int64_t instance, VerbId verb)
{
    const Live *holder = semaphore->members.newest;
    if (instance_pool_find(builder, semaphore, instance, user) == NULL &&
        semaphore->members.count == 1 && holder->peer == user)
        instance = holder->instance;
    lost_holds_release(builder, semaphore, user, instance, verb);
    resource_set_user(builder, semaphore, user, instance, STATE_NONE);
}

static void take(Builder *builder, Actor *semaphore, NameId user, int64_t instance, VerbId verb)
{
    lost_holds_take(builder, semaphore, user, instance, verb);
    resource_set_user(builder, semaphore, user, instance, STATE_HOLDING);
}

void resource_handle_semaphore(Builder *builder, Binding *binding, Event *event, Name *source)
{
    Actor *semaphore = binding->actor;
    const VerbId verb = event->verb;
    const State state = verb < VERB_KNOWN_COUNT ? SEMAPHORE_STATES[verb] : STATE_NONE;
    semaphore->writes_waiting |= verb == VERB_WAITING;

    NameId user = source->id;
    int64_t instance = event->source_instance;
    const Actor *meaning = source->meaning;
    if (meaning != NULL && meaning->entity->kind == KIND_CORE && meaning->members.count > 0) {
        user = meaning->members.newest->actor->name->id;
        instance = entity_written_instance(meaning->members.newest->instance);
    }
    /* Where only lock and unlock are written, their source is the holder. */
    const bool by_user = source != semaphore->name && user != NAME_NONE;
    if (state != STATE_NONE && !by_user)
        lost_holds_check_state(builder, semaphore, verb);
    if (verb == VERB_ASSIGNED || (verb == VERB_LOCK && by_user))
        take(builder, semaphore, user, instance, verb);
    else if ((verb == VERB_REQUEST_SEMAPHORE || verb == VERB_EXCLUSIVE_SEMAPHORE) && by_user)
        request(builder, semaphore, user, instance);
    else if (verb == VERB_WAITING)
        resource_set_user(builder, semaphore, user, instance, STATE_WAITING);
    else if (verb == VERB_RELEASED || verb == VERB_RELEASE_SEMAPHORE ||
             (verb == VERB_UNLOCK && by_user))
        release(builder, semaphore, user, instance, verb);
    else if (verb < VERB_READY || verb > VERB_DECREMENT)
        instants_add(builder, semaphore);
    if (state != STATE_NONE)
        write_state(builder, semaphore, state);
    reconcile(builder, semaphore, state == STATE_FREE);
}

/* An OS event belongs to a task rather than to one of its jobs, so users have no instance. */
void resource_handle_os_event(Builder *builder, Binding *binding, Event *event, Name *source)
{
    Actor *flag = binding->actor;
    instants_add(builder, flag);
    if (event->verb == VERB_CLEAR_EVENT) {
        resource_set_user(builder, flag, source->id, INSTANCE_NONE, STATE_NONE);
    } else if (event->verb == VERB_WAIT_EVENT) {
        if (instance_pool_find(builder, flag, INSTANCE_NONE, source->id) == NULL)
            resource_set_user(builder, flag, source->id, INSTANCE_NONE, STATE_WAITING);
    } else if (event->verb == VERB_SET_EVENT && event->note == NOTE_NONE) {
        while (flag->members.newest != NULL)
            resource_set_user(builder, flag, flag->members.newest->peer, INSTANCE_NONE,
                              STATE_HOLDING);
    } else if (event->verb == VERB_SET_EVENT) {
        ShortText scratch;
        const char *note = symbols_note(builder->symbols, event->note, &scratch);
        Name *task = actors_name_of_text(builder, span_of(note))->canonical;
        resource_set_user(builder, flag, task->id, INSTANCE_NONE, STATE_HOLDING);
        if (task->meaning != NULL)
            actors_relate(builder, event, task->meaning);
    }
}
