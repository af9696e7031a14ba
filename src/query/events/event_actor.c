#include "query/events/event_actor.h"

#include "index/track_cursor.h"

enum { MOST_AT_ONE_TIME = 1024 };

const Entity *event_actor_task(const Trace *trace, const Event *event)
{
    const Entity *core = trace_named_entity(trace, event->source);
    if (!trace_infers_jobs(trace) || core == NULL || core->kind != KIND_CORE ||
        trace_event_target(trace, event)->type != TYPE_STIMULUS)
        return NULL;
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(core, TRACK_STATES), event->time);
    const Entity *task =
        cursor.last.to != STATE_NONE ? trace_entity(trace, cursor.last.peer) : NULL;
    /* A coarse clock gives switches the event's own time, on either side of it. */
    EventReader reader;
    event_store_open(&reader, &trace->events);
    const uint64_t first = event_store_seek(&reader, event->time);
    for (uint64_t ordinal = first;
         ordinal < MIN(first + MOST_AT_ONE_TIME, trace_event_count(trace)); ordinal++) {
        const Event *earlier = event_store_read(&reader, ordinal);
        const Entity *target = trace_event_target(trace, earlier);
        if (earlier->line == event->line)
            break;
        if (!target->has_inferred_jobs ||
            (trace_subject_core(trace, earlier->subject) != core && earlier->related != core->id))
            continue;
        if (earlier->verb == VERB_RESUME)
            task = target;
        else if (earlier->verb == VERB_PREEMPT && earlier->note == NOTE_NONE && target == task)
            task = NULL;
    }
    return task;
}

const Entity *event_actor_runnable(const Trace *trace, const Event *event)
{
    const Entity *call = trace_entity(trace, event->related);
    return call != NULL && call->kind == KIND_CALL &&
                   trace_event_target(trace, event)->kind == KIND_SIGNAL
               ? call
               : NULL;
}

int64_t event_actor_instance(const Entity *process, const Event *event)
{
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(process, TRACK_STATES), event->time);
    for (int steps = 0;
         steps < MOST_AT_ONE_TIME && track_step(&cursor) && cursor.last.time == event->time;
         steps++) {
        const Change *change = &cursor.last;
        if (entity_written_instance(change->instance) == event->target_instance &&
            (event->verb == VERB_ACTIVATE) == (change->to == STATE_ACTIVE) &&
            (event->verb == VERB_TERMINATE) == (change->to == STATE_NONE))
            return change->instance;
    }
    return event->target_instance;
}

const Entity *event_actor_subject(const Trace *trace, const Event *event)
{
    const Entity *target = trace_event_target(trace, event);
    const Entity *related = trace_entity(trace, event->related);
    return target->kind == KIND_STIMULUS && related != NULL && entity_is_process(related) ? related
                                                                                          : target;
}
