/* One metric's samples, counted by value and by time. */
#ifndef BTFTOP_QUERY_FIGURES_DISTRIBUTION_H
#define BTFTOP_QUERY_FIGURES_DISTRIBUTION_H

#include "base/vector.h"
#include "query/figures/samples.h"
#include "query/figures/summary.h"

/* All zeros is empty. Both have one item for each bucket. */
typedef struct {
    VECTOR(uint64_t) histogram;
    VECTOR(Time) peaks; /* over time; TIME_UNKNOWN where there is no sample */
} Distribution;

typedef struct {
    Ranking of;
    TimeRange values; /* the least and the greatest */
    int buckets;
} DistributionRequest;

/* Fills an empty one. False if it was cancelled. */
bool distribution_gather(const Trace *trace, const DistributionRequest *request,
                         Distribution *distribution, Progress *progress);
void distribution_free(Distribution *distribution);

#endif
