/* What the walks behind samples_walk() share. */
#ifndef BTFTOP_QUERY_FIGURES_SAMPLING_H
#define BTFTOP_QUERY_FIGURES_SAMPLING_H

#include "index/unknown_time.h"
#include "query/figures/metric.h"
#include "query/jobs/job_walk.h"

typedef struct {
    const Trace *trace;
    const Entity *entity;
    TimeRange range; /* ends no later than the trace */
    MetricSet wanted;
    SampleSink *sink;
    void *context;
    Progress *progress;
    SampleCounts counts;
    TimeRange known; /* a stretch that no lost event touches, so that few samples need a search */
} Sampling;

static inline bool sampling_is_spoiled(Sampling *sampling, TimeRange range)
{
    if (LIKELY(range.from >= sampling->known.from && range.to <= sampling->known.to))
        return false;
    TimeRange next;
    const bool has_next =
        unknown_time_first(sampling->entity, (TimeRange){range.from, TIME_MAX}, &next);
    sampling->known = (TimeRange){range.from, has_next ? next.from : TIME_MAX};
    return has_next && next.from < range.to;
}

/* The sample's range may begin before a window, and is cut to it here. */
static inline void sampling_emit(Sampling *sampling, Sample sample, Metric metric, Time value)
{
    if (!(sampling->wanted & samples_only(metric)) ||
        (!sample.is_certain && sampling_is_spoiled(sampling, sample.range)))
        return;
    sample.metric = metric;
    sample.value = value;
    sample.is_partial |= sample.is_unfinished;
    if (UNLIKELY(sample.range.from < sampling->range.from)) {
        sample.is_partial = true;
        sample.range.from = MAX(sample.range.from, trace_span(sampling->trace).from);
    }
    sampling->sink(sampling->context, &sample);
}

/* For a sample whose value is the length of its range. */
static inline void sampling_emit_length(Sampling *sampling, Sample sample, Metric metric)
{
    sampling_emit(sampling, sample, metric, times_length(sample.range));
}

/* The samples of jobs or runs, and of the gaps between them. */
void sampling_walk_jobs(Sampling *sampling);
/* The samples that are a stay in some states: holds, waits and the like. */
void sampling_walk_stays(Sampling *sampling);

/* Goes along with a walk over inferred jobs. */
typedef struct {
    Sampling *sampling;
    const JobWalk *jobs;
    Time left; /* the latest switch-out; TIME_UNKNOWN if there has been none */
    uint64_t left_index;
    TrackCursor presence; /* no later than that */
    Time changed;         /* since when so many jobs have been alive */
    size_t alive;
} SliceSampler;

SliceSampler sampling_open_slices(Sampling *sampling, const JobWalk *jobs);
void sampling_follow_slices(SliceSampler *sampler);
void sampling_close_slices(SliceSampler *sampler);

#endif
