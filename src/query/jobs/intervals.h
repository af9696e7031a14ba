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

#endif
