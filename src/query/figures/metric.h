/* The metrics, and one measurement of them. doc/metrics.md defines them. */
#ifndef BTFTOP_QUERY_FIGURES_METRIC_H
#define BTFTOP_QUERY_FIGURES_METRIC_H

#include "base/times.h"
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
    /* These are only measured when a requirement asks for them. */
    METRIC_RUNNING,
    METRIC_READY,
    METRIC_POLLING,
    METRIC_WAITING,
    METRIC_PARKING,
    METRIC_FINISH_TO_FINISH,
    METRIC_COUNT,
    METRIC_COUNT_OF_USUAL = METRIC_RUNNING,
    /* The first few, which measure one job. */
    METRIC_COUNT_OF_JOBS = METRIC_NET + 1
} Metric;

/* A bit for each Metric. */
typedef uint32_t MetricSet;
enum {
    METRICS_OF_JOBS = (1 << METRIC_COUNT_OF_JOBS) - 1,
    METRICS_OF_SLICES = 1 << METRIC_SLICE | 1 << METRIC_OFF_CORE | 1 << METRIC_READY_TO_RUNNING,
    METRICS_USUAL = (1 << METRIC_COUNT_OF_USUAL) - 1,
};

static inline MetricSet samples_only(Metric metric)
{
    return 1U << metric;
}

typedef struct {
    Metric metric;
    Time value;
    TimeRange range; /* the whole job, or the interval that was measured */
    int64_t instance;
    uint32_t peer;
    uint64_t first_index; /* of the change at the range's start; tells samples apart */
    /*
     * It began before the range, outlives it, or lacks its first event. Its value is the least that
     * it can be, so it can break an upper limit, but belongs in no count, mean or percentile.
     */
    bool is_partial;
    bool is_unfinished; /* it outlives the range, and has its value so far */
    bool is_certain;    /* even if it touches unknown time */
    bool is_asleep;     /* an unfinished job that is idle or awaits an OS event */
    bool is_at_most;    /* it counts from a wake that may have been later */
    bool has_successor; /* another job of its process is alive at its end */
} Sample;

typedef struct {
    uint64_t jobs, unfinished, activations, preemptions, contentions;
    uint64_t undated_activations, migrations, migrations_at_start;
    uint64_t switch_outs[REASON_COUNT];
    uint64_t queued_time; /* that inferred jobs spent behind an earlier one, summed over them */
} SampleCounts;

typedef void SampleSink(void *context, const Sample *sample);

#endif
