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

Instance *intervals_find_other(const InstanceSet *set, MapKey key)
{
    const uint64_t index = map_get(&set->numbers, key);
    return index != 0 ? &set->live.items[index] : NULL;
}

Instance *intervals_add(InstanceSet *set, MapKey key)
{
    if (set->live.count > 0 && !VECTOR_TRY_ROOM(&set->live))
        return NULL;
    if (set->live.count > 0)
        map_put(&set->numbers, key, set->live.count);
    VECTOR_PUSH(&set->live, (Instance){.key = key,
                                       .first = TIME_UNKNOWN,
                                       .activated = TIME_UNKNOWN,
                                       .started = TIME_UNKNOWN,
                                       .next_started = TIME_UNKNOWN});
    return &set->live.items[set->live.count - 1];
}

void intervals_remove(InstanceSet *set, Instance *instance)
{
    const size_t index = instance - set->live.items;
    const Instance *last = &set->live.items[--set->live.count];
    if (index > 0)
        map_remove(&set->numbers, instance->key);
    if (instance == last)
        return;
    *instance = *last;
    if (index > 0)
        map_put(&set->numbers, instance->key, index);
    else
        map_remove(&set->numbers, instance->key);
}

void intervals_free(InstanceSet *set)
{
    VECTOR_FREE(&set->live);
    map_free(&set->numbers);
}
