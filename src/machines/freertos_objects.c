/* What the FreeRTOS dialect tells in the notes of stimuli: mutexes, queues and user intervals. */
#include <inttypes.h>

#include "btf/limits.h"
#include "machines/freertos.h"

enum { MOST_GENERATIONS = 1000 };

typedef struct {
    const char *target;
    Machine *machine;
    EntityKind kind;
    const char *noun; /* begins the entity's name */
} Carrier;

static Machine handle_mutex, handle_semaphore, handle_queue;
static Machine handle_interval_start, handle_interval_stop;

static const Carrier CARRIERS[] = {
    {"mutex", handle_mutex, KIND_SEMAPHORE, "mutex"},
    {"sem", handle_semaphore, KIND_SEMAPHORE, "sem"},
    {"queue", handle_queue, KIND_QUEUE, "queue"},
    {"interval_start", handle_interval_start, KIND_INTERVAL, "interval"},
    {"interval_stop", handle_interval_stop, KIND_INTERVAL, "interval"},
    {"task", freertos_tasks_handle_note, KIND_STIMULUS, "task"},
};

static const Carrier *find_carrier(Span target)
{
    for (size_t i = 0; i < COUNT_OF(CARRIERS); i++)
        if (span_is(target, CARRIERS[i].target))
            return &CARRIERS[i];
    return NULL;
}

void freertos_objects_bind(Builder *builder, Span target, Binding *binding)
{
    const Carrier *carrier = find_carrier(target);
    if (carrier != NULL)
        binding->machine = carrier->machine;
    if (binding->machine == freertos_tasks_handle_note)
        binding->actor = actors_get(builder, TYPE_STIMULUS, KIND_STIMULUS, binding->name);
}

static NameId task_with_id(Builder *builder, int64_t id)
{
    const NameId known = map_get(&builder->freertos->task_names, (MapKey){id, 0});
    if (known != NAME_NONE)
        return known;
    return actors_name_of_text(builder, span_of(text_short("tid:%" PRId64, id).text))->id;
}

static uint64_t *count_of_open(Builder *builder, const NoteMeaning *meaning)
{
    const MapKey key = {meaning->actor->id, meaning->task};
    uint64_t number = map_get(&builder->freertos->interval_numbers, key);
    if (number == 0) {
        number = paged_count(&builder->freertos->open_intervals) + 1;
        paged_extend(&builder->freertos->open_intervals, &builder->scratch, number,
                     sizeof(uint64_t));
        map_put(&builder->freertos->interval_numbers, key, number);
    }
    return paged_at(&builder->freertos->open_intervals, number - 1, sizeof(uint64_t));
}

void freertos_objects_resolve(Builder *builder, const DialectNote *note, NoteMeaning *meaning)
{
    const Carrier *carrier =
        find_carrier(interner_get(&builder->symbols->names, meaning->target->id));
    const Span object = carrier->kind == KIND_INTERVAL ? note->first_word : note->object;
    if (carrier->machine == freertos_tasks_handle_note) {
        meaning->task = actors_name_of_text(builder, object)->canonical->id;
        return;
    }
    Buffer name = {0};
    buffer_add_string(&name, carrier->noun);
    if (object.length > 0) {
        buffer_add_byte(&name, ' ');
        buffer_add(&name, object);
    }
    meaning->is_anonymous = object.length == 0;
    if (note->task >= 0)
        meaning->task = task_with_id(builder, note->task);
    meaning->actor = actors_get(builder, TYPE_STIMULUS, carrier->kind,
                                actors_name_of_text(builder, buffer_span(&name)));
    buffer_free(&name);
    if (carrier->kind == KIND_INTERVAL)
        meaning->open_intervals = count_of_open(builder, meaning);
}

/* An address that is created again after its deletion is a new object: "sem 0x1234 (2)". */
COLD static void renew(Builder *builder, Actor *first)
{
    /* A loop that creates and deletes must not use up the entities: the last takes the rest. */
    if (first->generations >= MOST_GENERATIONS || builder->actors.count >= LIMIT_ENTITIES / 2)
        return;
    Buffer name = {0};
    buffer_printf(&name, "%s (%" PRIu32 ")", actors_text(builder, first), ++first->generations + 1);
    first->newest_object = actors_get(builder, TYPE_STIMULUS, first->entity->kind,
                                      actors_name_of_text(builder, buffer_span(&name)));
    buffer_free(&name);
}

/* Puts the event on the row of the entity that its note names, and returns that. */
static Actor *claim(Builder *builder, const NoteMeaning *meaning, Event *event)
{
    Actor *first = meaning->actor;
    if (UNLIKELY(meaning->operation == OPERATION_CREATE ||
                 meaning->operation == OPERATION_DELETE) &&
        !meaning->is_anonymous) {
        if (meaning->operation == OPERATION_CREATE && first->is_deleted)
            renew(builder, first);
        first->is_deleted = meaning->operation == OPERATION_DELETE;
        Actor *newest = first->newest_object != NULL ? first->newest_object : first;
        if (first->is_deleted)
            newest->entity->deleted_at = builder->before_window ? TIME_MIN : builder->now;
        else
            freertos_note_creation(builder, newest, event);
    }
    Actor *object = first->newest_object != NULL ? first->newest_object : first;
    actors_relate(builder, event, object);
    actors_count_event(builder, object);
    return object;
}

static bool is_put(DialectOperation operation)
{
    return operation == OPERATION_SEND || operation == OPERATION_GIVE;
}

static bool is_get(DialectOperation operation)
{
    return operation == OPERATION_RECEIVE || operation == OPERATION_TAKE;
}

static void list_user(_Atomic EntityId users[ENTITY_MOST_USERS], EntityId task)
{
    for (size_t i = 0; i < ENTITY_MOST_USERS; i++) {
        const EntityId listed = atomic_load_explicit(&users[i], memory_order_relaxed);
        if (listed == ENTITY_NONE)
            users[i] = task;
        if (listed == ENTITY_NONE || listed == task)
            return;
    }
}

/* Comes before the operation takes effect. Returns whether the task had been blocked in it. */
static bool begin_use(Builder *builder, Actor *object, DialectOperation operation, NameId user)
{
    if (UNLIKELY(object->kernel_object == NULL)) {
        KernelObject *state = arena_alloc(&builder->scratch, sizeof *state);
        state->last_put = state->last_get = TIME_UNKNOWN;
        state->held_since = TIME_MAX;
        object->kernel_object = state;
    }
    Actor *task = freertos_task_named(builder, user);
    const bool is_transfer = is_put(operation) || is_get(operation);
    if (task != NULL && is_transfer)
        list_user(is_put(operation) ? object->entity->givers : object->entity->takers, task->id);
    return switches_note_act(builder, task, is_transfer ? (Act){object, operation} : (Act){0});
}

static void end_use(const Builder *builder, KernelObject *object, DialectOperation operation)
{
    if (is_put(operation)) {
        object->first_put = object->puts++ == 0 ? builder->now : object->first_put;
        object->last_put = builder->now;
    } else if (is_get(operation)) {
        object->puts = 0;
        object->last_get = builder->now;
    }
}

static void handle_lock(Builder *builder, const Binding *binding, Event *event, bool is_mutex)
{
    const NoteMeaning *meaning = freertos_read_note(builder, binding->name, event->note);
    const DialectOperation operation = meaning->operation;
    Actor *object = claim(builder, meaning, event);
    if (meaning->is_anonymous) {
        instants_add(builder, object);
        return;
    }
    const NameId user = freertos_acting_task(builder, event);
    const bool had_waited = begin_use(builder, object, operation, user);
    object->kernel_object->is_mutex = is_mutex;
    freertos_locks_apply(builder, object, operation, user, had_waited);
    end_use(builder, object->kernel_object, operation);
}

static void handle_mutex(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    handle_lock(builder, binding, event, true);
}

static void handle_semaphore(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    handle_lock(builder, binding, event, false);
}

static void handle_queue(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    const NoteMeaning *meaning = freertos_read_note(builder, binding->name, event->note);
    Actor *queue = claim(builder, meaning, event);
    if (meaning->is_anonymous) {
        instants_add(builder, queue);
        return;
    }
    const DialectOperation operation = meaning->operation;
    const NameId user = freertos_acting_task(builder, event);
    const bool had_waited = begin_use(builder, queue, operation, user);
    KernelObject *state = queue->kernel_object;
    /* It was empty when its reader blocked, whatever was overwritten or drained unseen. */
    if (had_waited && is_get(operation) && state->puts > 0)
        queue->level = MIN(queue->level, state->puts);
    if (is_put(operation))
        queue->level++;
    else if (is_get(operation))
        queue->level -= queue->level > 0;
    else if (operation != OPERATION_OTHER)
        queue->level = 0;
    state->peak = MAX(state->peak, queue->level);
    end_use(builder, state, operation);
    if (!builder->is_skipping)
        signal_note_value(builder, queue, note_from_integer(queue->level));
    const State alive = queue->level > 0 ? STATE_USED : STATE_FREE;
    machine_set_state(
        builder, queue,
        (Change){.instance = note_from_integer(queue->level),
                 .peer = is_put(operation) || is_get(operation) ? user : NAME_NONE,
                 .to = operation == OPERATION_DELETE ? STATE_NONE : alive,
                 .marks = (is_put(operation) ? MARK_SENT : 0) | (had_waited ? MARK_AWAITED : 0)});
}

/* Starts and stops of one id and task pair up like brackets. */
static void bracket(Builder *builder, const Binding *binding, Event *event, bool opens)
{
    const NoteMeaning *meaning = freertos_read_note(builder, binding->name, event->note);
    claim(builder, meaning, event);
    const uint64_t depth = *meaning->open_intervals;
    if (!opens && depth == 0) {
        instants_add(builder, meaning->actor);
        return;
    }
    *meaning->open_intervals = opens ? depth + 1 : depth - 1;
    if (depth >= LIMIT_LIVE_INSTANCES)
        builder_fail(builder, "more than 1,000,000 user intervals are open at once");
    machine_record(builder, meaning->actor, TRACK_STATES,
                   (Change){.instance = depth - !opens,
                            .peer = meaning->task,
                            .from = opens ? STATE_NONE : STATE_RUNNING,
                            .to = opens ? STATE_RUNNING : STATE_NONE,
                            .marks = opens ? MARK_BEGUN : 0});
}

static void handle_interval_start(Builder *builder, Binding *binding, Event *event,
                                  UNUSED Name *source)
{
    bracket(builder, binding, event, true);
}

static void handle_interval_stop(Builder *builder, Binding *binding, Event *event,
                                 UNUSED Name *source)
{
    bracket(builder, binding, event, false);
}
