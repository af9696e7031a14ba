#include "query/findings/finding_text.h"

static void describe_miss(const Trace *trace, const Finding *miss, Buffer *text)
{
    const TimeUnit unit = trace_unit(trace);
    buffer_printf(text, "%s%s missed its deadline of %s",
                  trace_entity_name(trace, trace_entity(trace, miss->entity)),
                  entity_instance_suffix(miss->instance).text,
                  times_format(miss->limit, unit).text);

    buffer_printf(text, miss->finished ? ": it took %s" : ": it is unfinished after %s",
                  times_format(miss->lived, unit).text);
}

void finding_text(const Trace *trace, const Finding *finding, Buffer *text)
{
    buffer_set(text, findings_is_distrust(finding->code)
                         ? "its figures are not to be trusted, since the trace contradicts itself: "
                         : "");
    if (finding->message != NULL)
        buffer_add_string(
            text, paged_follow_text(&trace_findings(trace, finding->code)->kept, finding->message));
    if (finding->code == FINDING_DEADLINE)
        describe_miss(trace, finding, text);
    else if (finding->code == FINDING_TIME_ORDER)
        buffer_printf(text, "; that happens at %s, and the events are sorted by time",
                      text_plural(trace->file->lines_out_of_order, "line").text);
}
