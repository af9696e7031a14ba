/* Finds the events of tasks and ISRs that were lost, from the later ones that do not fit. */
#ifndef BTFTOP_MACHINES_LOST_JOBS_H
#define BTFTOP_MACHINES_LOST_JOBS_H

#include "machines/machine.h"

/*
 * The event does not fit the job's state, so one before it was lost. Marks what that has spoiled.
 * Returns the job that the event is about. Either job may be NULL.
 */
COLD Live *lost_jobs_recover(Builder *builder, Actor *process, Live *job, const Event *event,
                             Name *source);
/* An ISR's victim has an event. If it goes on with its work, the ISR must have ended. */
COLD void lost_jobs_check_interruption(Builder *builder, Live *victim, VerbId verb);
COLD void lost_jobs_miss_activation(Builder *builder, Actor *process, int64_t instance);

/*
 * Tracers lose events in bursts, which may hold all that was left of a job. One that lay still
 * through a loss is given up when a later job starts. Without numbers, it is given up at the next
 * activation, unless the process is known to queue its jobs; that returns whether it was.
 */
COLD void lost_jobs_give_up_overtaken(Builder *builder, Actor *process, int64_t instance);
bool lost_jobs_give_up_unnumbered(Builder *builder, Live *job);

#endif
