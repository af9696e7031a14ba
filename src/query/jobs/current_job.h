/* Which of an entity's living instances is meant at a moment. */
#ifndef BTFTOP_QUERY_JOBS_CURRENT_JOB_H
#define BTFTOP_QUERY_JOBS_CURRENT_JOB_H

#include "index/trace.h"
#include "query/jobs/intervals.h"

/* The one on a core; else whichever has waited longest, a started one first. NULL if none. */
const Alive *current_job_among(const AliveList *alive);

/*
 * The instance that is current after the changes at `time`, or else one that ends just then. With a
 * number, that instance if it is alive or ends just then. `others` gets how many more are alive.
 * False if none is.
 */
bool current_job_at(const Entity *entity, Time time, const int64_t *instance, Alive *found,
                    uint64_t *others, Progress *progress);

#endif
