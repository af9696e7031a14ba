/* In which process a signal was read or written, where the index has only the runnable. */
#ifndef BTFTOP_QUERY_FLOW_CALLERS_H
#define BTFTOP_QUERY_FLOW_CALLERS_H

#include "query/flow/flow.h"
#include "query/jobs/intervals.h"

typedef struct {
    TrackCursor cursor; /* before the changes at the time of the latest access */
    AliveList running;
} RunningCalls;

/* Set the first two. */
typedef struct {
    const Trace *trace;
    Progress *progress;
    VECTOR(RunningCalls) runnables;
    Map numbers;
} Callers;

/*
 * The name of the process, or NAME_NONE if several ran that runnable at the time. The accesses must
 * come in the order of time.
 */
NameId callers_find(Callers *callers, Access access, bool is_write);
void callers_free(Callers *callers);

#endif
