#include "index/unknown_time.h"

#include "index/track_cursor.h"

bool unknown_time_first(const Entity *entity, TimeRange range, TimeRange *stretch)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(entity, TRACK_UNKNOWN), range.from);
    if (cursor.last.to != STATE_UNKNOWN && !track_step(&cursor))
        return false;
    *stretch = (TimeRange){MAX(cursor.last.time, range.from),
                           track_has_next(&cursor) ? MIN(cursor.next.time, range.to) : range.to};
    return stretch->from < stretch->to;
}

Time unknown_time_total(const Entity *entity, TimeRange range)
{
    TrackCursor start;
    TrackCursor end;
    track_open_at(&start, entity_track(entity, TRACK_UNKNOWN), range.from);
    track_open_at(&end, entity_track(entity, TRACK_UNKNOWN), range.to);
    return track_total(&end.sums, STATE_UNKNOWN, range.to) -
           track_total(&start.sums, STATE_UNKNOWN, range.from);
}

void unknown_time_link(Entity *entity)
{
    Track *states = entity->tracks[TRACK_STATES];
    if (states != NULL)
        states->unknown = entity_track(entity, TRACK_UNKNOWN);
}
