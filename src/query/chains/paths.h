/* The paths of data along a chain, as samples. doc/requirements.md defines them. */
#ifndef BTFTOP_QUERY_CHAINS_PATHS_H
#define BTFTOP_QUERY_CHAINS_PATHS_H

#include "query/chains/chain.h"
#include "query/chains/member_runs.h"
#include "query/figures/samples.h"

typedef struct {
    bool is_whole; /* false if it was cancelled or memory ran out */
    /* How long the oldest path that ran off the range had lasted by its end; 0 if none did. */
    Time open_for;
} PathsOutcome;

/* Gives the reactions and the end-to-end times by their starts, and then the ages. */
PathsOutcome paths_walk(const Trace *trace, const Chain *chain, TimeRange range, SampleSink *sink,
                        void *context, Progress *progress);
/* The jobs behind one of those samples, one for each member. False if they are not found. */
bool paths_retrace(const Trace *trace, const Chain *chain, const Sample *sample,
                   MemberRun path[CHAIN_MOST_MEMBERS], Progress *progress);

#endif
