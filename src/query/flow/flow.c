#include "query/flow/flow.h"

#include "base/map.h"
#include "query/jobs/intervals.h"

/* A read may show the value of a write that gave none, which is then the last change but one. */
enum { CHANGES_BACK_TO_WRITE = 2 };

void flow_open(FlowCursor *flow, const Entity *signal, TimeRange range)
{
    const Track *values = entity_track(signal, TRACK_STATES);
    TrackReverse reverse;
    Time from = range.from;
    flow->end = range.to;
    /* In this order, every read that is seen has its write. */
    track_open_at(&flow->reads, entity_track(signal, TRACK_INSTANTS), range.from);
    track_open_at(&flow->values, values, range.from);
    track_reverse(&reverse, &flow->values);
    for (uint64_t back = MIN(flow->values.index, CHANGES_BACK_TO_WRITE); back > 0; back--)
        from = track_step_back(&reverse)->time;
    track_open_at(&flow->values, values, from);
}

bool flow_next_read(FlowCursor *flow, SignalRead *read)
{
    const Change *instant = &flow->reads.last;
    do {
        if (!track_step(&flow->reads) || instant->time > flow->end)
            return false;
    } while (instant->peer == NAME_NONE);
    const uint64_t number = instant->instance;
    while (flow->values.index < number && track_step(&flow->values))
        continue;
    *read = (SignalRead){.access = {instant->time, instant->peer, flow->reads.index - 1},
                         .write = {flow->values.last.time, flow->values.last.peer, number - 1},
                         .has_write = number != 0 && flow->values.index == number};
    return true;
}

static void note_access(Accessors *accessors, Map *numbers, Access access)
{
    const uint64_t number = accessors->count > 0 && accessors->items[0].first.by == access.by
                                ? 1
                                : map_get(numbers, (MapKey){access.by, 0});
    if (number != 0 && number <= accessors->count) {
        accessors->items[number - 1].count++;
    } else if (VECTOR_TRY_ROOM(accessors)) {
        VECTOR_PUSH(accessors, (Accessor){access, 1});
        map_put(numbers, (MapKey){access.by, 0}, accessors->count);
    }
}

static void count_writes(const Entity *signal, TimeRange range, SignalUse *use, Progress *progress)
{
    TrackCursor reads;
    TrackCursor values;
    Map numbers = {0};
    bool awaits_read = false;
    track_open_at(&reads, entity_track(signal, TRACK_INSTANTS), range.from);
    track_open_at(&values, entity_track(signal, TRACK_STATES), range.from);
    while (track_step(&values) && values.last.time <= range.to && progress_step(progress, 1)) {
        const int64_t number = values.index;
        if (!flow_is_write(&values.last))
            continue;
        use->writes++;
        use->lost_writes += awaits_read;
        note_access(&use->writers, &numbers,
                    (Access){values.last.time, values.last.peer, values.index - 1});
        while (track_has_next(&reads) && reads.next.time <= range.to &&
               reads.next.instance < number)
            track_step(&reads);
        awaits_read = !track_has_next(&reads) || reads.next.instance != number;
    }
    map_free(&numbers);
}

void flow_count(const Entity *signal, TimeRange range, SignalUse *use, Progress *progress)
{
    FlowCursor flow;
    Map numbers = {0};
    use->is_ever_read = entity_track(signal, TRACK_INSTANTS) != NULL;
    count_writes(signal, range, use, progress);
    flow_open(&flow, signal, range);
    for (SignalRead read; progress_step(progress, 1) && flow_next_read(&flow, &read); use->reads++)
        note_access(&use->readers, &numbers, read.access);
    map_free(&numbers);
}

void flow_free(SignalUse *use)
{
    VECTOR_FREE(&use->writers);
    VECTOR_FREE(&use->readers);
}

bool flow_follow_write(const Entity *signal, Access write, WriteFate *fate, Progress *progress)
{
    TrackCursor values;
    FlowCursor flow;
    Map numbers = {0};
    intervals_open(&values, entity_track(signal, TRACK_STATES), write.time, write.index + 1);
    if (values.last.instance == NOTE_NONE && track_has_next(&values) &&
        (values.next.marks & MARK_BEGUN))
        track_step(&values);
    fate->replaced = track_has_next(&values) ? values.next.time : TIME_UNKNOWN;
    flow_open(&flow, signal,
              (TimeRange){write.time, track_has_next(&values) ? values.next.time : TIME_MAX});
    for (SignalRead read; progress_step(progress, 1) && flow_next_read(&flow, &read);)
        if (read.has_write && read.write.index == write.index)
            note_access(&fate->readers, &numbers, read.access);
    map_free(&numbers);
    return !progress_cancelled(progress);
}
