#include "query/events/change_line.h"

#include "query/events/steps.h"

enum {
    EVENTS_AT_ONE_CHANGE = 64,
    EVENTS_AT_ONE_TIME = 4096,
    LEAST_LISTED = 512,
    MOST_LISTED = 1 << 19,
    BEST_SCORE = 3
};

void change_line_open(LineFinder *finder, const Trace *trace)
{
    finder->trace = trace;
    finder->firsts = (Map){0};
    event_store_open(&finder->reader, &trace->events);
}

void change_line_close(LineFinder *finder)
{
    map_free(&finder->firsts);
}

static bool has_time(LineFinder *finder, uint64_t ordinal, Time time)
{
    return ordinal < trace_event_count(finder->trace) &&
           event_store_read(&finder->reader, ordinal)->time == time;
}

static void list_instant(LineFinder *finder, uint64_t first, Time time)
{

    map_put(&finder->firsts, (MapKey){time, ENTITY_NONE}, first + 1);
    for (uint64_t ordinal = first; ordinal < first + MOST_LISTED && has_time(finder, ordinal, time);
         ordinal++) {
        const Entity *target =
            trace_event_target(finder->trace, event_store_read(&finder->reader, ordinal));
        if (target != NULL && map_get(&finder->firsts, (MapKey){time, target->id}) == 0)
            map_put(&finder->firsts, (MapKey){time, target->id}, ordinal + 1);
    }
}

/* Where to begin looking for the entity's lines at that time. */
static uint64_t seek(LineFinder *finder, const Entity *entity, Time time)
{
    const MapKey key = {time, entity != NULL ? entity->id : ENTITY_NONE};
    if (map_get(&finder->firsts, key) != 0)
        return map_get(&finder->firsts, key) - 1;
    const uint64_t first = event_store_seek(&finder->reader, time);
    /* The block's last event is at hand, and mostly spares loading the next block. */
    if (finder->firsts.count < MOST_LISTED &&
        map_get(&finder->firsts, (MapKey){time, ENTITY_NONE}) == 0 &&
        has_time(finder, first | (EVENT_BLOCK_SIZE - 1), time) &&
        has_time(finder, first + LEAST_LISTED, time))
        list_instant(finder, first, time);
    const uint64_t number = map_get(&finder->firsts, key);
    return number != 0 ? number - 1 : first;
}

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
        const bool has_instances = entity_is_process(target) && !target->has_inferred_jobs;
        if (is_own &&
            (!has_instances || event->target_instance == entity_written_instance(change->instance)))
            return event->line;
        line = event->line;
    }
    return line;
}

uint64_t change_line_of_birth(LineFinder *finder, const Entity *process, int64_t instance,
                              Time born)
{
    if (process->has_inferred_jobs)
        return change_line_read_at(finder, process, INSTANCE_NONE, born);
    const Trace *trace = finder->trace;
    const uint64_t count = trace_event_count(trace);
    uint64_t line = 0;
    uint64_t ordinal = seek(finder, process, born);
    for (int since_found = 0; ordinal < count && since_found < EVENTS_AT_ONE_CHANGE; ordinal++) {
        const Event *event = event_store_read(&finder->reader, ordinal);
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

uint64_t change_line_read_at(LineFinder *finder, const Entity *entity, int64_t instance, Time time)
{
    const Trace *trace = finder->trace;
    const uint64_t count = trace_event_count(trace);
    const uint64_t first = MIN(seek(finder, entity, time), count - 1);
    uint64_t line = 0;
    int best = -1;
    for (uint64_t ordinal = first;
         ordinal < MIN(count, first + EVENTS_AT_ONE_TIME) && best < BEST_SCORE; ordinal++) {
        const Event *event = event_store_read(&finder->reader, ordinal);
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
