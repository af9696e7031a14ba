#include "query/jobs/intervals.h"

uint64_t intervals_count_alive(const TrackCursor *at)
{
    uint64_t alive = 0;
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        alive += at->sums.live[state];
    return alive;
}

void intervals_alive(const TrackCursor *at, size_t most, AliveList *alive, Progress *progress)
{
    const uint64_t wanted = intervals_count_alive(at);
    alive->count = 0;
    Map seen = {0};
    TrackReverse reverse;
    track_reverse(&reverse, at);
    for (uint64_t index = at->index;
         alive->count < MIN(wanted, most) && progress_step(progress, 1);) {
        const Change *change = track_step_back(&reverse);
        if (change == NULL)
            break;
        index--;
        const MapKey key = track_key(at->track, change);
        if (map_get(&seen, key) == 0 && change->to != STATE_NONE)
            VECTOR_PUSH(alive, (Alive){*change, index});
        /* Forgetting an instance at its birth keeps the map as small as the number alive. */
        if (change->from == STATE_NONE)
            map_remove(&seen, key);
        else
            map_put(&seen, key, 1);
    }
    map_free(&seen);
}

void intervals_open(TrackCursor *cursor, const Track *track, Time time, uint64_t index)
{
    track_open_at(cursor, track, time);
    while (cursor->index < index && track_step(cursor))
        continue;
}

bool intervals_end(const Track *track, const Alive *begun, Change *end, Progress *progress)
{
    TrackCursor cursor;
    intervals_open(&cursor, track, begun->change.time, begun->index + 1);
    const MapKey key = track_key(track, &begun->change);
    while (progress_step(progress, 1) && track_step(&cursor)) {
        if (map_keys_equal(track_key(track, &cursor.last), key)) {
            *end = cursor.last;
            return true;
        }
    }
    return false;
}
