#include "query/option_check.h"

bool option_check_range(const Trace *trace, TimeSpec from, TimeSpec to, Buffer *error)
{
    const TimeUnit unit = trace_unit(trace);
    const TimeRange span = {trace->file->earliest, trace->file->latest};
    if ((from.given || to.given) && span.from > span.to)
        buffer_add_string(error, "the range lies outside the trace, which has no events");
    else if ((from.given && times_resolve(from, unit) > span.to) ||
             (to.given && times_resolve(to, unit) < span.from))
        buffer_printf(error, "the range lies outside the trace, which runs from %s to %s",
                      times_format_exact(span.from, unit).text,
                      times_format_exact(span.to, unit).text);
    else
        return true;
    return false;
}

bool option_check_idle(const Trace *trace, const IndexOptions *options, Buffer *error)
{
    for (size_t i = 0; i < options->idle_glob_count; i++) {
        const char *glob = options->idle_globs[i];
        bool matches = strcmp(glob, "none") == 0;
        for (EntityId id = trace_entity_count(trace); id > 0 && !matches; id--) {
            const Entity *entity = trace_entity(trace, id);
            matches = entity->idle && dialect_task_matches(glob, trace_entity_name(trace, entity));
        }
        if (!matches) {
            buffer_printf(error, "--idle '%s' matches no task", glob);
            return false;
        }
    }
    return true;
}
