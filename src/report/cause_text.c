#include "report/cause_text.h"

void cause_text(const Trace *trace, const Entity *process, const BlamePart *part, Buffer *text)
{
    const Entity *entity = part->entity;
    const char *name = entity != NULL ? trace_entity_name(trace, entity) : "";
    buffer_truncate(text, 0);
    if (part->cause == CAUSE_ITSELF)
        buffer_set(text, "itself");
    else if (part->cause == CAUSE_UNKNOWN)
        buffer_printf(text, "%s%s", entity != NULL ? "unknown on " : "no core known", name);
    else if (blame_is_rest_of_crowd(part))
        buffer_set(text, "many others");
    else if (part->cause == CAUSE_PROCESS)
        buffer_printf(text, "%s%s", name,
                      entity != NULL && entity == process ? " (other job)" : "");
    else if (part->cause == CAUSE_EMPTY_CORE)
        buffer_printf(text, "empty %s", name);
    else
        buffer_printf(text, "%s%s%s", CAUSE_KEYS[part->cause], entity != NULL ? " " : "", name);
    if (entity != NULL && part->by != NAME_NONE)
        buffer_printf(text, ", %s by %s", entity->kind == KIND_SEMAPHORE ? "held" : "set",
                      trace_name(trace, part->by));
}
