/* The samples of one metric, in the order of their values. */
#ifndef BTFTOP_QUERY_FIGURES_RANKING_H
#define BTFTOP_QUERY_FIGURES_RANKING_H

#include "query/chains/chain.h"
#include "query/chains/member_runs.h"
#include "query/figures/samples.h"

typedef struct {
    Sample sample;
    uint64_t rank, count; /* the rank counts from 1; 0 if there is no such sample */
} RankedSample;

typedef struct {
    const Entity *entity;
    Chain chain; /* if it has members, the samples are its own, and the entity is the first */
    Metric metric;
    TimeRange range;
    bool smallest_first;
    /* If narrowed, only the samples whose value and beginning lie in these, ends included. */
    bool is_narrowed;
    TimeRange values, begins;
} Ranking;

/*
 * The sample next to `from` in the ranking, after or before it. With NULL, the first. An unfinished
 * job takes part among the longest, unless it sleeps.
 */
RankedSample ranking_step(const Trace *trace, const Ranking *ranking, const Sample *from,
                          bool forward, Progress *progress);

/* The first, where a chain's members are in the store already. */
RankedSample ranking_first(const Trace *trace, const Ranking *ranking, const RunStore *store,
                           Progress *progress);

#endif
