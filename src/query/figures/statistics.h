/* The figures of every entity over a range of time. */
#ifndef BTFTOP_QUERY_FIGURES_STATISTICS_H
#define BTFTOP_QUERY_FIGURES_STATISTICS_H

#include "base/buffer.h"
#include "base/map.h"
#include "base/vector.h"
#include "query/chart/cells.h"
#include "query/figures/core_usage.h"
#include "query/figures/peak_load.h"
#include "query/figures/samples.h"
#include "query/figures/summary.h"
#include "query/flow/flow.h"
#include "query/jobs/blame.h"
#include "query/jobs/deadline_rules.h"

typedef struct {
    const Entity *entity;
    TimeRange range;
    Cell total, presence;
    SampleCounts counts;
    Time deadline, period; /* TIME_UNKNOWN if none */
    uint64_t deadline_misses, overruns;
    Summary metrics[METRIC_COUNT];
    Sample worst_job; /* by response, or else gross time; its metric is METRIC_COUNT if none */
    /* For each metric, the unfinished job that has got furthest; if none, not `is_unfinished`. */
    Sample unfinished[METRIC_COUNT_OF_JOBS];
    /* Of the partial samples that are awake, and of those that sleep; TIME_UNKNOWN if none. */
    Time greatest_partial[METRIC_COUNT], greatest_asleep[METRIC_COUNT];
    uint64_t lost_activations;

    Blame causes; /* of a process that has jobs, if they were asked for */

    /* The inherited priorities that began in the range, and their time in it. */
    uint64_t boosts;
    Time boost_time;

    /* Signals only; the texts list the writers and the readers. */
    SignalUse use;
    Buffer writers, readers;
    /* Cores only. */
    LoadStretch peak;
    uint64_t switches;
    Time os_overhead; /* TIME_UNKNOWN if the trace tags nothing as overhead */
} EntityStatistics;

/* All zeros is empty. */
typedef struct {
    TimeRange range;
    uint64_t events;
    VECTOR(EntityStatistics) entities; /* by kind, then by name */
    PreemptionPairs pairs;             /* the most frequent first; schedule points last */
} Statistics;

typedef struct {
    const DeadlineRules *deadlines;
    TimeRange range;
    bool with_causes;
    MetricSet on_demand; /* measured besides the usual ones */
    const Map *only;     /* if not NULL, just the entities whose (id, 0) it has */
} StatisticsRequest;

/*
 * The range is cut to the trace. False if it was cancelled or memory ran out. Any of several
 * threads may report the progress, one at a time.
 */
bool statistics_compute(const Trace *trace, const StatisticsRequest *request,
                        Statistics *statistics, Progress *progress);
void statistics_free(Statistics *statistics);

/* For fewer events, starting threads costs more than it gains. */
static inline bool statistics_are_large(const Statistics *statistics)
{
    return statistics->events > 100000;
}

/* Whether it gets figures at all. */
bool statistics_cover(const Entity *entity);

/* The greatest sample, the partial ones among them; TIME_UNKNOWN if there is none. */
Time statistics_worst(const EntityStatistics *entity, Metric metric, bool with_sleeping);
/* Its deadline, or else its period; TIME_UNKNOWN if it has neither. */
Time statistics_limit(const EntityStatistics *process);
/* What is held against that limit: the response, or without activations the gross time. */
Metric statistics_limited_metric(const EntityStatistics *process);
/* NAN if there is no limit, or no job. */
double statistics_risk(const EntityStatistics *process, bool with_sleeping);
/* The share of the range that the entity was busy or on a core; NAN if that means nothing. */
double statistics_load(const EntityStatistics *entity);

#endif
