/* What activated a job, and what a stimulus activated. */
#ifndef BTFTOP_QUERY_JOBS_ACTIVATION_H
#define BTFTOP_QUERY_JOBS_ACTIVATION_H

#include "query/jobs/job.h"

typedef struct {
    Event event;      /* the job's `activate`, or what is taken to have woken it */
    uint64_t ordinal; /* of the stimulus's trigger if it has one at that time, else of the event */
    /* Of an inferred wake: the tick, queue or semaphore, and the task that used it. May be NULL. */
    const Entity *through, *by;
} Activation;

/* False if the job's activation is not in the trace. */
bool activation_of_job(const Trace *trace, const Job *job, Activation *found, Progress *progress);

/*
 * Moves `*ordinal`, which starts as the trigger's, to the next activation that names the stimulus
 * as its source, at the same time and before its next trigger. False if there is none.
 */
bool activation_next_of_trigger(const Trace *trace, const Event *trigger, uint64_t *ordinal,
                                Progress *progress);

#endif
