/* Why a job took as long as it did: its time, split into parts that add up exactly. */
#ifndef BTFTOP_QUERY_JOBS_BLAME_H
#define BTFTOP_QUERY_JOBS_BLAME_H

#include "query/jobs/crowds.h"
#include "query/jobs/job.h"

typedef enum {
    CAUSE_ITSELF,
    CAUSE_PROCESS,    /* had the core on which the job next ran */
    CAUSE_EMPTY_CORE, /* nobody had that core, or an idle task */
    CAUSE_POLLING,
    CAUSE_WAITING,
    CAUSE_UNKNOWN, /* the job never had a core, or the trace does not tell who had it then */
    CAUSE_COUNT
} Cause;

extern const char *const CAUSE_KEYS[CAUSE_COUNT];

typedef struct {
    Cause cause;
    /* The process, the core, or the semaphore or OS event; NULL if the trace does not tell. */
    const Entity *entity;
    NameId by; /* the holder or the setter */
    Time time;
    /* The longest single stretch: where to look. For an OS event, when it was set. */
    Time longest, at;
} BlamePart;

typedef VECTOR(BlamePart) Blame;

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
static inline bool blame_is_rest_of_crowd(const BlamePart *part)
{
    return part->cause == CAUSE_PROCESS && part->entity == NULL;
}

/* Frees a Blame, as the `clear` of an answer. */
void blame_clear(void *blame);
Time blame_total(const Blame *blame);
/* The largest part that names a process, a semaphore or an OS event; NULL if none does. */
const BlamePart *blame_main_culprit(const Blame *blame);

/* The semaphore or OS event that the process last asked for within the range; NULL if none. */
const Entity *blame_awaited(const Trace *trace, const Entity *process, TimeRange range,
                            Progress *progress);

#endif
