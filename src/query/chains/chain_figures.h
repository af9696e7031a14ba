/* The figures of one chain over a range of time. */
#ifndef BTFTOP_QUERY_CHAINS_CHAIN_FIGURES_H
#define BTFTOP_QUERY_CHAINS_CHAIN_FIGURES_H

#include "query/chains/chain_lookup.h"
#include "query/chains/paths.h"
#include "query/figures/summary.h"

enum { CHAIN_METRIC_COUNT = 3 };
extern const Metric CHAIN_METRICS[CHAIN_METRIC_COUNT];

/* All zeros is empty. */
typedef struct {
    const ChainRule *rule;
    Chain chain;                   /* without members if they were not found */
    Buffer members;                /* as text */
    Buffer remark;                 /* why it has no members, or what its reader should know */
    Summary metrics[METRIC_COUNT]; /* of the finished paths */
    Sample worst;                  /* of the finished reactions, if there is one */
    Sample oldest_open[CHAIN_METRIC_COUNT]; /* for each of those; if there is none, not
                                               `is_unfinished` */

    /* For its row: the reactions by their starts, also the open ones, and the longest of each block
     * of them. */
    VECTOR(TimeRange) reactions;
    VECTOR(Time) longest;
} ChainFigures;

/* Finds the members, and how a path gets from each to the next. */
void chain_figures_begin(ChainLookup *lookup, const ChainRule *rule, ChainFigures *figures);
/* The store has its members. False if it was cancelled or memory ran out. */
bool chain_figures_measure(const Trace *trace, const RunStore *store, ChainFigures *figures,
                           Progress *progress);
void chain_figures_free(ChainFigures *figures);

/* The greatest value, the open paths' among them; TIME_UNKNOWN if there is none. */
Time chain_figures_worst(const ChainFigures *figures, Metric metric);
/* The path with the greatest reaction, which may be open; NULL if there is none. */
const Sample *chain_figures_worst_path(const ChainFigures *figures);

/* How many reactions start before that time. */
size_t chain_figures_count_before(const ChainFigures *figures, Time time);
/* The longest of those from `first` up to `end`; 0 if there are none. */
Time chain_figures_longest(const ChainFigures *figures, size_t first, size_t end);

#endif
