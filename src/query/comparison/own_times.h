/* The time that each runnable itself ran: without what it called, and without polling. */
#ifndef BTFTOP_QUERY_COMPARISON_OWN_TIMES_H
#define BTFTOP_QUERY_COMPARISON_OWN_TIMES_H

#include "base/progress.h"
#include "base/vector.h"
#include "index/trace.h"

typedef struct {
    const Entity *process;
    const Entity *runnable; /* NULL for the process outside of any */
    double time;
} OwnTime;

typedef VECTOR(OwnTime) OwnTimes;

/* Appends one for each process that has jobs, and one for each runnable that it calls. */
void own_times_sum(const Trace *trace, OwnTimes *times, Progress *progress);

#endif
