/* What the FreeRTOS dialect tells in the notes of stimuli: mutexes, queues and user intervals. */
#include <inttypes.h>

#include "btf/limits.h"
#include "machines/freertos.h"

typedef struct {
    const char *target;
    Machine *machine;
    EntityKind kind;
    const char *noun; /* begins the entity's name */
} Carrier;

static Machine handle_mutex, handle_semaphore, handle_queue, handle_task_note;
static Machine handle_interval_start, handle_interval_stop;

static const Carrier CARRIERS[] = {
    {"mutex", handle_mutex, KIND_SEMAPHORE, "mutex"},
    {"sem", handle_semaphore, KIND_SEMAPHORE, "sem"},
    {"queue", handle_queue, KIND_QUEUE, "queue"},
    {"interval_start", handle_interval_start, KIND_INTERVAL, "interval"},
    {"interval_stop", handle_interval_stop, KIND_INTERVAL, "interval"},
    {"task", handle_task_note, KIND_STIMULUS, "task"},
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
    if (binding->machine == handle_task_note)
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
    if (carrier->machine == handle_task_note) {
        meaning->task = actors_name_of_text(builder, object)->canonical->id;
        return;
    }
    Buffer name = {0};
    buffer_add_string(&name, carrier->noun);
    if (object.length > 0) {
        buffer_add_byte(&name, ' ');
        buffer_add(&name, object);
    }
    if (note->task >= 0)
        meaning->task = task_with_id(builder, note->task);
    meaning->actor = actors_get(builder, TYPE_STIMULUS, carrier->kind,
                                actors_name_of_text(builder, buffer_span(&name)));
    buffer_free(&name);
    if (carrier->kind == KIND_INTERVAL)
        meaning->open_intervals = count_of_open(builder, meaning);
}

/* Puts the event on the row of the entity that its note names. */
static const NoteMeaning *claim(Builder *builder, const Binding *binding, Event *event)
{
    const NoteMeaning *meaning = freertos_read_note(builder, binding->name, event->note);
    actors_relate(builder, event, meaning->actor);
    actors_count_event(meaning->actor);
    return meaning;
}

static NameId acting_task(Builder *builder, const Event *event)
{
    const Name *source = actors_name(builder, event->source)->canonical;
    if (source->meaning != NULL && entity_is_process(source->meaning->entity))
        return source->id;
    const Actor *core = freertos_source_core(builder, event->source);
    if (core == NULL || core->members.newest == NULL)
        return event->source;
    return core->members.newest->actor->name->id;
}

static void drop_newest_holder(Builder *builder, Actor *object)
{
    resource_set_user(builder, object, object->members.newest->peer, INSTANCE_NONE, STATE_NONE);
}

static void apply_lock(Builder *builder, const Binding *binding, Event *event, State held)
{
    const NoteMeaning *meaning = claim(builder, binding, event);
    Actor *object = meaning->actor;
    const NameId task = acting_task(builder, event);
    if (meaning->operation == OPERATION_TAKE) {
        resource_set_user(builder, object, task, INSTANCE_NONE, STATE_HOLDING);
    } else if (meaning->operation == OPERATION_GIVE) {
        /* A semaphore that signals is given by another task than the one that took it. */
        if (instance_pool_find(builder, object, INSTANCE_NONE, task) != NULL)
            resource_set_user(builder, object, task, INSTANCE_NONE, STATE_NONE);
        else if (object->members.count > 0)
            drop_newest_holder(builder, object);
        else
            instants_add(builder, object);
    } else {
        instants_add(builder, object);
        while (meaning->operation != OPERATION_OTHER && object->members.count > 0)
            drop_newest_holder(builder, object);
    }
    State state = object->members.count > 0 ? held : STATE_FREE;
    if (meaning->operation == OPERATION_DELETE)
        state = STATE_NONE;
    if (state != object->state)
        machine_set_state(builder, object, (Change){.to = state});
}

static void handle_mutex(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    apply_lock(builder, binding, event, STATE_FULL);
}

/* The trace does not tell a semaphore's count, so it is never known to be full. */
static void handle_semaphore(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    apply_lock(builder, binding, event, STATE_USED);
}

static void handle_queue(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    const NoteMeaning *meaning = claim(builder, binding, event);
    Actor *queue = meaning->actor;
    const DialectOperation operation = meaning->operation;
    if (operation == OPERATION_SEND || operation == OPERATION_GIVE)
        queue->level++;
    else if (operation == OPERATION_RECEIVE || operation == OPERATION_TAKE)
        queue->level -= queue->level > 0;
    else if (operation != OPERATION_OTHER)
        queue->level = 0;
    const State alive = queue->level > 0 ? STATE_USED : STATE_FREE;
    machine_set_state(builder, queue,
                      (Change){.instance = queue->level,
                               .to = operation == OPERATION_DELETE ? STATE_NONE : alive});
}

/* Starts and stops of one id and task pair up like brackets. */
static void bracket(Builder *builder, const Binding *binding, Event *event, bool opens)
{
    const NoteMeaning *meaning = claim(builder, binding, event);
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

/* "delete CS[7]" belongs on the row of CS[7]. */
static void handle_task_note(Builder *builder, Binding *binding, Event *event, UNUSED Name *source)
{
    const NoteMeaning *meaning = freertos_read_note(builder, binding->name, event->note);
    Actor *task = actors_name(builder, meaning->task)->meaning;
    instants_add(builder, binding->actor);
    if (task != NULL && task->entity->kind == KIND_TASK) {
        actors_relate(builder, event, task);
        instants_add(builder, task);
    }
}
