/* Why a job took as long as it did: its time, split into parts that add up exactly. */
#ifndef BTFTOP_QUERY_JOBS_BLAME_H
#define BTFTOP_QUERY_JOBS_BLAME_H

#include "query/jobs/cause.h"
#include "query/jobs/crowds.h"
#include "query/jobs/job.h"

extern const char *const CAUSE_KEYS[CAUSE_COUNT];

/* The largest part first. Replaces the contents. False if it was cancelled. */
bool blame_job(const Trace *trace, const Job *job, Blame *blame, Progress *progress);

/* The same for a core: who had it within the range. */
bool blame_core(const Trace *trace, const Entity *core, TimeRange range, Blame *blame,
                Progress *progress);

/*
 * The same two, for work that blames every process. Of a long wait in a crowd they name only the
 * likely culprits, with exact times. The rest is one last part: CAUSE_PROCESS without an entity.
 */
bool blame_job_among(Crowds *crowds, const Trace *trace, const Job *job, Blame *blame,
                     Progress *progress);
bool blame_core_among(Crowds *crowds, const Trace *trace, const Entity *core, TimeRange range,
                      Blame *blame, Progress *progress);

/* Frees a Blame, as the `clear` of an answer. */
void blame_clear(void *blame);
Time blame_total(const Blame *blame);
/* The largest part that names a process, a semaphore or an OS event; NULL if none does. */
const BlamePart *blame_main_culprit(const Blame *blame);

/* The semaphore or OS event that the process last asked for within the range; NULL if none. */
const Entity *blame_awaited(const Trace *trace, const Entity *process, TimeRange range,
                            Progress *progress);

#endif
