#include "query/rules/model.h"

#include <string.h>

#include "base/fingerprint.h"
#include "query/rules/model_limits.h"

/* Chains may refer to each other in a circle, or double at every level. */
enum { MOST_NESTING = 16, MOST_PARTS = 1000 };
/* Beside the classes of events. */
static const char ANY_EVENT[] = "";
static const char CHAIN_CLASS[] = "EventChain";

/* In a map, for a key that several things claim. */
static const uint64_t SHARED = UINT64_MAX;

static const struct {
    const char *type;
    Kinds kinds;
} CLASSES[] = {
    {"Task", KINDS_PROCESS},           {"ISR", KINDS_PROCESS},
    {"Runnable", 1U << KIND_RUNNABLE}, {"Label", 1U << KIND_SIGNAL},
    {CHAIN_CLASS, 1U << KIND_CHAIN},   {"ProcessingUnit", 1U << KIND_CORE},
};

typedef struct {
    const Model *model;
    Rules *rules;
    Map numbers;
    /* The chain in hand. */
    MemberName members[CHAIN_MOST_EVENTS];
    const ModelEvent *last_event;
    ChainRule chain;
    size_t parts;
} ModelReading;

/* 0 if btftop knows no such class. */
static Kinds kinds_of(const char *type)
{
    for (size_t i = 0; type != NULL && i < COUNT_OF(CLASSES); i++)
        if (strcmp(type, CLASSES[i].type) == 0)
            return CLASSES[i].kinds;
    return type != NULL && strstr(type, "Stimulus") != NULL ? 1U << KIND_STIMULUS : 0;
}

static MapKey key_of(const char *name, const char *type)
{
    return (MapKey){fingerprint_of_text(span_of(model_or_unnamed(name))),
                    fingerprint_of_text(span_of(model_or_unnamed(type)))};
}

static void claim(Map *map, MapKey key, uint64_t value)
{
    const uint64_t present = map_get(map, key);
    map_put(map, key, present == 0 || present == value ? value : SHARED);
}

static bool has_namespaces(const char *type)
{
    return kinds_of(type) == 1U << KIND_RUNNABLE || kinds_of(type) == 1U << KIND_SIGNAL;
}

void model_note_name(Model *model, ModelReference reference)
{
    if (has_namespaces(reference.type))
        claim(&model->own_names, key_of(reference.own_name, reference.type),
              fingerprint_of_text(span_of(reference.name)) / 2 + 1);
}

/* A trace joins the namespaces in its own way, or has only the last name if that is unique. */
static EntityName name_of(const ModelReading *reading, ModelReference reference)
{
    static const char *const JOINTS[] = {".", "::", "_"};
    const char *aliases[RULES_MOST_ALIASES];
    EntityName name = {.text = reference.name, .kinds = kinds_of(reference.type)};
    Buffer text = {0};
    size_t count = 0;
    if (reference.name == NULL || reference.own_name == reference.name ||
        !has_namespaces(reference.type))
        return name;
    for (; count < COUNT_OF(JOINTS); count++) {
        buffer_truncate(&text, 0);
        for (size_t i = 0; i + strlen(reference.own_name) < strlen(reference.name); i++)
            buffer_add(&text, reference.name[i] == '/' ? span_of(JOINTS[count])
                                                       : (Span){&reference.name[i], 1});
        aliases[count] =
            rules_print(reading->rules, "%s%s", buffer_text(&text), reference.own_name);
    }
    if (map_get(&reading->model->own_names, key_of(reference.own_name, reference.type)) != SHARED)
        aliases[count++] = reference.own_name;
    name.aliases = rules_keep_aliases(reading->rules, aliases, count);
    buffer_free(&text);
    return name;
}

/* By its name and class; by its name alone where the reference or the event has no class. */
static const ModelEvent *find_event(ModelReading *reading, ModelReference reference)
{
    uint64_t number =
        map_get(&reading->numbers,
                key_of(reference.name, reference.type != NULL ? reference.type : ANY_EVENT));
    if (number == 0)
        number = map_get(&reading->numbers, key_of(reference.name, NULL));
    if (reference.name != NULL && number != 0 && number != SHARED)
        return &reading->model->events.items[number - 1];
    reading->chain.obstacle = rules_print(reading->rules,
                                          number == SHARED ? "the model has several events %s"
                                                           : "the model lacks its event %s",
                                          model_or_unnamed(reference.name));
    return NULL;
}

static bool are_same(const char *a, const char *b)
{
    return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

static bool events_equal(const ModelEvent *a, const ModelEvent *b)
{
    return are_same(a->kind, b->kind) && are_same(a->entity.name, b->entity.name) &&
           are_same(a->entity.type, b->entity.type) && are_same(a->process.name, b->process.name) &&
           are_same(a->runnable.name, b->runnable.name) && are_same(a->core.name, b->core.name);
}

/* NULL if a path can lead through it. */
static const char *obstacle_of_event(Rules *rules, const ModelEvent *event,
                                     const MemberName *member)
{
    const Kinds kinds = member->name.kinds;
    const EntityKind kind =
        kinds == KINDS_PROCESS ? KIND_TASK : __builtin_ctz(kinds | 1U << KIND_CHAIN);
    if (member->name.text == NULL || kind == KIND_CORE || kind >= KIND_COUNT)
        return rules_print(rules, "its event %s is of no task, ISR, runnable, label or stimulus",
                           event->name);
    if (member->event == CHAIN_EVENT_COUNT || !chain_kind_has_event(kind, member->event))
        return rules_print(rules,
                           "its event %s is a '%s', and btftop follows only activate, start, "
                           "terminate, write and read",
                           event->name, event->kind);
    if ((member->process.text != NULL && kind != KIND_RUNNABLE && kind != KIND_SIGNAL) ||
        (member->runnable.text != NULL && kind != KIND_SIGNAL) ||
        (member->core.text != NULL && kind != KIND_TASK && kind != KIND_RUNNABLE))
        return rules_print(rules, "its event %s has a restriction that does not fit its class",
                           event->name);
    return NULL;
}

static void add_event(ModelReading *reading, ModelReference reference)
{
    ChainRule *chain = &reading->chain;
    const ModelEvent *event = chain->obstacle == NULL ? find_event(reading, reference) : NULL;
    /* Each part begins with the event that the one before it ends with. */
    if (event == NULL || (reading->last_event != NULL && events_equal(reading->last_event, event)))
        return;
    MemberName member = {
        .name = name_of(reading, event->entity),
        .event = event->kind == NULL || strcmp(event->kind, "_all_") == 0
                     ? CHAIN_UNNAMED
                     : span_choose(span_of(event->kind), CHAIN_EVENT_NAMES, CHAIN_EVENT_COUNT),
        .process = {.text = event->process.name, .kinds = KINDS_PROCESS},
        .runnable = name_of(reading, event->runnable),
        .core = {.text = event->core.name, .kinds = 1U << KIND_CORE}};
    member.runnable.kinds = 1U << KIND_RUNNABLE;
    reading->last_event = event;
    chain->obstacle =
        chain->member_count == CHAIN_MOST_EVENTS
            ? rules_print(reading->rules, "it has more than %d events", CHAIN_MOST_EVENTS)
            : obstacle_of_event(reading->rules, event, &member);
    if (chain->obstacle == NULL)
        reading->members[chain->member_count++] = member;
}

static void add_members(ModelReading *reading, const ModelChain *part, int depth)
{
    const ModelChain *chains = reading->model->chains.items;
    ChainRule *chain = &reading->chain;
    if (chain->obstacle != NULL)
        return;
    if (depth > MOST_NESTING || reading->parts++ > MOST_PARTS) {
        chain->obstacle = "its parts are nested too deeply, or in a circle";
    } else if (part->is_parallel) {
        chain->obstacle = "it has parallel parts, and btftop follows only a sequence";
    } else if (part->same_as.name != NULL) {
        const uint64_t number = map_get(&reading->numbers, key_of(part->same_as.name, CHAIN_CLASS));
        if (number != 0)
            add_members(reading, &chains[number - 1], depth + 1);
        else
            chain->obstacle =
                rules_print(reading->rules, "the model lacks its part %s", part->same_as.name);
    } else {
        add_event(reading, part->stimulus);
        for (size_t number = part->first_part; number != 0 && chain->obstacle == NULL;
             number = chains[number - 1].next_part)
            add_members(reading, &chains[number - 1], depth + 1);
        add_event(reading, part->response);
    }
}

static void add_chain(ModelReading *reading, const ModelChain *source)
{
    reading->chain = (ChainRule){.name = model_or_unnamed(source->name),
                                 .members = reading->members,
                                 .origin = ORIGIN_MODEL,
                                 .place = source->place};
    reading->parts = 0;
    reading->last_event = NULL;
    add_members(reading, source, 0);
    if (reading->chain.obstacle == NULL && reading->chain.member_count < 2)
        reading->chain.obstacle = "its stimulus is its response, with no event between them";
    rules_add_chain(reading->rules, reading->chain);
}

/* One file may be given twice, so an event that is declared again alike is still one. */
static void number_event(ModelReading *reading, size_t index, const char *type)
{
    const ModelEvent *events = reading->model->events.items;
    const MapKey key = key_of(events[index].name, type);
    const uint64_t present = map_get(&reading->numbers, key);
    if (present == 0 || present == SHARED || !events_equal(&events[present - 1], &events[index]))
        claim(&reading->numbers, key, index + 1);
}

void model_apply(const Model *model, Rules *rules)
{
    ModelReading reading = {.model = model, .rules = rules};
    for (size_t i = 0; i < model->events.count; i++) {
        number_event(&reading, i, model->events.items[i].type);
        number_event(&reading, i, ANY_EVENT);
    }
    for (size_t i = 0; i < model->chains.count; i++)
        if (!model->chains.items[i].is_part)
            map_put(&reading.numbers, key_of(model->chains.items[i].name, CHAIN_CLASS), i + 1);
    for (size_t i = 0; i < model->chains.count; i++)
        if (!model->chains.items[i].is_part)
            add_chain(&reading, &model->chains.items[i]);
    for (size_t i = 0; i < model->limits.count; i++)
        model_limits_add(rules, &model->limits.items[i],
                         name_of(&reading, model->limits.items[i].subject));
    for (size_t i = 0; i < model->allocations.count; i++) {
        const ModelAllocation *allocation = &model->allocations.items[i];
        int64_t priority = 0;
        if (allocation->process.name != NULL && allocation->priority != NULL &&
            span_to_integer(span_of(allocation->priority), &priority))
            VECTOR_PUSH(&rules->priorities, (Priority){allocation->process.name, priority});
    }
    rules_sort_priorities(rules);
    if (model->first_path != NULL && model->limits.count == 0)
        VECTOR_PUSH(&rules->notes,
                    rules_print(rules, "the model %s has no requirement", model->first_path));
    map_free(&reading.numbers);
}

void model_free(Model *model)
{
    VECTOR_FREE(&model->events);
    VECTOR_FREE(&model->chains);
    VECTOR_FREE(&model->limits);
    VECTOR_FREE(&model->allocations);
    map_free(&model->own_names);
}
