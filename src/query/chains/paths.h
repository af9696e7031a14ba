/* The paths of data along a chain, as samples. doc/requirements.md defines them. */
#ifndef BTFTOP_QUERY_CHAINS_PATHS_H
#define BTFTOP_QUERY_CHAINS_PATHS_H

#include "query/chains/chain.h"
#include "query/chains/member_runs.h"
#include "query/figures/samples.h"

/*
 * Gives the reactions and the end-to-end times by their starts, and then the ages. Returns the
 * start of the first path that ran off the range, or TIME_UNKNOWN.
 */
Time paths_walk_stored(const RunStore *store, const Chain *chain, SampleSink *sink, void *context,
                       Progress *progress);
/* The same, with a store of its own. False if it was cancelled or memory ran out. */
bool paths_walk(const Trace *trace, const Chain *chain, TimeRange range, SampleSink *sink,
                void *context, Progress *progress);
/* The jobs behind one of those samples, one for each member. False if they are not found. */
bool paths_retrace(const Trace *trace, const Chain *chain, const Sample *sample,
                   MemberRun path[CHAIN_MOST_MEMBERS], Progress *progress);

#endif
