#include "query/rules/model_limits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "query/rules/rule_syntax.h"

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
    return span_choose(span_of(model_or_unnamed(limit->type)), TYPES, COUNT_OF(TYPES)) <
           COUNT_OF(TYPES);
}

static const char *obstacle_of(Rules *rules, const ModelLimit *limit, EntityName subject,
                               bool has_metric, bool has_limit)
{
    if (!is_judged(limit))
        return rules_print(rules, "btftop judges no %s", model_or_unnamed(limit->type));
    if (!has_metric)
        return rules_print(rules, "btftop has no metric %s", model_or_unnamed(limit->metric));
    if (subject.text == NULL || subject.kinds == 0)
        return "it names no task, ISR, runnable or chain";
    return has_limit ? NULL : "its limit does not fit its metric";
}

static void add_requirement(Rules *rules, const ModelLimit *limit, EntityName subject,
                            ModelTime value, bool is_upper)
{
    Requirement requirement = {
        .pattern = model_or_unnamed(subject.text != NULL ? subject.text : limit->name),
        .aliases = subject.aliases,
        .metric_name = limit->metric != NULL ? limit->metric : model_or_unnamed(limit->type),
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
    requirement.obstacle = obstacle_of(rules, limit, subject, has_metric, has_limit);
    rules_add_requirement(rules, requirement);
}

void model_limits_add(Rules *rules, const ModelLimit *limit, EntityName subject)
{
    if (limit->least.value != NULL)
        add_requirement(rules, limit, subject, limit->least, false);
    if (limit->most.value != NULL || limit->least.value == NULL)
        add_requirement(rules, limit, subject, limit->most, !limit->is_lower);
}
