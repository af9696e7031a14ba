#include "query/rules/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"
#include "query/rules/rule_syntax.h"

/* Chains may refer to each other in a circle, or double at every level. */
enum { MOST_NESTING = 16, MOST_PARTS = 1000 };
/* Beside the classes of events. */
static const char ANY_EVENT[] = "";
static const char CHAIN_CLASS[] = "EventChain";

/* In a map, for a key that several things claim. */
static const uint64_t SHARED = UINT64_MAX;

typedef struct {
    const char *name;
    Metric metric;
} SampledMetric;

static const SampledMetric SAMPLED_METRICS[] = {
    {"ResponseTime", METRIC_RESPONSE},
    {"StartDelay", METRIC_START_DELAY},
    {"GrossExecutionTime", METRIC_GROSS},
    {"NetExecutionTime", METRIC_NET},
    {"CoreExecutionTime", METRIC_NET},
    {"RunningTime", METRIC_RUNNING},
    {"ReadyTime", METRIC_READY},
    {"PollingTime", METRIC_POLLING},
    {"WaitingTime", METRIC_WAITING},
    {"ParkingTime", METRIC_PARKING},
    {"ActivateToActivate", METRIC_ACTIVATE_TO_ACTIVATE},
    {"StartToStart", METRIC_START_TO_START},
    {"EndToStart", METRIC_END_TO_START},
    {"EndToEnd", METRIC_FINISH_TO_FINISH},
    {"Reaction", METRIC_REACTION},
    {"Age", METRIC_AGE},
};

typedef struct {
    const char *name;
    Column column;
    Derivation derivation;
    State state;
} SingleFigure;

static const SingleFigure SINGLE_FIGURES[] = {
    {.name = "Activations", .column = COLUMN_ACTIVATIONS},
    {.name = "MtaLimitExceeding", .column = COLUMN_LOST_ACTIVATIONS},
    {.name = "Preemptions", .column = COLUMN_PREEMPTIONS},
    {.name = "FullMigrations", .column = COLUMN_MIGRATIONS_IN_JOBS},
    {.name = "BoundedMigrations", .column = COLUMN_MIGRATIONS_BETWEEN_JOBS},
    {.name = "CPULoad", .column = COLUMN_LOAD},
    {"CPURunning", COLUMN_LOAD, DERIVED_SHARE_OF_STATE, STATE_RUNNING},
    {"CPUReady", COLUMN_LOAD, DERIVED_SHARE_OF_STATE, STATE_READY},
    {"CPUPolling", COLUMN_LOAD, DERIVED_SHARE_OF_STATE, STATE_POLLING},
    {"CPUWaiting", COLUMN_LOAD, DERIVED_SHARE_OF_STATE, STATE_WAITING},
    {"CPUParking", COLUMN_LOAD, DERIVED_SHARE_OF_STATE, STATE_PARKING},
    {.name = "Lateness", .column = COLUMN_LATENESS, .derivation = DERIVED_LATENESS},
    {.name = "NormalizedLateness", .column = COLUMN_RISK, .derivation = DERIVED_RELATIVE_LATENESS},
    {.name = "NormalizedResponseTime",
     .column = COLUMN_RISK,
     .derivation = DERIVED_RELATIVE_RESPONSE},
};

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

static MapKey key_of(const char *name, const char *type)
{
    return (MapKey){fingerprint_of_text(span_of(or_unnamed(name))),
                    fingerprint_of_text(span_of(or_unnamed(type)))};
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
                                          or_unnamed(reference.name));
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
    reading->chain = (ChainRule){.name = or_unnamed(source->name),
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

/* False if no trace tells that metric. */
static bool take_metric(Requirement *requirement)
{
    for (size_t i = 0; i < COUNT_OF(SAMPLED_METRICS); i++) {
        if (strcmp(requirement->metric_name, SAMPLED_METRICS[i].name) != 0)
            continue;
        requirement->metric = SAMPLED_METRICS[i].metric;
        requirement->metric_name = METRIC_KEYS[requirement->metric];
        return true;
    }
    for (const SingleFigure *each = SINGLE_FIGURES;
         each < SINGLE_FIGURES + COUNT_OF(SINGLE_FIGURES); each++) {
        if (strcmp(requirement->metric_name, each->name) != 0)
            continue;
        requirement->column = each->column;
        requirement->derivation = each->derivation;
        requirement->state = each->state;
        if (each->derivation == DERIVED_NOT || each->derivation == DERIVED_LATENESS)
            requirement->metric_name = columns_key(each->column);
        return true;
    }
    return false;
}

/* Sets the limit and its text. False if it is not of the kind that the metric has. */
static bool take_limit(ModelTime limit, Requirement *requirement, ShortText *text)
{
    const ValueKind kind = rule_syntax_limit_kind(requirement->column);
    /* A count or a share of 0 is left out of the file. */
    const char *value = limit.value != NULL ? limit.value : kind != VALUE_TIME ? "0" : "";
    *text = text_short("%s%s", value,
                       limit.unit != NULL    ? limit.unit
                       : kind == VALUE_SHARE ? "%"
                                             : "");
    if (kind != VALUE_TIME) {
        /* Dividing by 100 would round twice, and put 33.3% below 333 of 1,000. */
        const bool is_plain_share = kind == VALUE_SHARE && strpbrk(value, "eE") == NULL;
        const ShortText number = text_short("%s%s", value, is_plain_share ? "e-2" : "");
        char *end = NULL;
        requirement->number =
            strtod(number.text, &end) / (kind == VALUE_SHARE && !is_plain_share ? 100 : 1);
        const bool is_valid =
            limit.unit == NULL && end != number.text && *end == '\0' &&
            isfinite(requirement->number) &&
            (kind == VALUE_SHARE || span_count_digits(span_of(value)) == strlen(value));
        requirement->number = is_valid ? requirement->number : 0;
        return is_valid;
    }
    /* A bare number would be taken in the trace's unit. */
    if (!times_parse(text->text, &requirement->time) || !requirement->time.has_unit ||
        (requirement->time.digits < 0 && !rule_syntax_may_be_negative(requirement)))
        requirement->time = (TimeSpec){0};
    return requirement->time.given;
}

static bool is_judged(const ModelLimit *limit)
{
    static const char *const TYPES[] = {"ProcessRequirement", "RunnableRequirement",
                                        "EventChainLatencyConstraint"};
    return span_choose(span_of(or_unnamed(limit->type)), TYPES, COUNT_OF(TYPES)) < COUNT_OF(TYPES);
}

static const char *obstacle_of(Rules *rules, const ModelLimit *limit, bool has_metric,
                               bool has_limit)
{
    if (!is_judged(limit))
        return rules_print(rules, "btftop judges no %s", or_unnamed(limit->type));
    if (!has_metric)
        return rules_print(rules, "btftop has no metric %s", or_unnamed(limit->metric));
    if (limit->subject.name == NULL || kinds_of(limit->subject.type) == 0)
        return "it names no task, ISR, runnable or chain";
    return has_limit ? NULL : "its limit does not fit its metric";
}

static void add_requirement(const ModelReading *reading, const ModelLimit *limit, ModelTime value,
                            bool is_upper)
{
    Rules *rules = reading->rules;
    const EntityName subject = name_of(reading, limit->subject);
    Requirement requirement = {
        .pattern = or_unnamed(subject.text != NULL ? subject.text : limit->name),
        .aliases = subject.aliases,
        .metric_name = limit->metric != NULL ? limit->metric : or_unnamed(limit->type),
        .title = limit->name,
        .place = limit->place,
        .origin = ORIGIN_MODEL,
        .kinds = subject.kinds,
        .metric = METRIC_COUNT,
        .column = COLUMN_EVERY,
        .core = limit->core.name,
        .is_upper = is_upper};
    ShortText amount;
    const bool has_metric = is_judged(limit) && take_metric(&requirement);
    const bool has_limit = take_limit(value, &requirement, &amount);
    requirement.condition = amount.text[0] != '\0'
                                ? rules_print(rules, "%s %c= %s", requirement.metric_name,
                                              is_upper ? '<' : '>', amount.text)
                                : requirement.metric_name;
    requirement.obstacle = obstacle_of(rules, limit, has_metric, has_limit);
    rules_add_requirement(rules, requirement);
}

static void add_limit(const ModelReading *reading, const ModelLimit *limit)
{
    if (limit->least.value != NULL)
        add_requirement(reading, limit, limit->least, false);
    if (limit->most.value != NULL || limit->least.value == NULL)
        add_requirement(reading, limit, limit->most, !limit->is_lower);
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
        add_limit(&reading, &model->limits.items[i]);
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
