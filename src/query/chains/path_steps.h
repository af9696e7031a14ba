/* Follows one path along a chain, from member to member. doc/requirements.md defines the steps. */
#ifndef BTFTOP_QUERY_CHAINS_PATH_STEPS_H
#define BTFTOP_QUERY_CHAINS_PATH_STEPS_H

#include "query/chains/member_runs.h"

typedef enum {
    PATH_WHOLE,
    PATH_OPEN,     /* it goes on after the range */
    PATH_CUT,      /* it began before the range */
    PATH_DOUBTFUL, /* it leads through a doubtful run */
} PathOutcome;

typedef struct {
    const Chain *chain;
    const MemberJobs *jobs[CHAIN_MOST_MEMBERS];
    const MemberRun *runs[CHAIN_MOST_MEMBERS]; /* the path in hand */
    size_t reached;                            /* how many members an open one has got to */
    size_t hints[CHAIN_MOST_MEMBERS];          /* where the last search of each member ended */
} PathSteps;

void path_steps_open(PathSteps *steps, const RunStore *store, const Chain *chain);
/* These two go on from a run of the first member, or back from one of the last. */
PathOutcome path_steps_forward(PathSteps *steps, const MemberRun *first);
PathOutcome path_steps_back(PathSteps *steps, const MemberRun *last);

/* The moments between which the chain is measured, in its first run and in its last. */
RunMoment path_steps_beginning(const Chain *chain);
RunMoment path_steps_end(const Chain *chain);
/* When a member takes up the data that comes to it by a plain step. */
RunMoment path_steps_intake(const Chain *chain, size_t member);

#endif
