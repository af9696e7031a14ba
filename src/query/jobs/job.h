/* One job of a process, or one run of a runnable, with all of its changes. */
#ifndef BTFTOP_QUERY_JOBS_JOB_H
#define BTFTOP_QUERY_JOBS_JOB_H

#include "index/trace.h"
#include "query/jobs/intervals.h"

/* All zeros is no job. */
typedef struct {
    const Entity *entity;
    int64_t instance;
    uint64_t first_index, last_index; /* in the entity's track */
    VECTOR(Change) changes;
    TimeRange range;         /* cut to the trace; an unfinished job lasts until its end */
    Time activated, started; /* TIME_UNKNOWN if not seen; they may lie before a window */
    Time net;
    uint64_t preemptions;
    bool finished;
    bool is_undated; /* its activation is inferred, and may have been later */
} Job;

/* These return false if they were cancelled, or if there is no such job. */

/* The job whose first change has this time and index. */
bool job_load(const Trace *trace, const Entity *entity, Time time, uint64_t first_index, Job *job,
              Progress *progress);
/* The job that a change belongs to. */
bool job_load_around(const Trace *trace, const Entity *entity, const Alive *change, Job *job,
                     Progress *progress);

void job_free(Job *job);

#endif
