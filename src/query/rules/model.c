#include "query/rules/model.h"

#include <string.h>

#include "base/fingerprint.h"

/* Chains may refer to each other in a circle, or double at every level. */
enum { MOST_NESTING = 16, MOST_PARTS = 1000 };
enum { KEY_OF_EVENT, KEY_OF_CHAIN };

static const struct {
    const char *name;
    Metric metric;
} METRICS[] = {
    {"ResponseTime", METRIC_RESPONSE},
    {"StartDelay", METRIC_START_DELAY},
    {"GrossExecutionTime", METRIC_GROSS},
    {"NetExecutionTime", METRIC_NET},
    {"ActivateToActivate", METRIC_ACTIVATE_TO_ACTIVATE},
    {"StartToStart", METRIC_START_TO_START},
    {"EndToStart", METRIC_END_TO_START},
    {"Reaction", METRIC_REACTION},
    {"Age", METRIC_AGE},
};

static const struct {
    const char *type;
    Kinds kinds;
} CLASSES[] = {
    {"Task", KINDS_PROCESS},           {"ISR", KINDS_PROCESS},
    {"Runnable", 1U << KIND_RUNNABLE}, {"Label", 1U << KIND_SIGNAL},
    {"EventChain", 1U << KIND_CHAIN},
};

typedef struct {
    const Model *model;
    Rules *rules;
    Map numbers;
    /* The chain in hand. */
    MemberName members[CHAIN_MOST_MEMBERS];
    ChainRule chain;
    size_t parts;
    bool begins_at_activation;
} ModelReading;

static const char *or_unnamed(const char *name)
{
    return name != NULL ? name : "(unnamed)";
}

/* 0 if btftop knows no such class. */
static Kinds kinds_of(const char *type)
{
    for (size_t i = 0; type != NULL && i < COUNT_OF(CLASSES); i++)
        if (strcmp(type, CLASSES[i].type) == 0)
            return CLASSES[i].kinds;
    return type != NULL && strstr(type, "Stimulus") != NULL ? 1U << KIND_STIMULUS : 0;
}

static MapKey key_of(const char *name, uint64_t kind)
{
    return (MapKey){fingerprint_of_text(span_of(or_unnamed(name))), kind};
}

static void add_event(ModelReading *reading, ModelReference reference)
{
    ChainRule *chain = &reading->chain;
    const uint64_t number = reference.name != NULL
                                ? map_get(&reading->numbers, key_of(reference.name, KEY_OF_EVENT))
                                : 0;
    const ModelEvent *event = number != 0 ? &reading->model->events.items[number - 1] : NULL;
    if (chain->obstacle != NULL)
        return;
    if (event == NULL) {
        chain->obstacle =
            rules_print(reading->rules, "the model lacks its event %s", or_unnamed(reference.name));
        return;
    }
    const MemberName member = {.name = event->entity.name, .kinds = kinds_of(event->entity.type)};
    const MemberName *last =
        chain->member_count > 0 ? &reading->members[chain->member_count - 1] : NULL;
    if (member.name == NULL || member.kinds == 0)
        chain->obstacle = rules_print(
            reading->rules, "its event %s is of no task, ISR, runnable, label or stimulus",
            reference.name);
    else if (last != NULL && last->kinds == member.kinds && strcmp(last->name, member.name) == 0)
        return;
    else if (chain->member_count == CHAIN_MOST_MEMBERS)
        chain->obstacle =
            rules_print(reading->rules, "it has more than %d members", CHAIN_MOST_MEMBERS);
    else
        reading->members[chain->member_count++] = member;
    reading->begins_at_activation |=
        last == NULL && event->kind != NULL && strcmp(event->kind, "activate") == 0;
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
        const uint64_t number =
            map_get(&reading->numbers, key_of(part->same_as.name, KEY_OF_CHAIN));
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
    reading->chain = (ChainRule){.name = or_unnamed(source->name),
                                 .members = reading->members,
                                 .origin = ORIGIN_MODEL,
                                 .place = source->place};
    reading->parts = 0;
    reading->begins_at_activation = false;
    add_members(reading, source, 0);
    rules_add_chain(reading->rules, reading->chain);
    if (reading->begins_at_activation && reading->chain.obstacle == NULL)
        VECTOR_PUSH(&reading->rules->notes,
                    rules_print(reading->rules,
                                "the chain %s begins with an activation in the model, but is "
                                "measured from the start of %s, so without its start delay",
                                reading->chain.name, reading->members[0].name));
}

static const char *obstacle_of(Rules *rules, const ModelLimit *limit,
                               const Requirement *requirement)
{
    static const char *const TYPES[] = {"ProcessRequirement", "RunnableRequirement",
                                        "EventChainLatencyConstraint"};
    if (span_choose(span_of(or_unnamed(limit->type)), TYPES, COUNT_OF(TYPES)) == COUNT_OF(TYPES))
        return rules_print(rules, "btftop judges no %s", or_unnamed(limit->type));
    if (requirement->metric == METRIC_COUNT)
        return rules_print(rules, "btftop has no metric %s", requirement->metric_name);
    if (limit->subject.name == NULL || kinds_of(limit->subject.type) == 0)
        return "it names no task, ISR, runnable or chain";
    return requirement->time.given ? NULL : "its limit is no time";
}

static void add_requirement(Rules *rules, const ModelLimit *limit, ModelTime time, bool is_upper)
{
    Requirement requirement = {
        .pattern = or_unnamed(limit->subject.name != NULL ? limit->subject.name : limit->name),
        .metric_name = limit->metric != NULL ? limit->metric : or_unnamed(limit->type),
        .title = limit->name,
        .place = limit->place,
        .origin = ORIGIN_MODEL,
        .kinds = kinds_of(limit->subject.type),
        .metric = METRIC_COUNT,
        .column = COLUMN_EVERY,
        .is_upper = is_upper};
    for (size_t i = 0; i < COUNT_OF(METRICS); i++)
        if (strcmp(requirement.metric_name, METRICS[i].name) == 0)
            requirement.metric = METRICS[i].metric;
    if (requirement.metric != METRIC_COUNT)
        requirement.metric_name = METRIC_KEYS[requirement.metric];
    const ShortText amount = text_short("%s%s", time.value != NULL ? time.value : "",
                                        time.unit != NULL ? time.unit : "");
    /* A bare number would be taken in the trace's unit. */
    if (!times_parse(amount.text, &requirement.time) || !requirement.time.has_unit ||
        (requirement.time.digits < 0 && requirement.metric != METRIC_END_TO_START))
        requirement.time = (TimeSpec){0};
    requirement.condition = time.value != NULL
                                ? rules_print(rules, "%s %c= %s", requirement.metric_name,
                                              is_upper ? '<' : '>', amount.text)
                                : requirement.metric_name;
    requirement.obstacle = obstacle_of(rules, limit, &requirement);
    rules_add_requirement(rules, requirement);
}

static void add_limit(Rules *rules, const ModelLimit *limit)
{
    if (limit->least.value != NULL)
        add_requirement(rules, limit, limit->least, false);
    if (limit->most.value != NULL || limit->least.value == NULL)
        add_requirement(rules, limit, limit->most, !limit->is_lower);
}

void model_apply(const Model *model, Rules *rules)
{
    ModelReading reading = {.model = model, .rules = rules};
    for (size_t i = 0; i < model->events.count; i++)
        map_put(&reading.numbers, key_of(model->events.items[i].name, KEY_OF_EVENT), i + 1);
    for (size_t i = 0; i < model->chains.count; i++)
        if (!model->chains.items[i].is_part)
            map_put(&reading.numbers, key_of(model->chains.items[i].name, KEY_OF_CHAIN), i + 1);
    for (size_t i = 0; i < model->chains.count; i++)
        if (!model->chains.items[i].is_part)
            add_chain(&reading, &model->chains.items[i]);
    for (size_t i = 0; i < model->limits.count; i++)
        add_limit(rules, &model->limits.items[i]);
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
}
