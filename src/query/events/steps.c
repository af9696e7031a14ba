#include "query/events/steps.h"

bool steps_event_concerns(const Trace *trace, const Event *event, const Entity *entity)
{
    if (entity == NULL || event->related == entity->id)
        return true;
    const Entity *target = trace_event_target(trace, event);
    if (entity->kind == KIND_CALL)
        return target != NULL && target->id == entity->runnable &&
               trace_canonical_name(trace, event->source) == entity->caller;
    return target == entity || trace_named_entity(trace, event->source) == entity ||
           trace_subject_core(trace, event->subject) == entity;
}

void steps_open_row(RowEvents *events, const Trace *trace, const Entity *entity, Progress *progress)
{
    events->trace = trace;
    events->entity = entity;
    events->progress = progress;
    event_store_open(&events->reader, &trace->events);
}

static const Ordinals *sections_of(const RowEvents *events)
{
    return &trace_name_record(events->trace, events->entity->name)->sections;
}

static bool is_on_row(RowEvents *events, uint64_t ordinal)
{
    return steps_event_concerns(events->trace, event_store_read(&events->reader, ordinal),
                                events->entity);
}

bool steps_next_event(RowEvents *events, uint64_t ordinal, uint64_t *found)
{
    const uint64_t count = trace_event_count(events->trace);
    while (ordinal < count && progress_step(events->progress, 1)) {
        uint64_t section = ordinal / TRACE_SECTION_EVENTS;
        if (events->entity != NULL && !ordinals_next(sections_of(events), section, &section))
            break;
        const uint64_t end = MIN((section + 1) * TRACE_SECTION_EVENTS, count);
        for (ordinal = MAX(ordinal, section * TRACE_SECTION_EVENTS); ordinal < end; ordinal++) {
            if (is_on_row(events, ordinal)) {
                *found = ordinal;
                return true;
            }
        }
        progress_step(events->progress, TRACE_SECTION_EVENTS);
    }
    return false;
}

bool steps_previous_event(RowEvents *events, uint64_t ordinal, uint64_t *found)
{
    const uint64_t count = trace_event_count(events->trace);
    ordinal = MIN(ordinal, count);
    while (ordinal > 0 && progress_step(events->progress, 1)) {
        uint64_t section = (ordinal - 1) / TRACE_SECTION_EVENTS;
        if (events->entity != NULL &&
            !ordinals_previous(sections_of(events), section + 1, &section))
            break;
        for (ordinal = MIN(ordinal, (section + 1) * TRACE_SECTION_EVENTS);
             ordinal > section * TRACE_SECTION_EVENTS;) {
            if (is_on_row(events, --ordinal)) {
                *found = ordinal;
                return true;
            }
        }
        progress_step(events->progress, TRACE_SECTION_EVENTS);
    }
    return false;
}

bool steps_find_line(const Trace *trace, uint64_t line, uint64_t *found, Progress *progress)
{
    /* Events are in time order, which need not be that of the lines. */
    const uint64_t count = trace_event_count(trace);
    uint64_t nearest = UINT64_MAX;
    EventReader reader;
    event_store_open(&reader, &trace->events);
    for (uint64_t ordinal = 0; ordinal < count && nearest != line && progress_step(progress, 1);
         ordinal++) {
        const uint64_t candidate = event_store_read(&reader, ordinal)->line;
        if (candidate >= line && candidate < nearest) {
            nearest = candidate;
            *found = ordinal;
        }
    }
    return nearest != UINT64_MAX && !progress_cancelled(progress);
}
