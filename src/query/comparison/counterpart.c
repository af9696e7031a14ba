#include "query/comparison/counterpart.h"

#include <string.h>

#include "query/events/steps.h"

/* The best so far. Its distance is TIME_UNKNOWN while there is none. */
typedef struct {
    Time time, distance;
    uint64_t index;
    bool has_same_number;
} Nearest;

/* They come in the order of time. Returns false once no later one can be better. */
static bool offer(Nearest *nearest, Time near, Time time, uint64_t index, bool has_same_number)
{
    const Time distance = times_between(MIN(time, near), MAX(time, near));
    if (nearest->distance == TIME_UNKNOWN ||
        (has_same_number != nearest->has_same_number ? has_same_number
                                                     : distance < nearest->distance))
        *nearest = (Nearest){time, distance, index, has_same_number};
    return !nearest->has_same_number || time < near || distance < nearest->distance;
}

bool counterpart_of_job(const Trace *trace, const CounterpartQuestion *question, Counterpart *found,
                        Progress *progress)
{
    Nearest nearest = {.distance = TIME_UNKNOWN};
    TrackCursor cursor;
    track_open(&cursor, entity_track(question->process, TRACK_STATES));
    for (bool goes_on = true; goes_on && track_step(&cursor) && progress_step(progress, 1);)
        if (cursor.last.from == STATE_NONE)
            goes_on = offer(&nearest, question->near, cursor.last.time, cursor.index - 1,
                            entity_written_instance(cursor.last.instance) == question->instance);
    found->has_same_number = nearest.has_same_number;
    const bool is_whole =
        nearest.distance == TIME_UNKNOWN ||
        (job_load(trace, question->process, nearest.time, nearest.index, &found->job, progress) &&
         blame_job(trace, &found->job, &found->blame, progress));
    VECTOR_FREE(&found->job.changes);
    return is_whole && !progress_cancelled(progress);
}

void counterpart_free(Counterpart *found)
{
    job_free(&found->job);
    VECTOR_FREE(&found->blame);
}

Time counterpart_of_event(const Trace *trace, const Entity *entity, const char *verb,
                          int64_t instance, Time near, Progress *progress)
{
    Nearest nearest = {.distance = TIME_UNKNOWN};
    RowEvents events;
    bool goes_on = true;
    steps_open_row(&events, trace, entity, progress);
    for (uint64_t ordinal = 0; goes_on && steps_next_event(&events, ordinal, &ordinal); ordinal++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (trace_event_target(trace, event) == entity &&
            strcmp(symbols_verb(trace_symbols(trace), event->verb), verb) == 0)
            goes_on =
                offer(&nearest, near, event->time, ordinal, event->target_instance == instance);
    }
    return nearest.distance != TIME_UNKNOWN ? nearest.time : TIME_UNKNOWN;
}
