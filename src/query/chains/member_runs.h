/* The finished jobs of a chain's member, each from its start to its end. */
#ifndef BTFTOP_QUERY_CHAINS_MEMBER_RUNS_H
#define BTFTOP_QUERY_CHAINS_MEMBER_RUNS_H

#include "base/progress.h"
#include "base/vector.h"
#include "index/trace.h"

/* A write or a trigger is one without length. */
typedef struct {
    TimeRange range;
    int64_t instance;
    uint64_t index; /* of the change at its start */
    NameId caller;  /* of a runnable or an interval; the writer of a signal */
} MemberRun;

typedef VECTOR(MemberRun) MemberRuns;

/* Appends those that lie wholly inside the range. False if it was cancelled or memory ran out. */
bool member_runs_gather(const Trace *trace, const Entity *member, TimeRange range, MemberRuns *runs,
                        Progress *progress);

#endif
