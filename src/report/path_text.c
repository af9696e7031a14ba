#include "report/path_text.h"

#include "report/cause_text.h"

void path_text(const Trace *trace, const PathPart *part, const BlamePart *cause, Buffer *text)
{
    Buffer label = {0};
    buffer_set(text, part->is_gap ? "waiting for " : "");
    buffer_add_string(text, trace_entity_name(trace, part->member));
    if (cause == NULL)
        return;
    cause_text(trace, part->process, cause, &label);
    if (cause->cause == CAUSE_ITSELF)
        buffer_add_string(text, " runs");
    else
        buffer_printf(text, ": %s", buffer_text(&label));
    buffer_free(&label);
}
