/* The paths of data along a chain, as samples. doc/requirements.md defines them. */
#ifndef BTFTOP_QUERY_CHAINS_PATHS_H
#define BTFTOP_QUERY_CHAINS_PATHS_H

#include "query/chains/chain.h"
#include "query/chains/member_runs.h"
#include "query/figures/samples.h"

/* The runs of one path. An open one may not have got to every member. */
typedef struct {
    MemberRun runs[CHAIN_MOST_MEMBERS];
    size_t count;
} Path;

/*
 * Gives the reactions and the end-to-end times by their beginnings, and then the ages. A path that
 * outlives the range is unfinished. Returns how many reactions it left out as doubtful.
 */
uint64_t paths_walk_stored(const RunStore *store, const Chain *chain, SampleSink *sink,
                           void *context, Progress *progress);
/*
 * The same, with a store of its own. Nearly every range ends with an open path, so it gives only
 * those that are older than any finished one before them. False if cancelled or out of memory.
 */
bool paths_walk(const Trace *trace, const Chain *chain, TimeRange range, SampleSink *sink,
                void *context, Progress *progress);
/* The jobs behind one of those samples. False if they are not found. */
bool paths_retrace(const Trace *trace, const Chain *chain, const Sample *sample, Path *path,
                   Progress *progress);

#endif
