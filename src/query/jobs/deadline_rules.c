#include "query/jobs/deadline_rules.h"

#include "base/spelling.h"

enum { EXAMPLES = 3 };

static bool applies(const DeadlineRule *rule, const Trace *trace, const Entity *entity)
{
    /* An idle task never ends, so only its very name gives it a deadline. */
    const char *name = trace_entity_name(trace, entity);
    return entity->idle || rule->is_literal ? strcmp(rule->pattern, name) == 0
                                            : text_matches_glob(rule->pattern, name);
}

Time deadline_rules_limit(const DeadlineRules *rules, const Trace *trace, const Entity *entity)
{
    Time tightest = TIME_UNKNOWN;
    bool has_last = false;
    for (size_t i = rules != NULL && entity_is_process(entity) ? rules->count : 0; i-- > 0;) {
        const DeadlineRule *rule = &rules->items[i];
        if ((has_last && !rule->is_binding) || !applies(rule, trace, entity))
            continue;
        has_last |= !rule->is_binding;
        const Time limit =
            rule->limit.given ? times_resolve(rule->limit, trace_unit(trace)) : TIME_UNKNOWN;
        if (limit != TIME_UNKNOWN && (tightest == TIME_UNKNOWN || limit < tightest))
            tightest = limit;
    }
    return tightest;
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
