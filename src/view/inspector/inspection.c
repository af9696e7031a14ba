#include "view/inspector/inspection.h"

#include "query/events/event_actor.h"
#include "query/jobs/activation.h"
#include "report/cause_text.h"

enum { MOST_CULPRITS_SHOWN = 3, TELLING_ONE_IN = 50 };

void inspection_clear(Inspection *inspection)
{
    buffer_free(&inspection->headline);
    buffer_free(&inspection->details);
    buffer_free(&inspection->remark);
    buffer_free(&inspection->comparison);
    buffer_free(&inspection->job_line);
    VECTOR_FREE(&inspection->links);
    *inspection = (Inspection){.main_link = LINK_NONE,
                               .current_event = ORDINAL_NONE,
                               .limit = TIME_UNKNOWN,
                               .chain = SIZE_MAX};
}

void inspection_add_link(Inspection *inspection, const Entity *entity, Time at, uint64_t ordinal,
                         const char *format, ...)
{
    Link link = {
        .entity = entity,
        .at = at,
        .focus = {.kind = ordinal != ORDINAL_NONE ? FOCUS_EVENT : FOCUS_CAUSE, .ordinal = ordinal},
        .share = TIME_UNKNOWN};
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

void inspection_add_evidence(Inspection *inspection, const Entity *entity)
{
    for (size_t i = 0; i < inspection->evidence_count; i++)
        if (inspection->evidence[i] == entity)
            return;
    if (entity != NULL && entity->kind != KIND_SYSTEM &&
        inspection->evidence_count < ROWS_MOST_EVIDENCE)
        inspection->evidence[inspection->evidence_count++] = entity;
}

void inspection_bracket(Inspection *inspection, const Entity *entity, TimeRange range)
{
    if (inspection->bracketed != NULL)
        return;
    inspection->bracketed = entity;
    inspection->bracket = range;
}

void inspection_add_causes(Inspection *inspection, const Entity *process, const Blame *blame)
{
    const Trace *trace = inspection->scene->trace;
    const Time total = blame_total(blame);
    Buffer label = {0};
    size_t culprits = 0;
    for (size_t i = 0; i < MIN(blame->count, INSPECTION_MOST_CAUSES); i++) {
        const BlamePart *part = &blame->items[i];
        const Entity *by = part->by != NAME_NONE ? trace_named_entity(trace, part->by) : NULL;
        const size_t main_link = inspection->main_link;
        cause_text(trace, process, part, &label);
        inspection_add_link(inspection, by != NULL ? by : part->entity, part->at, ORDINAL_NONE,
                            "%s", text_shorten(buffer_text(&label), INSPECTION_CAUSE_WIDTH).text);
        inspection->links.items[inspection->links.count - 1].share = part->time;
        inspection->links.items[inspection->links.count - 1].cause = part->cause;
        if (part->cause == CAUSE_ITSELF || part->entity == NULL ||
            part->entity->kind == KIND_CORE) {
            inspection->main_link = main_link;
        } else if (culprits++ < MOST_CULPRITS_SHOWN && part->time >= total / TELLING_ONE_IN) {
            inspection_add_evidence(inspection, by);
            inspection_add_evidence(inspection, part->entity);
        }
    }
    buffer_free(&label);
}

void inspection_add_span(Inspection *inspection, const Entity *entity, TimeRange range)
{
    buffer_printf(&inspection->details, DIM "%s " PLAIN "%s", range.from < range.to ? "from" : "at",
                  scene_exact(inspection->scene, range.from).text);
    if (range.from < range.to)
        buffer_printf(&inspection->details, DIM " to " PLAIN "%s",
                      scene_exact(inspection->scene, range.to).text);
    inspection_bracket(inspection, entity, range);
    inspection->extent = inspection->frame = range;
    inspection->has_extent = true;
    inspection->has_frame = range.from < range.to;
}

Focus inspection_finding_focus(const Scene *scene, FindingPlace place)
{
    const Finding *finding =
        findings_at(finding_set_list(scene->document->findings, place.code), place.index);
    return (Focus){.kind = FOCUS_FINDING,
                   .ordinal = finding->ordinal < trace_event_count(scene->trace) ? finding->ordinal
                                                                                 : ORDINAL_NONE,
                   .finding = place};
}
