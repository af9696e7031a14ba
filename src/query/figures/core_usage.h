/* What only a walk along a core can tell: switches, OS overhead, and who preempts whom. */
#ifndef BTFTOP_QUERY_FIGURES_CORE_USAGE_H
#define BTFTOP_QUERY_FIGURES_CORE_USAGE_H

#include "query/figures/statistics.h"

/* All zeros is empty. */
typedef struct {
    PreemptionPairs pairs;
    Map numbers;
} PairTable;

/* The pair with the same parties as `like`, valid until the next call; NULL when memory is gone. */
PreemptionPair *core_usage_pair(PairTable *table, PreemptionPair like);

/* Finds, for each caller's name, the calls that are tagged as overhead. */
typedef struct {
    bool any_tagged;
    Map calls; /* (name, position) to the call */
} OverheadIndex;

void core_usage_index_overhead(const Trace *trace, OverheadIndex *overhead);

void core_usage_walk(const Trace *trace, const OverheadIndex *overhead, TimeRange range,
                     EntityStatistics *core, PairTable *pairs, Progress *progress);

#endif
