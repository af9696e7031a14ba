#include "query/events/change_line.h"

#include "query/events/steps.h"

enum { EVENTS_AT_ONE_CHANGE = 64, EVENTS_AT_ONE_TIME = 4096 };

uint64_t change_line_of_state(const Trace *trace, const Entity *entity, const Change *change,
                              Progress *progress)
{
    RowEvents events;
    uint64_t line = 0;
    uint64_t ordinal = event_store_count_through(&trace->events, change->time);
    steps_open_row(&events, trace, entity, progress);
    for (int i = 0; i < EVENTS_AT_ONE_CHANGE && steps_previous_event(&events, ordinal, &ordinal);
         i++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        const Entity *target = trace_event_target(trace, event);
        if (event->time != change->time)
            break;
        const bool is_own =
            entity->kind == KIND_CORE ? entity_is_process(target) : target->name == entity->name;
        const bool has_instances = entity_is_process(target) && entity_has_jobs(target);
        if (is_own &&
            (!has_instances || event->target_instance == entity_written_instance(change->instance)))
            return event->line;
        line = event->line;
    }
    return line;
}

uint64_t change_line_of_birth(const Trace *trace, EventReader *reader, const Entity *process,
                              int64_t instance, Time born)
{
    const uint64_t count = trace_event_count(trace);
    uint64_t line = 0;
    uint64_t ordinal = event_store_seek(reader, born);
    for (int since_found = 0; ordinal < count && since_found < EVENTS_AT_ONE_CHANGE; ordinal++) {
        const Event *event = event_store_read(reader, ordinal);
        if (event->time != born)
            break;
        since_found += line != 0;
        if (event->verb > VERB_TERMINATE ||
            event->target_instance != entity_written_instance(instance) ||
            trace_event_target(trace, event) != process)
            continue;
        /* What ends at this instant is an earlier job with the same number. */
        line = event->verb == VERB_TERMINATE ? 0 : line != 0 ? line : event->line;
    }
    return line;
}

uint64_t change_line_read_at(const Trace *trace, EventReader *reader, const Entity *entity,
                             int64_t instance, Time time)
{
    const uint64_t count = trace_event_count(trace);
    const uint64_t first = MIN(event_store_seek(reader, time), count - 1);
    uint64_t line = 0;
    int best = -1;
    for (uint64_t ordinal = first; ordinal < MIN(count, first + EVENTS_AT_ONE_TIME); ordinal++) {
        const Event *event = event_store_read(reader, ordinal);
        if (ordinal > first && event->time != time)
            break;
        const bool is_target = trace_event_target(trace, event) == entity;
        const bool is_telling = instance != INSTANCE_NONE
                                    ? event->target_instance == entity_written_instance(instance)
                                    : event->verb == VERB_WAITING;
        const int score =
            steps_event_concerns(trace, event, entity) + is_target + (is_target && is_telling);
        line = score > best ? event->line : line;
        best = MAX(best, score);
    }
    return line;
}

uint64_t change_line_at(const Trace *trace, const Entity *entity, int64_t instance, Time time)
{
    EventReader reader;
    event_store_open(&reader, &trace->events);
    return change_line_read_at(trace, &reader, entity, instance, time);
}
