/* Gathers stretches of time into the parts of a blame. */
#ifndef BTFTOP_QUERY_JOBS_BLAME_PARTS_H
#define BTFTOP_QUERY_JOBS_BLAME_PARTS_H

#include "query/jobs/cause.h"
#include "query/jobs/crowds.h"
#include "query/jobs/holders.h"

/* A wait that is long enough for a crowd's list to be faster than a walk. */
typedef struct {
    const Crowd *crowd;
    TimeRange range;
    int64_t more_jobs;
} CrowdedWait;

/* Set the first three. */
typedef struct {
    const Trace *trace;
    Blame *blame;
    Progress *progress;
    Crowds *crowds; /* if NULL, every cause is named */
    /* Who is blaming, so that it is not named as the holder of what it waits for. */
    NameId user;
    int64_t instance;
    Time state_began;  /* of the job's state in hand */
    int64_t more_jobs; /* how many more than one the stretches in hand count for */

    Map numbers; /* of the parts and of the semaphores */
    VECTOR(Holders) semaphores;
    VECTOR(CrowdedWait) crowded; /* split up at the end */
    TrackCursor on_core;         /* where the latest stretch on a core ended */
} BlameParts;

void blame_parts_add(BlameParts *parts, BlamePart part);
/* By who had the core, which may be NULL. */
void blame_parts_add_occupants(BlameParts *parts, const Entity *core, TimeRange range);
/* By who held the semaphore. Of several holders, the latest is named. */
void blame_parts_add_holders(BlameParts *parts, Cause cause, const Entity *semaphore,
                             TimeRange range);
/* Sorts the blame and frees the rest. False if the work was cancelled. */
bool blame_parts_finish(BlameParts *parts);

#endif
