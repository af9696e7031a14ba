#include "query/figures/samples.h"

#include "index/life.h"
#include "query/figures/sampling.h"
#include "query/flow/flow.h"

const char *const METRIC_KEYS[METRIC_COUNT] = {
    [METRIC_RESPONSE] = "response",
    [METRIC_START_DELAY] = "start_delay",
    [METRIC_GROSS] = "gross",
    [METRIC_NET] = "net",
    [METRIC_ACTIVATE_TO_ACTIVATE] = "activate_to_activate",
    [METRIC_SLICE] = "slice",
    [METRIC_OFF_CORE] = "off_core",
    [METRIC_HOLD] = "hold",
    [METRIC_WAIT] = "wait",
    [METRIC_DURATION] = "duration",
    [METRIC_GIVE_TO_TAKE] = "give_to_take",
    [METRIC_START_TO_START] = "start_to_start",
    [METRIC_END_TO_START] = "end_to_start",
    [METRIC_READY_TO_RUNNING] = "ready_to_running",
    [METRIC_TICK_GAP] = "tick_gap",
    [METRIC_REACTION] = "reaction",
    [METRIC_AGE] = "age",
    [METRIC_END_TO_END] = "end_to_end",
    [METRIC_RUNNING] = "running",
    [METRIC_READY] = "ready",
    [METRIC_POLLING] = "polling",
    [METRIC_WAITING] = "waiting",
    [METRIC_PARKING] = "parking",
    [METRIC_FINISH_TO_FINISH] = "finish_to_finish",
};

size_t samples_metrics(const Entity *entity, const Metric **metrics)
{
    /* The last three are only for a trace of switches. */
    static const Metric OF_PROCESS[] = {METRIC_RESPONSE,
                                        METRIC_START_DELAY,
                                        METRIC_GROSS,
                                        METRIC_NET,
                                        METRIC_ACTIVATE_TO_ACTIVATE,
                                        METRIC_START_TO_START,
                                        METRIC_END_TO_START,
                                        METRIC_SLICE,
                                        METRIC_OFF_CORE,
                                        METRIC_READY_TO_RUNNING};
    static const Metric OF_RUNNABLE[] = {METRIC_NET, METRIC_GROSS, METRIC_START_TO_START,
                                         METRIC_END_TO_START};
    static const Metric OF_TICK[] = {METRIC_TICK_GAP};
    static const Metric OF_SEMAPHORE[] = {METRIC_HOLD, METRIC_WAIT};
    static const Metric OF_SIGNALLING[] = {METRIC_GIVE_TO_TAKE};
    static const Metric OF_INTERVAL[] = {METRIC_DURATION};
    static const Metric OF_SIGNAL[] = {METRIC_AGE};
    if (entity_is_process(entity)) {
        *metrics = OF_PROCESS;
        return COUNT_OF(OF_PROCESS) - (entity->has_inferred_jobs ? 0 : 3);
    }
    switch (entity->kind) {
    case KIND_RUNNABLE:
    case KIND_CALL:
        *metrics = OF_RUNNABLE;
        return COUNT_OF(OF_RUNNABLE);
    case KIND_SEMAPHORE:
        if (entity->is_signalling) {
            *metrics = OF_SIGNALLING;
            return COUNT_OF(OF_SIGNALLING);
        }
        *metrics = OF_SEMAPHORE;
        return COUNT_OF(OF_SEMAPHORE);
    case KIND_SIGNAL:
        *metrics = OF_SIGNAL;
        return COUNT_OF(OF_SIGNAL);
    case KIND_INTERVAL:
        *metrics = OF_INTERVAL;
        return COUNT_OF(OF_INTERVAL);
    default:
        *metrics = entity->is_tick ? OF_TICK : NULL;
        return entity->is_tick ? COUNT_OF(OF_TICK) : 0;
    }
}

static bool has_runs(const Entity *entity)
{
    return entity_is_process(entity) || entity->kind == KIND_RUNNABLE || entity->kind == KIND_CALL;
}

bool samples_can_measure(const Entity *entity, Metric metric)
{
    const Metric *metrics = NULL;
    for (size_t i = samples_metrics(entity, &metrics); i-- > 0;)
        if (metrics[i] == metric)
            return true;
    const bool is_of_any_run =
        metric == METRIC_RUNNING || metric == METRIC_READY || metric == METRIC_FINISH_TO_FINISH;
    return metric >= METRIC_COUNT_OF_USUAL && metric < METRIC_COUNT && has_runs(entity) &&
           (is_of_any_run || entity_is_process(entity));
}

static void walk_ticks(Sampling *sampling)
{
    const Track *track = entity_track(sampling->entity, TRACK_INSTANTS);
    const TrackPast *past = track != NULL ? track->past : NULL;
    const Time end = sampling->range.to;
    TrackCursor cursor;
    track_open_at(&cursor, track, sampling->range.from);
    Time last = cursor.index > 0 ? cursor.last.time
                : past != NULL   ? past->last_events.ended
                                 : TIME_UNKNOWN;
    for (bool is_open = false; !is_open && progress_step(sampling->progress, 1);
         track_step(&cursor)) {
        is_open = !track_has_next(&cursor) || cursor.next.time > end;
        if (last != TIME_UNKNOWN)
            sampling_emit_length(sampling,
                                 (Sample){.range = {last, is_open ? end : cursor.next.time},
                                          .instance = INSTANCE_NONE,
                                          .first_index = MAX(cursor.index, 1) - 1,
                                          .is_unfinished = is_open},
                                 METRIC_TICK_GAP);
        last = cursor.next.time;
    }
}

static void walk_reads(Sampling *sampling)
{
    FlowCursor flow;
    flow_open(&flow, sampling->entity, sampling->range);
    for (SignalRead read; progress_step(sampling->progress, 1) && flow_next_read(&flow, &read);)
        if (read.has_write && read.write.time >= sampling->range.from)
            sampling_emit_length(sampling,
                                 (Sample){.range = {read.write.time, read.access.time},
                                          .instance = INSTANCE_NONE,
                                          .peer = read.access.by,
                                          .first_index = read.access.index},
                                 METRIC_AGE);
}

SampleCounts samples_walk(const Trace *trace, const Entity *entity, TimeRange range,
                          MetricSet wanted, SampleSink *sink, void *context, Progress *progress)
{
    const TimeRange span = trace_span(trace);
    Sampling sampling = {.trace = trace,
                         .entity = entity,
                         .range = {MAX(range.from, span.from), MIN(range.to, span.to)},
                         .wanted = wanted,
                         .sink = sink,
                         .context = context,
                         .progress = progress,
                         .known = unknown_time_exists(entity) ? (TimeRange){TIME_MAX, TIME_MIN}
                                                              : TIMES_ALL};
    if (entity->is_tick)
        walk_ticks(&sampling);
    else if (entity->kind == KIND_SIGNAL)
        walk_reads(&sampling);
    else if (has_runs(entity))
        sampling_walk_jobs(&sampling);
    else
        sampling_walk_stays(&sampling);
    return sampling.counts;
}
