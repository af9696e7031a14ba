/* The finished jobs of the members of chains, each from its start to its end. */
#ifndef BTFTOP_QUERY_CHAINS_MEMBER_RUNS_H
#define BTFTOP_QUERY_CHAINS_MEMBER_RUNS_H

#include "base/map.h"
#include "base/progress.h"
#include "base/vector.h"
#include "query/chains/chain.h"

/* A write or a trigger is one without length. */
typedef struct {
    TimeRange range;
    uint64_t index; /* of the change at its start */
} MemberRun;

typedef VECTOR(MemberRun) MemberRuns;

typedef struct {
    const Entity *entity;
    MemberRuns by_start;
    MemberRuns by_end; /* empty unless jobs overtake each other, so that its order is another */
    bool is_whole;
} MemberJobs;

/* Chains tend to share members, which are then walked only once. All zeros is empty. */
typedef struct {
    VECTOR(MemberJobs) members;
    Map numbers;
} RunStore;

void member_runs_want(RunStore *store, const Chain *chain);
/* Gathers the wanted runs that lie wholly inside the range. False if cancelled or out of memory. */
bool member_runs_gather(const Trace *trace, TimeRange range, RunStore *store, Progress *progress);
/* For a member that was gathered. */
const MemberRuns *member_runs_of(const RunStore *store, const Entity *member, bool by_end);
void member_runs_free(RunStore *store);

/* The change at a run's start. It has the instance, and the caller of a runnable or an interval. */
Change member_runs_first_change(const Entity *member, const MemberRun *run);

#endif
