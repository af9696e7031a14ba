/*
 * The one walk over the jobs of a process, or the runs of a runnable, within a range of time.
 *
 * It meets every job that is alive in the range. One that began before the range is *cut*, and
 * comes with all that it did before. One that outlives the range is *open*; nothing after the
 * range's end is looked at.
 */
#ifndef BTFTOP_QUERY_JOBS_JOB_WALK_H
#define BTFTOP_QUERY_JOBS_JOB_WALK_H

#include "base/progress.h"
#include "index/life.h"
#include "index/trace.h"
#include "index/track_cursor.h"

typedef struct {
    MapKey key;
    Life life;
    uint64_t first_index; /* of its first change in the track */
    uint64_t start_index; /* of the change at its start, if it started within the range */
    uint64_t first_line;  /* if it began before a window; else 0 */
    bool is_cut;
    /* For the caller's own use; TIME_UNKNOWN and 0 to begin with. */
    Time noted_time;
    uint32_t noted_number;
    uint64_t noted_index; /* to begin with, that of its latest change */
} WalkedJob;

typedef enum {
    JOB_WALK_WITH_PAST,
    /* A cut job's life begins with its latest change, which spares the way back to its birth. */
    JOB_WALK_WITHOUT_PAST,
} JobWalkDepth;

typedef struct {
    LastEvents earlier; /* at the range's start; only with the past */
    /* After job_walk_step(): the job, its change before this one, and this one's index. */
    WalkedJob *job;
    Change before;
    uint64_t index;
    bool lacked_memory;

    const Entity *entity;
    TimeRange range;
    Progress *progress;
    TrackCursor cursor;
    VECTOR(WalkedJob) alive;
    Map numbers; /* of all but the first of those, which most tracks never get beyond */
    size_t open_given;
} JobWalk;

/* The range is cut to the trace. `alive` then has the cut jobs, the last to change at its end. */
void job_walk_open(JobWalk *walk, const Trace *trace, const Entity *entity, TimeRange range,
                   JobWalkDepth depth, Progress *progress);
/* The same for the instances of any track, such as a semaphore's users; without their past. */
void job_walk_open_instances(JobWalk *walk, const Trace *trace, const Entity *entity,
                             TrackRole role, TimeRange range, Progress *progress);
/* False if the walk was cancelled or lacked memory. */
bool job_walk_close(JobWalk *walk);

/* Applies the next change to its job. False at the range's end, where `alive` has the open jobs. */
bool job_walk_step(JobWalk *walk);
/* Each job as it ends, and then the open ones; NULL after those. Valid until the next call. */
const WalkedJob *job_walk_next(JobWalk *walk);
/* NULL if that job is not alive. */
WalkedJob *job_walk_find(const JobWalk *walk, MapKey key);

static inline bool job_walk_has_ended(const WalkedJob *job)
{
    return life_ends(&job->life.latest);
}

/* When it ended, or else the range's end. */
static inline Time job_walk_until(const JobWalk *walk, const WalkedJob *job)
{
    return job_walk_has_ended(job) ? job->life.latest.time : walk->range.to;
}

/* Whether the trace has the event that began it, and that lies in the range. */
static inline bool job_walk_saw_birth(const WalkedJob *job)
{
    return !job->is_cut && MAX(job->life.activated, job->life.started) != TIME_UNKNOWN;
}

/* Whether an event was lost while it lived, so that its times mean nothing. */
bool job_walk_is_spoiled(const JobWalk *walk, const WalkedJob *job);

#endif
