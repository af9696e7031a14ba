/* A track's changes put together into the intervals of each instance. */
#ifndef BTFTOP_QUERY_JOBS_INTERVALS_H
#define BTFTOP_QUERY_JOBS_INTERVALS_H

#include "base/progress.h"
#include "base/vector.h"
#include "index/track_cursor.h"

/* The change that began a state which still holds. */
typedef struct {
    Change change;
    uint64_t index;
} Alive;

typedef VECTOR(Alive) AliveList;

uint64_t intervals_count_alive(const TrackCursor *at);

/*
 * The instances alive at the cursor, the last to change first; at most `most` of them. Replaces
 * the list's contents. Walks back as far as the oldest began, so it takes a progress.
 */
void intervals_alive(const TrackCursor *at, size_t most, AliveList *alive, Progress *progress);

/* Opens a cursor just before a change whose time and index are known. */
void intervals_open(TrackCursor *cursor, const Track *track, Time time, uint64_t index);

/* The same instance's next change after `begun`; false if there is none. */
bool intervals_end(const Track *track, const Alive *begun, Change *end, Progress *progress);

/* What a walk over a track remembers of each live instance. */
typedef struct {
    MapKey key;
    Change latest;
    /* For the walker's own use; TIME_UNKNOWN and 0 to begin with. */
    Time first, activated, started, next_started, net;
    uint64_t first_index;
    bool is_whole; /* it was seen to begin */
    uint32_t lane;
} Instance;

/* All zeros is empty. */
typedef struct {
    VECTOR(Instance) live;
    Map numbers; /* of all but the first, which most tracks never get beyond */
} InstanceSet;

Instance *intervals_find_other(const InstanceSet *set, MapKey key);

static inline Instance *intervals_find(const InstanceSet *set, MapKey key)
{
    Instance *first = set->live.items;
    if (set->live.count > 0 && map_keys_equal(first->key, key))
        return first;
    return set->live.count > 1 ? intervals_find_other(set, key) : NULL;
}

/* These two move the set's instances. Adding returns NULL when memory is gone. */
Instance *intervals_add(InstanceSet *set, MapKey key);
void intervals_remove(InstanceSet *set, Instance *instance);
void intervals_free(InstanceSet *set);

#endif
