#include "query/flow/access_events.h"

/* Several may share one time, so they are matched up by their order within it. */

static bool is_access(const Trace *trace, const Event *event, const Entity *signal, bool is_write)
{
    return trace_event_target(trace, event) == signal &&
           (signal->type == TYPE_STIMULUS ? is_write
                                          : event->verb == (is_write ? VERB_WRITE : VERB_READ));
}

static bool counts(const Change *change, bool is_write)
{
    return is_write ? flow_is_write(change) : change->peer != NAME_NONE;
}

static const Track *track_of(const Entity *signal, bool is_write)
{
    return entity_track(signal, is_write ? TRACK_STATES : TRACK_INSTANTS);
}

/* Returns the signal, or NULL. */
static const Entity *find_access(const Trace *trace, uint64_t ordinal, bool is_write,
                                 Access *access, Progress *progress)
{
    const Event event = event_store_get(&trace->events, ordinal);
    const Entity *signal = trace_event_target(trace, &event);
    if (signal == NULL || signal->kind != KIND_SIGNAL ||
        !is_access(trace, &event, signal, is_write))
        return NULL;
    EventReader reader;
    TrackCursor cursor;
    uint64_t earlier = 0;
    event_store_open(&reader, &trace->events);
    for (uint64_t i = event_store_seek(&reader, event.time);
         i < ordinal && progress_step(progress, 1); i++)
        earlier += is_access(trace, event_store_read(&reader, i), signal, is_write);
    track_open_at(&cursor, track_of(signal, is_write), event.time);
    while (progress_step(progress, 1) && track_step(&cursor) && cursor.last.time == event.time) {
        if (counts(&cursor.last, is_write) && earlier-- == 0) {
            *access = (Access){event.time, cursor.last.peer, cursor.index - 1};
            return signal;
        }
    }
    return NULL;
}

bool access_events_write(const Trace *trace, uint64_t ordinal, Access *write, Progress *progress)
{
    return find_access(trace, ordinal, true, write, progress) != NULL;
}

bool access_events_read(const Trace *trace, uint64_t ordinal, SignalRead *read, Progress *progress)
{
    Access access;
    FlowCursor flow;
    const Entity *signal = find_access(trace, ordinal, false, &access, progress);
    if (signal == NULL)
        return false;
    flow_open(&flow, signal, (TimeRange){access.time, access.time});
    while (flow_next_read(&flow, read))
        if (read->access.index == access.index)
            return true;
    return false;
}

uint64_t access_events_ordinal(const Trace *trace, const Entity *signal, Access access,
                               bool is_write, Progress *progress)
{
    EventReader reader;
    TrackCursor cursor;
    uint64_t earlier = 0;
    track_open_at(&cursor, track_of(signal, is_write), access.time);
    while (cursor.index < access.index && progress_step(progress, 1) && track_step(&cursor))
        earlier += counts(&cursor.last, is_write);
    event_store_open(&reader, &trace->events);
    const uint64_t end = event_store_count_through(&trace->events, access.time);
    for (uint64_t i = event_store_seek(&reader, access.time); i < end && progress_step(progress, 1);
         i++)
        if (is_access(trace, event_store_read(&reader, i), signal, is_write) && earlier-- == 0)
            return i;
    return ORDINAL_NONE;
}
