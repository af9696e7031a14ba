/* An entity's metrics, as a stream of single measurements. */
#ifndef BTFTOP_QUERY_FIGURES_SAMPLES_H
#define BTFTOP_QUERY_FIGURES_SAMPLES_H

#include "base/progress.h"
#include "index/trace.h"
#include "query/figures/metric.h"

extern const char *const METRIC_KEYS[METRIC_COUNT];

/* The metrics that an entity can have, the most telling first. Returns how many. */
size_t samples_metrics(const Entity *entity, const Metric **metrics);

/* Whether it has that one, usually or on demand. */
bool samples_can_measure(const Entity *entity, Metric metric);

/*
 * Gives every sample of the wanted metrics that shares time with the range, the unfinished ones
 * last. A sample that a lost event touches is left out.
 */
SampleCounts samples_walk(const Trace *trace, const Entity *entity, TimeRange range,
                          MetricSet wanted, SampleSink *sink, void *context, Progress *progress);

#endif
