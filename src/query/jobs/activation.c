#include "query/jobs/activation.h"

#include "query/events/event_actor.h"
#include "query/events/steps.h"

enum { MOST_AT_ONE_TIME = 64 };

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

/* What the job takes before it does anything else. An ISR's give or send has no line. */
static bool find_first_take(const Trace *trace, const Job *job, EventReader *reader,
                            Activation *found)
{
    uint64_t ordinal = event_store_seek(reader, job->started);
    const uint64_t end = MIN(ordinal + MOST_AT_ONE_TIME, trace_event_count(trace));
    for (; ordinal < end; ordinal++) {
        const Event *event = event_store_read(reader, ordinal);
        const Entity *target = trace_event_target(trace, event);
        if (event->time > job->started && (target == job->entity || target->is_tick))
            break;
        if ((target->kind != KIND_QUEUE && target->kind != KIND_SEMAPHORE) ||
            event_actor_task(trace, event) != job->entity)
            continue;
        const bool is_fed_unseen = target->givers[0] == ENTITY_NONE &&
                                   (target->kind == KIND_QUEUE || target->is_signalling);
        if (is_fed_unseen)
            *found = (Activation){*event, ordinal, target, NULL};
        return is_fed_unseen;
    }
    return false;
}

/* An inferred wake has the time of the event that caused it, if the trace has that. */
static bool find_wake(const Trace *trace, const Job *job, Activation *found)
{
    EventReader reader;
    bool is_found = false;
    event_store_open(&reader, &trace->events);
    uint64_t ordinal = event_store_seek(&reader, job->activated);
    const uint64_t end = MIN(ordinal + MOST_AT_ONE_TIME, trace_event_count(trace));
    for (; ordinal < end && event_store_read(&reader, ordinal)->time == job->activated; ordinal++) {
        const Event *event = event_store_read(&reader, ordinal);
        const Entity *target = trace_event_target(trace, event);
        const bool is_object = target->kind == KIND_QUEUE || target->is_signalling;
        const bool is_about_it =
            event_actor_subject(trace, event) == job->entity && event->note != NOTE_NONE;
        if (is_object || is_about_it) {
            *found = (Activation){*event, ordinal, is_object ? target : NULL,
                                  event_actor_task(trace, event)};
            return true;
        }
        if (target->is_tick && !job->is_undated) {
            *found = (Activation){*event, ordinal, target, NULL};
            is_found = true;
        }
    }
    return is_found ||
           (job->started != TIME_UNKNOWN && find_first_take(trace, job, &reader, found));
}

bool activation_of_job(const Trace *trace, const Job *job, Activation *found, Progress *progress)
{
    found->through = found->by = NULL;
    if (job->entity->has_inferred_jobs)
        return job->activated != TIME_UNKNOWN && find_wake(trace, job, found);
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
