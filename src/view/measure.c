#include "view/measure.h"

#include "index/track_cursor.h"

/* Takes the candidate if it is nearer to `time`, or is the first in the cell. */
static void offer(Time candidate, TimeRange cell, Time time, Time *best)
{
    const Time distance = MAX(times_between(time, candidate), times_between(candidate, time));
    if (candidate >= cell.from && candidate < cell.to &&
        (*best == TIME_UNKNOWN ||
         distance < MAX(times_between(time, *best), times_between(*best, time))))
        *best = candidate;
}

Time measure_snap(const Scene *scene, Time time)
{
    if (location_is_place(&scene->here->focus) && time == scene_cursor(scene))
        return time;
    const Axis *axis = &scene->here->viewport.axis;
    const int column = axis_column(axis, time);
    const TimeRange cell = {axis_start(axis, column), axis_start(axis, column + 1)};
    const Entity *entity = rows_selected_entity(scene->rows);
    Time best = TIME_UNKNOWN;
    for (TrackRole role = 0; entity != NULL && role < TRACK_ROLE_COUNT; role++) {
        TrackCursor cursor;
        track_open_at(&cursor, entity_track(entity, role), time);
        if (cursor.index > 0)
            offer(cursor.last.time, cell, time, &best);
        if (track_has_next(&cursor))
            offer(cursor.next.time, cell, time, &best);
    }
    if (best != TIME_UNKNOWN)
        return best;
    const EventStore *events = &scene->trace->events;
    const uint64_t next = event_store_count_before(events, time);
    if (next > 0)
        offer(event_store_get(events, next - 1).time, cell, time, &best);
    if (next < event_store_count(events))
        offer(event_store_get(events, next).time, cell, time, &best);
    return best != TIME_UNKNOWN ? best : time;
}

TimeRange measure_range(const Scene *scene)
{
    const Measure *measure = &scene->here->measure;
    const Time end =
        measure->state == MEASURE_OPEN ? measure_snap(scene, scene_cursor(scene)) : measure->end;
    return (TimeRange){MIN(measure->anchor, end), MAX(measure->anchor, end)};
}

TimeRange measure_scope(const Scene *scene)
{
    const Location *here = scene->here;
    if (here->scope == SCOPE_WINDOW)
        return viewport_window(&here->viewport);
    return here->scope == SCOPE_RANGE && here->measure.state != MEASURE_NONE ? measure_range(scene)
                                                                             : TIMES_ALL;
}
