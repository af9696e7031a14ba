/* Decides from the trace which steps of a chain stay within one job. */
#ifndef BTFTOP_QUERY_CHAINS_CHAIN_STEPS_H
#define BTFTOP_QUERY_CHAINS_CHAIN_STEPS_H

#include "query/chains/chain.h"
#include "query/flow/flow.h"

/* What is learnt of the trace for one chain serves the next. Set the first two. */
typedef struct {
    const Trace *trace;
    Progress *progress;
    bool has_calls;
    Map calls; /* by a runnable and a process or runnable that it runs within */
    VECTOR(SignalUse) uses;
    Map use_numbers;
} StepFinder;

/* Completes the stops. False and the cause if the trace lacks the events that the chain names. */
bool chain_steps_find(StepFinder *finder, Chain *chain, Buffer *cause);
void chain_steps_free(StepFinder *finder);

#endif
