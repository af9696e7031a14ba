#include "query/deadlines.h"

enum { EXAMPLES = 3 };

static bool check_rule(const Trace *trace, const char *pattern, Buffer *error)
{
    const char *examples[EXAMPLES];
    size_t example_count = 0;
    bool matches_jobless = false;
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        const Entity *entity = trace_entity(trace, id);
        if (!entity_is_process(entity))
            continue;
        const bool matches = text_matches_glob(pattern, trace_entity_name(trace, entity));
        if (matches && trace_has_jobs(trace, entity))
            return true;
        matches_jobless |= matches;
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
    if (example_count > 0) {
        buffer_add_string(error, "; expected a glob or a name such as ");
        buffer_add_choices(error, examples, example_count);
    }
    return false;
}

bool deadlines_all_match(const Trace *trace, const IndexOptions *options, Buffer *error)
{
    for (size_t i = 0; i < options->deadline_count; i++)
        if (!check_rule(trace, options->deadlines[i].pattern, error))
            return false;
    return true;
}
