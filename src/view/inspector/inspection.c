#include "view/inspector/inspection.h"

#include "query/events/event_actor.h"
#include "query/jobs/activation.h"

void inspection_clear(Inspection *inspection)
{
    buffer_free(&inspection->headline);
    buffer_free(&inspection->details);
    buffer_free(&inspection->remark);
    buffer_free(&inspection->job_line);
    VECTOR_FREE(&inspection->links);
    *inspection = (Inspection){.main_link = LINK_NONE, .current_event = ORDINAL_NONE};
}

void inspection_add_link(Inspection *inspection, const Entity *entity, Time at, uint64_t ordinal,
                         const char *format, ...)
{
    Link link = {.entity = entity, .at = at, .ordinal = ordinal, .share = TIME_UNKNOWN};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(link.label.text, sizeof link.label.text, format, arguments);
    va_end(arguments);
    if (inspection->main_link == LINK_NONE)
        inspection->main_link = inspection->links.count;
    VECTOR_PUSH(&inspection->links, link);
}

static void link_activations(Inspection *inspection, const Event *trigger, uint64_t ordinal)
{
    const Trace *trace = inspection->scene->trace;
    Progress budget = {.budget = FRAME_BUDGET};
    while (activation_next_of_trigger(trace, trigger, &ordinal, &budget)) {
        const Event event = event_store_get(&trace->events, ordinal);
        const Entity *target = trace_event_target(trace, &event);
        inspection_add_link(inspection, target, event.time, ordinal, "activates %s%s",
                            scene_name(inspection->scene, target->name).text,
                            entity_instance_suffix(event.target_instance).text);
    }
}

void inspection_link_event(Inspection *inspection, uint64_t ordinal)
{
    const Event event = event_store_get(&inspection->scene->trace->events, ordinal);
    const Entity *target = trace_event_target(inspection->scene->trace, &event);
    const Entity *actor =
        event.related != ENTITY_NONE ? event_actor_task(inspection->scene->trace, &event) : NULL;
    const Entity *source =
        actor != NULL ? actor : trace_named_entity(inspection->scene->trace, event.source);
    if (target->kind == KIND_STIMULUS)
        link_activations(inspection, &event, ordinal);
    if (source != NULL && source != target && source->kind != KIND_SYSTEM)
        inspection_add_link(inspection, source, event.time, ORDINAL_NONE, "source %s",
                            scene_name(inspection->scene, source->name).text);
}
