/* From names and types to entities. */
#include "btf/limits.h"
#include "machines/freertos.h"
#include "machines/machine.h"

/* Beyond every type id, so that calls can share the map of entities. */
static const uint64_t CALL_KEY = UINT64_C(1) << 32;

static Machine *const MACHINES[KIND_COUNT] = {
    [KIND_CORE] = instants_handle_core,
    [KIND_ISR] = process_handle,
    [KIND_TASK] = process_handle,
    [KIND_RUNNABLE] = runnable_handle,
    [KIND_SEMAPHORE] = resource_handle_semaphore,
    [KIND_OS_EVENT] = resource_handle_os_event,
    [KIND_SIGNAL] = signal_handle,
    [KIND_STIMULUS] = instants_handle_stimulus,
    [KIND_SYSTEM] = simulation_handle,
};

Name *actors_add_name(Builder *builder, NameId id)
{
    while (builder->names.count <= id)
        VECTOR_PUSH(&builder->names, NULL);
    paged_extend(&builder->trace->names, builder->records, id + 1, sizeof(NameRecord));
    Name *name = builder->names.items[id] = arena_alloc(&builder->scratch, sizeof *name);
    name->id = id;
    name->record = paged_at(&builder->trace->names, id, sizeof(NameRecord));
    name->canonical = name;
    if (builder->trace->dialect == DIALECT_FREERTOS)
        freertos_interpret_name(builder, name);
    return name;
}

Name *actors_name_of_text(Builder *builder, Span text)
{
    return actors_name(builder, interner_add(&builder->symbols->names, text));
}

/* A stimulus often has its task's name; as a source, that name means the task. */
static int rank_as_source(const Actor *actor)
{
    if (actor == NULL)
        return 0;
    const EntityKind kind = actor->entity->kind;
    return entity_is_process(actor->entity) ? 4
           : kind == KIND_CORE              ? 3
           : kind == KIND_RUNNABLE          ? 2
                                            : 1;
}

static Actor *find_actor(const Builder *builder, MapKey key)
{
    const uint64_t number = map_get(&builder->actor_numbers, key);
    return number != 0 ? builder->actors.items[number - 1] : NULL;
}

/* The entity stays unpublished, for the caller to complete. */
static Actor *new_actor(Builder *builder, MapKey key, TypeId type, EntityKind kind, Name *name)
{
    if (builder->actors.count >= LIMIT_ENTITIES)
        builder_fail(builder, "more than 250,000 entities");
    Actor *actor = arena_alloc(&builder->scratch, sizeof *actor);
    VECTOR_PUSH(&builder->actors, actor);
    map_put(&builder->actor_numbers, key, builder->actors.count);
    actor->name = name;
    Entity *entity = actor->entity = arena_alloc(builder->records, sizeof *entity);
    actor->id = entity->id = builder->actors.count;
    entity->kind = kind;
    entity->type = type;
    entity->name = name->id;

    entity->has_inferred_jobs = kind == KIND_TASK && builder->trace->dialect == DIALECT_FREERTOS;
    entity->known_from = entity->created_at = TIME_MIN;
    actor->changed = actor->changed_before = builder->now;
    entity->deleted_at = TIME_MAX;
    actor->level = entity->has_inferred_jobs ? -1 : 0;
    actor->journaled_role = builder->journal == NULL                 ? TRACK_ROLE_COUNT
                            : kind == KIND_TASK || kind == KIND_CORE ? TRACK_STATES
                            : kind == KIND_SEMAPHORE                 ? TRACK_USERS
                                                                     : TRACK_ROLE_COUNT;
    return actor;
}

static void publish(Builder *builder, const Actor *actor)
{
    paged_push(&builder->trace->entities, builder->records, &actor->entity, sizeof(Entity *));
}

static void check_sense(Builder *builder, const Actor *actor)
{
    const Name *name = actor->name;
    const bool is_both = actor->entity->kind == KIND_CORE
                             ? name->meaning != NULL && entity_is_process(name->meaning->entity)
                             : entity_is_process(actor->entity) && name->as_core != NULL;
    if (!is_both || builder->has_odd_core)
        return;
    builder->has_odd_core = true;
    builder_report(
        builder, builder_finding(builder, FINDING_CORE_IS_TASK, actor),
        "%s is both a task and a core as this trace was read, so cores, loads and migrations are "
        "wrong%s",
        actors_text(builder, actor),
        builder->trace->dialect != DIALECT_FREERTOS
            ? "; if a switch names the previous task as its source, try --dialect freertos"
            : "");
}

Actor *actors_get(Builder *builder, TypeId type, EntityKind kind, Name *name)
{
    const MapKey key = {type, map_pack(kind, name->id)};
    Actor *actor = find_actor(builder, key);
    if (actor != NULL)
        return actor;
    actor = new_actor(builder, key, type, kind, name);
    actor->entity->idle = kind == KIND_TASK && idle_tasks_recognise(builder, actor);
    actor->entity->is_tick = kind == KIND_STIMULUS && builder->freertos != NULL &&
                             dialect_is_tick(interner_get(&builder->symbols->names, name->id));
    publish(builder, actor);
    check_sense(builder, actor);
    if (rank_as_source(actor) > rank_as_source(name->meaning)) {
        name->meaning = actor;
        name->record->entity = actor->id;
    }
    return actor;
}

Actor *actors_get_call(Builder *builder, Actor *runnable, NameId caller, const Actor *enclosing)
{
    if (runnable->last_call != NULL && runnable->last_call->entity->caller == caller)
        return runnable->last_call;
    const MapKey key = {CALL_KEY, map_pack(runnable->id, caller)};
    Actor *call = find_actor(builder, key);
    if (call == NULL) {
        call = new_actor(builder, key, runnable->entity->type, KIND_CALL, runnable->name);
        Name *owner = actors_name(builder, caller);
        call->earlier_call = owner->latest_call;
        owner->latest_call = call;
        call->called = runnable;
        call->entity->caller = caller;
        call->entity->runnable = runnable->id;
        call->entity->parent = enclosing != NULL ? enclosing->entity->id : ENTITY_NONE;
        publish(builder, call);
    }
    return runnable->last_call = call;
}

void actors_bind(Builder *builder, SubjectId subject_id)
{
    const Subject subject = symbols_subject(builder->symbols, subject_id);
    Binding binding = {.name = actors_name(builder, subject.name)->canonical};
    if (builder->trace->dialect != DIALECT_FREERTOS || !freertos_bind(builder, subject, &binding)) {
        const EntityKind kind = entity_kind_of_type(subject.type);
        binding.actor = actors_get(builder, subject.type, kind, binding.name);
        binding.machine = binding.actor->entity->idle ? idle_tasks_handle
                          : MACHINES[kind] != NULL    ? MACHINES[kind]
                                                      : instants_handle;
    }

    builder->bindings.items[subject_id] = binding;

    PagedArray *subjects = &builder->trace->subjects;
    paged_extend(subjects, builder->records, subject_id + 1, sizeof(SubjectRecord));
    SubjectRecord *record = paged_at(subjects, subject_id, sizeof *record);
    record->entity = binding.actor != NULL ? binding.actor->id : ENTITY_NONE;
    record->core = binding.core != NULL ? binding.core->id : ENTITY_NONE;
}

void actors_list_section(Builder *builder, Name *name)
{
    const uint64_t section = builder->ordinal / TRACE_SECTION_EVENTS;
    name->listed_until = (section + 1) * TRACE_SECTION_EVENTS;
    ordinals_append(&name->record->sections, builder->arena, section);
}
