/* What a job's or a core's time can have gone to. */
#ifndef BTFTOP_QUERY_JOBS_CAUSE_H
#define BTFTOP_QUERY_JOBS_CAUSE_H

#include "base/vector.h"
#include "index/trace.h"

typedef enum {
    CAUSE_ITSELF,
    CAUSE_PROCESS,    /* had the core on which the job next ran */
    CAUSE_EMPTY_CORE, /* nobody had that core, or an idle task */
    CAUSE_POLLING,
    CAUSE_WAITING,
    CAUSE_UNKNOWN, /* the job never had a core, or the trace does not tell who had it then */
    CAUSE_COUNT
} Cause;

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

/* The part that sums up the members of a crowd who are not named. */
static inline bool blame_is_rest_of_crowd(const BlamePart *part)
{
    return part->cause == CAUSE_PROCESS && part->entity == NULL;
}

#endif
