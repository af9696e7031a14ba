/* The causes of a process, summed over all of its jobs: who costs it most. */
#ifndef BTFTOP_QUERY_JOBS_COSTS_H
#define BTFTOP_QUERY_JOBS_COSTS_H

#include "query/jobs/blame.h"

/*
 * As blame_job(), for the time that its jobs spend in the range; OS events have no setter here. Of
 * a FreeRTOS task's time off the core, only that after a preemption or while ready counts.
 */
bool costs_sum(const Trace *trace, const Entity *process, TimeRange range, Blame *blame,
               Progress *progress);
/* The same, but it treats a crowd as blame_job_among() does. */
bool costs_sum_among(Crowds *crowds, const Trace *trace, const Entity *process, TimeRange range,
                     Blame *blame, Progress *progress);

#endif
