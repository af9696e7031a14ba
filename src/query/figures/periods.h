/* A process's period, which is inferred from its arrivals alone, and its limit. */
#ifndef BTFTOP_QUERY_FIGURES_PERIODS_H
#define BTFTOP_QUERY_FIGURES_PERIODS_H

#include "base/progress.h"
#include "index/trace.h"

/* TIME_UNKNOWN if it is not periodic within the range, or if memory ran out. */
Time periods_find(const Entity *process, TimeRange range, Progress *progress);

/* What a job should keep to: the deadline, or else the period. Either may be TIME_UNKNOWN. */
static inline Time periods_limit(Time deadline, Time period)
{
    return deadline != TIME_UNKNOWN ? deadline : period;
}

/* The worst response as a share of the limit; NAN if either is unknown. */
double periods_risk(Time worst, Time limit);

#endif
