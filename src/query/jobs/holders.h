/* Who holds a semaphore, for moments that mostly move forward. */
#ifndef BTFTOP_QUERY_JOBS_HOLDERS_H
#define BTFTOP_QUERY_JOBS_HOLDERS_H

#include "btf/event.h"
#include "query/jobs/intervals.h"

typedef struct {
    MapKey key;
    Change change;
} Holder;

/* Set `users` to the semaphore's track; the rest starts as zeros. */
typedef struct {
    const Track *users;
    bool is_open;
    TrackCursor cursor;   /* just past the moment's changes */
    VECTOR(Holder) taken; /* oldest first; some have been released since */
    Map numbers;          /* of those that have not */
    uint64_t walked_back; /* what it last cost to start afresh */
} Holders;

/* Moves to just after the changes at `time`, by the shorter of the two ways there. */
void holders_seek(Holders *holders, Time time, Progress *progress);
/* The last to take it, other than this user's instance; NULL if there is none. */
const Change *holders_latest(Holders *holders, NameId user, int64_t instance);
void holders_free(Holders *holders);

#endif
