/* One metric's samples, counted by value and by time. */
#ifndef BTFTOP_QUERY_FIGURES_DISTRIBUTION_H
#define BTFTOP_QUERY_FIGURES_DISTRIBUTION_H

#include "base/vector.h"
#include "query/chains/chain.h"
#include "query/chart/cells.h"
#include "query/figures/samples.h"

/* The samples that begin within one column. */
typedef struct {
    uint64_t count;
    Time least, greatest;
    double sum;
} CourseColumn;

typedef struct {
    const Entity *entity;
    Chain chain; /* as in a Ranking */
    Metric metric;
    TimeRange range; /* that the samples must lie in */
    Axis times;
    Axis values; /* for the histogram; it may have no columns */
} DistributionRequest;

/* All zeros is empty. An unfinished job that is awake is in the course, not in the histogram. */
typedef struct {
    VECTOR(uint64_t) histogram;
    VECTOR(CourseColumn) course;
    uint64_t count; /* in the course */
    TimeRange extremes;
    CourseColumn ends[2]; /* its first fifth, and its last */
} Distribution;

/* An axis of at most that many columns, which covers both ends of the range. */
Axis distribution_axis(TimeRange range, int columns);

/* How far a walk must go to see the end of what is open at that time. */
Time distribution_reach(const Trace *trace, const Entity *entity, Time time);

/* Fills an empty one. False if it was cancelled. */
bool distribution_gather(const Trace *trace, const DistributionRequest *request,
                         Distribution *distribution, Progress *progress);
void distribution_free(Distribution *distribution);

/* By what share the mean of its last fifth is above that of its first; NAN with too few samples. */
double distribution_trend(const Distribution *distribution);

#endif
