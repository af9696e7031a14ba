#include "query/jobs/activation.h"

#include "query/events/steps.h"

static uint64_t find_event(const Trace *trace, const Job *job, Progress *progress)
{
    if (job->activated == TIME_UNKNOWN)
        return ORDINAL_NONE;
    RowEvents events;
    steps_open_row(&events, trace, job->entity, progress);
    uint64_t ordinal = event_store_count_before(&trace->events, job->activated);
    for (; steps_next_event(&events, ordinal, &ordinal); ordinal++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time > job->activated)
            break;
        if (event->verb == VERB_ACTIVATE &&
            event->target_instance == entity_written_instance(job->instance) &&
            trace_event_target(trace, event) == job->entity)
            return ordinal;
    }
    return ORDINAL_NONE;
}

bool activation_of_job(const Trace *trace, const Job *job, Activation *found, Progress *progress)
{
    found->ordinal = find_event(trace, job, progress);
    if (found->ordinal == ORDINAL_NONE)
        return false;
    found->event = event_store_get(&trace->events, found->ordinal);
    const Entity *source = trace_named_entity(trace, found->event.source);
    RowEvents events;
    uint64_t trigger = 0;
    steps_open_row(&events, trace, source, progress);
    if (source != NULL && source->kind == KIND_STIMULUS &&
        steps_previous_event(&events, found->ordinal, &trigger) &&
        event_store_read(&events.reader, trigger)->time == found->event.time)
        found->ordinal = trigger;
    return true;
}

bool activation_next_of_trigger(const Trace *trace, const Event *trigger, uint64_t *ordinal,
                                Progress *progress)
{
    const NameId stimulus = trace_event_target(trace, trigger)->name;
    RowEvents events;
    steps_open_row(&events, trace, NULL, progress);
    while (steps_next_event(&events, *ordinal + 1, ordinal)) {
        const Event *event = event_store_read(&events.reader, *ordinal);
        if (event->time != trigger->time ||
            (event->subject == trigger->subject && event->verb == VERB_TRIGGER))
            break;
        if (event->verb == VERB_ACTIVATE && event->source == stimulus)
            return true;
    }
    return false;
}
