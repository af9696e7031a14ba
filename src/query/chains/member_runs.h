/* The jobs, accesses and triggers of the members of chains. */
#ifndef BTFTOP_QUERY_CHAINS_MEMBER_RUNS_H
#define BTFTOP_QUERY_CHAINS_MEMBER_RUNS_H

#include "base/map.h"
#include "base/progress.h"
#include "base/vector.h"
#include "query/chains/chain.h"
#include "query/flow/handovers.h"

/* The times of events outside of the range. They sort before and after all others. */
#define RUN_BEFORE TIME_UNKNOWN
#define RUN_AFTER TIME_MAX

typedef enum { RUN_ACTIVATED, RUN_STARTED, RUN_ENDED, RUN_MOMENT_COUNT } RunMoment;

/* A read, a write or a trigger is one without length. */
typedef struct {
    Time at[RUN_MOMENT_COUNT];
    /* Of a job. For a signal's accesses it grows in the order of their lines. */
    int64_t instance;
    NameId process; /* that it ran in; NAME_NONE if that is unknown */
    /* In the order of starts: how far back the nearest run lies that outlasts it; 0 if none does.
     */
    uint32_t outlasted_by : 31;
    bool is_doubtful : 1; /* an event of it was lost, or it may belong to another process */
} MemberRun;

typedef VECTOR(MemberRun) MemberRuns;

typedef struct {
    const Entity *entity;
    ChainStop stop;
    /* By each moment. Only that by starts is filled, unless jobs overtake each other. */
    MemberRuns sorted[RUN_MOMENT_COUNT];
    Handovers handovers;   /* after a step through a channel */
    size_t finished_until; /* no run from this place on, by starts, has ended */
    bool is_whole;
} MemberJobs;

/* Chains tend to share members, which are then walked only once. All zeros is empty. */
typedef struct {
    VECTOR(MemberJobs) members;
    Map numbers;
    TimeRange range; /* that was gathered, cut to the trace */
} RunStore;

void member_runs_want(RunStore *store, const Chain *chain);
/* Gathers the wanted runs that share time with the range. False if cancelled or out of memory. */
bool member_runs_gather(const Trace *trace, TimeRange range, RunStore *store, Progress *progress);
/* For a member of a chain that was gathered. */
const MemberJobs *member_runs_of(const RunStore *store, const Chain *chain, size_t member);
void member_runs_free(RunStore *store);

static inline const MemberRuns *member_runs_by(const MemberJobs *jobs, RunMoment moment)
{
    return &jobs->sorted[jobs->sorted[moment].count > 0 ? moment : RUN_STARTED];
}

#endif
