#include "query/jobs/deadline_rules.h"

#include <errno.h>

#include "base/spelling.h"
#include "base/text_file.h"

enum { EXAMPLES = 3 };

void deadline_rules_add(DeadlineRules *rules, Span pattern, TimeSpec limit)
{
    char *copy = memcpy(memory_alloc(pattern.length + 1), pattern.start, pattern.length);
    VECTOR_PUSH(rules, (DeadlineRule){copy, limit});
}

void deadline_rules_free(DeadlineRules *rules)
{
    for (size_t i = 0; i < rules->count; i++)
        memory_free(rules->items[i].pattern);
    VECTOR_FREE(rules);
}

bool deadline_rules_parse(DeadlineRules *rules, Span text, Buffer *error)
{
    const char *equals = memrchr(text.start, '=', text.length);
    const Span pattern = span_trim((Span){text.start, equals != NULL ? equals - text.start : 0});
    TimeSpec limit = {0};
    if (pattern.length == 0 ||
        !times_parse(text_excerpt(span_skip(text, equals + 1 - text.start)).text, &limit) ||
        limit.digits < 0) {
        buffer_printf(error,
                      "bad deadline '%s': expected GLOB=TIME, as in 'TASK_*=5ms', where a time "
                      "is " TIME_SYNTAX,
                      text_excerpt(text).text);
        return false;
    }
    deadline_rules_add(rules, pattern, limit);
    return true;
}

static bool add_lines(DeadlineRules *rules, const char *path, Span text, Buffer *error)
{
    const size_t before = rules->count;
    Buffer cause = {0};

    for (int number = 1; text.length > 0 && cause.length == 0; number++) {
        const Span whole = span_take_line(&text);
        const Span line =
            span_trim((Span){whole.start, MIN(whole.length, strcspn(whole.start, "#"))});
        if (line.length > 0 && !deadline_rules_parse(rules, line, &cause))
            buffer_printf(error, "%s:%d: %s", path, number, buffer_text(&cause));
    }
    /* An empty gate would pass everything. */
    if (cause.length == 0 && rules->count == before)
        buffer_printf(error, "%s: no deadline in it: expected lines such as TASK_20MS=5ms", path);
    const bool valid = cause.length == 0 && rules->count > before;
    buffer_free(&cause);
    return valid;
}

bool deadline_rules_load(DeadlineRules *rules, const char *path, Buffer *error)
{
    Buffer text = {0};
    const bool readable = text_file_read(path, &text);
    if (!readable)
        buffer_printf(error, "%s: %s", path, strerror(errno));
    const bool valid = readable && add_lines(rules, path, buffer_span(&text), error);
    buffer_free(&text);
    return valid;
}

Time deadline_rules_limit(const DeadlineRules *rules, const Trace *trace, const Entity *entity)
{
    for (size_t i = rules != NULL && entity_is_process(entity) ? rules->count : 0; i-- > 0;) {
        const DeadlineRule *rule = &rules->items[i];
        /* An idle task never ends, so only its very name gives it a deadline. */
        const char *name = trace_entity_name(trace, entity);
        if (entity->idle ? strcmp(rule->pattern, name) == 0
                         : text_matches_glob(rule->pattern, name))
            return rule->limit.given ? times_resolve(rule->limit, trace_unit(trace)) : TIME_UNKNOWN;
    }
    return TIME_UNKNOWN;
}

bool deadline_rules_check_pattern(const Trace *trace, const char *pattern, Buffer *error)
{
    const char *examples[EXAMPLES];
    size_t example_count = 0;
    bool matches_jobless = false;
    Spelling spelling = {.typed = span_of(pattern)};
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Entity *entity = trace_entity(trace, id);
        if (!entity_is_process(entity))
            continue;
        const bool matches = text_matches_glob(pattern, trace_entity_name(trace, entity));
        if (matches && entity_has_jobs(entity))
            return true;
        matches_jobless |= matches;
        spelling_offer(&spelling, trace_entity_name(trace, entity));
        if (example_count < EXAMPLES)
            examples[example_count++] = trace_entity_name(trace, entity);
    }
    if (matches_jobless) {
        buffer_printf(error,
                      "the deadline for '%s' cannot be checked: a FreeRTOS trace has no jobs",
                      pattern);
        return false;
    }
    buffer_printf(error, "the deadline pattern '%s' matches no task or ISR", pattern);
    spelling_add_hint(&spelling, "", error);
    if (example_count > 0) {
        buffer_add_string(error, "; expected a glob or a name such as ");
        buffer_add_choices(error, examples, example_count);
    }
    return false;
}

bool deadline_rules_check(const DeadlineRules *rules, const Trace *trace, Buffer *error)
{
    for (size_t i = 0; i < rules->count; i++)
        if (!deadline_rules_check_pattern(trace, rules->items[i].pattern, error))
            return false;
    return true;
}
