/* The metrics, as a stream of single measurements. doc/metrics.md defines them. */
#ifndef BTFTOP_QUERY_FIGURES_SAMPLES_H
#define BTFTOP_QUERY_FIGURES_SAMPLES_H

#include "base/progress.h"
#include "index/trace.h"
#include "query/jobs/switch_out.h"

typedef enum {
    METRIC_RESPONSE,
    METRIC_START_DELAY,
    METRIC_GROSS,
    METRIC_NET,
    METRIC_ACTIVATE_TO_ACTIVATE,
    METRIC_SLICE,
    METRIC_OFF_CORE,
    METRIC_HOLD,
    METRIC_WAIT,
    METRIC_DURATION,
    METRIC_GIVE_TO_TAKE,
    METRIC_START_TO_START,
    METRIC_END_TO_START,
    METRIC_READY_TO_RUNNING,
    METRIC_TICK_GAP,
    METRIC_REACTION,
    METRIC_AGE, /* of a chain, and of the value that a signal's reader saw */
    METRIC_END_TO_END,
    METRIC_COUNT,
    /* The first few, which measure one job. */
    METRIC_COUNT_OF_JOBS = METRIC_NET + 1
} Metric;

extern const char *const METRIC_KEYS[METRIC_COUNT];

typedef struct {
    Metric metric;
    Time value;
    TimeRange range; /* the whole job, or the interval that was measured */
    int64_t instance;
    uint32_t peer;
    uint64_t first_index; /* of the change at the range's start; tells samples apart */
    /* A job alive at the trace's end has its value so far. It sleeps if it awaits an OS event. */
    bool is_unfinished, is_asleep;
} Sample;

typedef struct {
    uint64_t jobs, unfinished, preemptions, migrations, contentions;
    uint64_t switch_outs[REASON_COUNT];
} SampleCounts;

typedef void SampleSink(void *context, const Sample *sample);

/* The metrics that an entity can have, the most telling first. Returns how many. */
size_t samples_metrics(const Entity *entity, const Metric **metrics);

/* Gives every sample that lies wholly inside the range, and last those of unfinished jobs. */
SampleCounts samples_walk(const Trace *trace, const Entity *entity, TimeRange range,
                          SampleSink *sink, void *context, Progress *progress);

#endif
