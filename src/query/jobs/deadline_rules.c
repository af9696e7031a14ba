#include "query/jobs/deadline_rules.h"

#include "base/spelling.h"

enum { EXAMPLES = 3 };

void deadline_rules_add(DeadlineRules *rules, DeadlineRule rule)
{
    glob_set_add(&rules->patterns, rule.pattern, rule.is_literal, rules->count);
    VECTOR_PUSH(rules, rule);
}

void deadline_rules_free(DeadlineRules *rules)
{
    VECTOR_FREE(rules);
    glob_set_free(&rules->patterns);
}

typedef struct {
    const DeadlineRules *rules;
    TimeUnit unit;
    const DeadlineRule *last; /* of those that are not binding */
    Time tightest;
} LimitSearch;

static void tighten(LimitSearch *search, const DeadlineRule *rule)
{
    const Time limit = rule->limit.given ? times_resolve(rule->limit, search->unit) : TIME_UNKNOWN;
    if (limit != TIME_UNKNOWN && (search->tightest == TIME_UNKNOWN || limit < search->tightest))
        search->tightest = limit;
}

static void take_match(void *context, size_t index)
{
    LimitSearch *search = context;
    const DeadlineRule *rule = &search->rules->items[index];
    if (rule->is_binding)
        tighten(search, rule);
    else if (search->last == NULL || rule > search->last)
        search->last = rule;
}

Time deadline_rules_limit(const DeadlineRules *rules, const Trace *trace, const Entity *entity)
{
    if (rules == NULL || rules->count == 0 || !entity_is_process(entity))
        return TIME_UNKNOWN;
    LimitSearch search = {rules, trace_unit(trace), NULL, TIME_UNKNOWN};
    /* An idle task never ends, so only its very name gives it a deadline. */
    glob_set_find(&rules->patterns, trace_entity_name(trace, entity), entity->idle, take_match,
                  &search);
    if (search.last != NULL)
        tighten(&search, search.last);
    return search.tightest;
}

bool deadline_rules_check_pattern(const Trace *trace, const char *pattern, Buffer *error)
{
    const char *examples[EXAMPLES];
    size_t example_count = 0;

    Spelling spelling = {.typed = span_of(pattern)};
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Entity *entity = trace_entity(trace, id);
        if (!entity_is_process(entity))
            continue;
        if (text_matches_glob(pattern, trace_entity_name(trace, entity)))
            return true;
        spelling_offer(&spelling, trace_entity_name(trace, entity));
        if (example_count < EXAMPLES)
            examples[example_count++] = trace_entity_name(trace, entity);
    }

    buffer_printf(error, "the deadline pattern '%s' matches no task or ISR", pattern);
    spelling_add_hint(&spelling, "", error);
    if (example_count > 0) {
        buffer_add_string(error, "; expected a glob or a name such as ");
        buffer_add_choices(error, examples, example_count);
    }
    return false;
}
