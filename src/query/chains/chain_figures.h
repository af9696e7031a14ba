/* The figures of one chain over a range of time. */
#ifndef BTFTOP_QUERY_CHAINS_CHAIN_FIGURES_H
#define BTFTOP_QUERY_CHAINS_CHAIN_FIGURES_H

#include "query/chains/chain_lookup.h"
#include "query/chains/paths.h"
#include "query/figures/summary.h"

/* All zeros is empty. */
typedef struct {
    const ChainRule *rule;
    Chain chain;    /* without members if they were not found */
    Buffer members; /* as text */
    Buffer remark;  /* why it has no members, or what its reader should know */
    Summary metrics[METRIC_COUNT];
    Sample worst; /* of the reactions, if there is one */

    /* For its row: the reactions by their starts, and the longest of each block of them. */
    VECTOR(TimeRange) reactions;
    VECTOR(Time) longest;
} ChainFigures;

enum { CHAIN_METRIC_COUNT = 3 };
extern const Metric CHAIN_METRICS[CHAIN_METRIC_COUNT];

/* Finds the members. */
void chain_figures_begin(ChainLookup *lookup, const ChainRule *rule, ChainFigures *figures);
/* The store has its members over that range. False if it was cancelled or memory ran out. */
bool chain_figures_measure(const Trace *trace, TimeRange range, const RunStore *store,
                           ChainFigures *figures, Progress *progress);
void chain_figures_free(ChainFigures *figures);

/* How many reactions start before that time. */
size_t chain_figures_count_before(const ChainFigures *figures, Time time);
/* The longest of those from `first` up to `end`; 0 if there are none. */
Time chain_figures_longest(const ChainFigures *figures, size_t first, size_t end);

#endif
