#include "query/figures/samples.h"

#include "query/flow/flow.h"
#include "query/jobs/blame.h"
#include "query/jobs/intervals.h"

const char *const METRIC_KEYS[METRIC_COUNT] = {
    "response",
    "start_delay",
    "gross",
    "net",
    "activate_to_activate",
    "slice",
    "off_core",
    "hold",
    "wait",
    "duration",
    "give_to_take",
    "start_to_start",
    "end_to_start",
    "ready_to_running",
    "tick_gap",
    "reaction",
    "age",
    "end_to_end",
};

typedef struct {
    SampleSink *sink;
    void *context;
    SampleCounts counts;
    bool has_jobs;
    /* Without jobs: what the time spent in each state is a sample of; METRIC_COUNT for none. */
    Metric state_metrics[STATE_COUNT];
    Time last_activation;
    uint64_t last_activation_index;
    InstanceSet instances;
    /* The job that started last. Its range has no end until it has one. */
    Sample last_job;
    MapKey last_key;
    Time last_start;
} Walk;

size_t samples_metrics(const Entity *entity, const Metric **metrics)
{
    static const Metric OF_PROCESS[] = {
        METRIC_RESPONSE,    METRIC_START_DELAY,          METRIC_GROSS,
        METRIC_NET,         METRIC_ACTIVATE_TO_ACTIVATE, METRIC_START_TO_START,
        METRIC_END_TO_START};
    static const Metric OF_SWITCHED_TASK[] = {METRIC_SLICE, METRIC_OFF_CORE,
                                              METRIC_READY_TO_RUNNING};
    static const Metric OF_RUNNABLE[] = {METRIC_NET, METRIC_GROSS, METRIC_START_TO_START,
                                         METRIC_END_TO_START};
    static const Metric OF_TICK[] = {METRIC_TICK_GAP};
    static const Metric OF_SEMAPHORE[] = {METRIC_HOLD, METRIC_WAIT};
    static const Metric OF_SIGNALLING[] = {METRIC_GIVE_TO_TAKE};
    static const Metric OF_INTERVAL[] = {METRIC_DURATION};
    static const Metric OF_SIGNAL[] = {METRIC_AGE};
    if (entity_is_process(entity)) {
        const bool has_jobs = entity_has_jobs(entity);
        *metrics = has_jobs ? OF_PROCESS : OF_SWITCHED_TASK;
        return has_jobs ? COUNT_OF(OF_PROCESS) : COUNT_OF(OF_SWITCHED_TASK);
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

static void emit(const Walk *walk, Sample *sample, Metric metric, Time value)
{
    sample->metric = metric;
    sample->value = value;
    walk->sink(walk->context, sample);
}

static void finish_job(Walk *walk, const Instance *job, const Change *end)
{
    Sample sample = {.range = {job->first, end->time},
                     .instance = end->instance,
                     .peer = end->peer,
                     .first_index = job->first_index};
    walk->counts.jobs++;
    if (job->activated != TIME_UNKNOWN) {
        emit(walk, &sample, METRIC_RESPONSE, times_between(job->activated, end->time));
        emit(walk, &sample, METRIC_START_DELAY, times_between(job->activated, job->started));
    }
    emit(walk, &sample, METRIC_GROSS, times_between(job->started, end->time));
    emit(walk, &sample, METRIC_NET, job->net);
}

static void note_end(Walk *walk, const Instance *job, const Change *end, uint64_t index)
{
    Sample sample = {
        .range = {end->time, end->time}, .instance = end->instance, .first_index = index};
    /* Negative: the next job started before this one ended. */
    if (job->next_started != TIME_UNKNOWN)
        emit(walk, &sample, METRIC_END_TO_START, times_between(end->time, job->next_started));
    else
        walk->last_job.range.to = end->time;
}

static void note_start(Walk *walk, const Instance *job, uint64_t index)
{
    Sample sample = walk->last_job;
    const Time ended = sample.range.to;
    sample.range.to = job->started;
    if (walk->last_start != TIME_UNKNOWN) {
        Instance *earlier =
            ended == TIME_UNKNOWN ? intervals_find(&walk->instances, walk->last_key) : NULL;
        emit(walk, &sample, METRIC_START_TO_START, times_between(walk->last_start, job->started));
        if (ended != TIME_UNKNOWN)
            emit(walk, &sample, METRIC_END_TO_START, times_between(ended, job->started));
        else if (earlier != NULL && earlier != job)
            earlier->next_started = job->started;
    }
    walk->last_start = job->started;
    walk->last_key = job->key;
    walk->last_job = (Sample){
        .range = {job->started, TIME_UNKNOWN}, .instance = job->key.first, .first_index = index};
}

static void note_activation(Walk *walk, const Change *change, uint64_t index)
{
    Sample sample = {.range = {walk->last_activation, change->time},
                     .instance = change->instance,
                     .first_index = walk->last_activation_index};
    if (walk->last_activation != TIME_UNKNOWN)
        emit(walk, &sample, METRIC_ACTIVATE_TO_ACTIVATE, times_length(sample.range));
    walk->last_activation = change->time;
    walk->last_activation_index = index;
}

static void follow_job(Walk *walk, Instance *job, const Change *change, uint64_t index)
{
    const bool begun = change->marks & MARK_BEGUN;
    if (change->from == STATE_NONE) {
        job->is_whole = begun;
        job->first = change->time;
        job->first_index = index;
    }
    if (state_is_on_core(change->from) && job->first != TIME_UNKNOWN)
        job->net = times_add(job->net, times_between(job->latest.time, change->time));
    if (begun && change->to == STATE_ACTIVE) {
        job->activated = change->time;
        note_activation(walk, change, index);
    } else if (begun && job->started == TIME_UNKNOWN) {
        job->started = change->time;
        note_start(walk, job, index);
    } else if (change->to == STATE_NONE && job->started != TIME_UNKNOWN) {
        if (job->is_whole)
            finish_job(walk, job, change);
        note_end(walk, job, change, index);
    }
}

static void leave_unfinished(const Walk *walk, const Trace *trace, const Entity *entity,
                             const Instance *job, Progress *progress)
{
    const Time end = MAX(trace_span(trace).to, job->latest.time);
    const Entity *awaited =
        job->latest.to == STATE_WAITING
            ? blame_awaited(trace, entity, (TimeRange){job->first, job->latest.time}, progress)
            : NULL;
    Sample sample = {.range = {job->first, end},
                     .instance = job->latest.instance,
                     .peer = job->latest.peer,
                     .first_index = job->first_index,
                     .is_unfinished = true,
                     .is_asleep =
                         entity->idle || (awaited != NULL && awaited->kind == KIND_OS_EVENT)};
    const bool has_started = job->started != TIME_UNKNOWN || job->activated == TIME_UNKNOWN;
    if (job->activated != TIME_UNKNOWN) {
        emit(walk, &sample, METRIC_RESPONSE, times_between(job->activated, end));
        emit(walk, &sample, METRIC_START_DELAY,
             times_between(job->activated, has_started ? job->started : end));
    }
    if (has_started) {
        emit(walk, &sample, METRIC_GROSS, times_between(MAX(job->started, job->first), end));
        emit(walk, &sample, METRIC_NET,
             times_add(job->net, state_is_on_core(job->latest.to)
                                     ? times_between(job->latest.time, end)
                                     : 0));
    }
}

/* Where the scheduler ran and kept the same task, nobody waited for the core. */
static void note_readiness(const Walk *walk, const Instance *task, const Change *change,
                           uint64_t index)
{
    const Change *ready = &task->latest;
    if (ready->to != STATE_READY || change->to != STATE_RUNNING ||
        switch_out_reason(ready) == REASON_SAME_TASK)
        return;
    Sample sample = {
        .range = {ready->time, change->time}, .peer = change->peer, .first_index = index - 1};
    emit(walk, &sample, METRIC_READY_TO_RUNNING, times_length(sample.range));
}

static void walk_ticks(const Walk *walk, const Entity *tick, TimeRange range, Progress *progress)
{
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(tick, TRACK_INSTANTS), range.from);
    while (track_step(&cursor) && track_has_next(&cursor) && cursor.next.time <= range.to &&
           progress_step(progress, 1)) {
        Sample sample = {.range = {cursor.last.time, cursor.next.time},
                         .instance = INSTANCE_NONE,
                         .first_index = cursor.index - 1};
        emit(walk, &sample, METRIC_TICK_GAP, times_length(sample.range));
    }
}

static void walk_reads(const Walk *walk, const Entity *signal, TimeRange range, Progress *progress)
{
    FlowCursor flow;
    flow_open(&flow, signal, range);
    for (SignalRead read; progress_step(progress, 1) && flow_next_read(&flow, &read);) {
        if (!read.has_write || read.write.time < range.from)
            continue;
        Sample sample = {.range = {read.write.time, read.access.time},
                         .instance = INSTANCE_NONE,
                         .peer = read.access.by,
                         .first_index = read.access.index};
        emit(walk, &sample, METRIC_AGE, times_length(sample.range));
    }
}

/* `latest` has the state that `change` ends, if that began inside the range. */
static void follow_state(Walk *walk, Instance *instance, const Change *change, uint64_t index)
{
    if (walk->state_metrics[STATE_RUNNING] == METRIC_SLICE)
        note_readiness(walk, instance, change, index);
    const Metric metric = walk->state_metrics[change->from];
    if (metric == walk->state_metrics[change->to])
        return;
    /* A deletion ends no time off the core, and no give. */
    const bool is_cut = (metric == METRIC_OFF_CORE && change->to == STATE_NONE) ||
                        (metric == METRIC_GIVE_TO_TAKE && !(change->marks & MARK_BEGUN));
    /* A request that is granted at once was no wait. */
    const bool is_granted = metric == METRIC_WAIT && (instance->latest.marks & MARK_BEGUN) &&
                            instance->first == change->time;
    walk->counts.contentions -= is_granted;
    if (metric != METRIC_COUNT && instance->first != TIME_UNKNOWN && !is_cut && !is_granted) {
        Sample sample = {.range = {instance->first, change->time},
                         .instance = change->instance,
                         .peer = instance->latest.peer,
                         .first_index = instance->first_index};
        emit(walk, &sample, metric, times_length(sample.range));
    }
    instance->first = change->time;
    instance->first_index = index;
}

/* Returns the track that has the samples. */
static const Track *prepare(Walk *walk, const Entity *entity)
{
    Metric *metrics = walk->state_metrics;
    const Track *users = entity_track(entity, TRACK_USERS);
    for (State state = STATE_NONE; state < STATE_COUNT; state++)
        metrics[state] = METRIC_COUNT;
    if (entity->kind == KIND_SEMAPHORE && users != NULL) {
        metrics[STATE_HOLDING] = METRIC_HOLD;
        metrics[STATE_WAITING] = METRIC_WAIT;
        return users;
    }
    if (entity->is_signalling) {
        metrics[STATE_USED] = METRIC_GIVE_TO_TAKE;
    } else if (entity->kind == KIND_SEMAPHORE) {
        metrics[STATE_USED] = metrics[STATE_FULL] = metrics[STATE_OVERFULL] = METRIC_HOLD;
    } else if (entity->kind == KIND_INTERVAL) {
        metrics[STATE_RUNNING] = METRIC_DURATION;
    } else if (!entity_has_jobs(entity)) {
        metrics[STATE_RUNNING] = METRIC_SLICE;
        metrics[STATE_OFF] = metrics[STATE_READY] = metrics[STATE_BLOCKED] =
            metrics[STATE_TASK_SUSPENDED] = METRIC_OFF_CORE;
    } else {
        walk->has_jobs = true;
    }
    return entity_track(entity, TRACK_STATES);
}

SampleCounts samples_walk(const Trace *trace, const Entity *entity, TimeRange range,
                          SampleSink *sink, void *context, Progress *progress)
{
    Walk walk = {.sink = sink,
                 .context = context,
                 .last_activation = TIME_UNKNOWN,
                 .last_start = TIME_UNKNOWN};
    if (entity->is_tick || entity->kind == KIND_SIGNAL) {
        (entity->is_tick ? walk_ticks : walk_reads)(&walk, entity, range, progress);
        return walk.counts;
    }
    const Track *track = prepare(&walk, entity);
    const State contended =
        track == entity_track(entity, TRACK_USERS) ? STATE_WAITING : STATE_OVERFULL;
    InstanceSet *instances = &walk.instances;
    TrackCursor cursor;
    track_open_range(&cursor, track, range.from);
    while (track_has_next(&cursor) && cursor.next.time <= range.to && progress_step(progress, 1)) {
        const Change *change = &cursor.next;
        const MapKey key = track_key(track, change);
        Instance *instance = intervals_find(instances, key);
        if (instance == NULL && (instance = intervals_add(instances, key)) == NULL)
            break;
        walk.counts.preemptions += change->marks & MARK_PREEMPTED;
        walk.counts.migrations += (change->marks & MARK_MIGRATED) != 0;
        walk.counts.contentions += change->to == contended;
        const SwitchReason reason = entity->is_switched ? switch_out_reason(change) : REASON_COUNT;
        if (reason != REASON_COUNT)
            walk.counts.switch_outs[reason]++;
        (walk.has_jobs ? follow_job : follow_state)(&walk, instance, change, cursor.index);
        instance->latest = *change;
        if (change->to == STATE_NONE)
            intervals_remove(instances, instance);
        track_step(&cursor);
    }
    if (walk.has_jobs && range.to >= trace_span(trace).to && !trace->file->goes_on) {
        /* At a window's end their ages are as true, but they may well finish. */
        if (trace_span(trace).to >= trace->file->latest)
            walk.counts.unfinished = intervals_count_alive(&cursor);
        for (size_t i = 0; i < instances->live.count && progress_step(progress, 1); i++)
            if (instances->live.items[i].first != TIME_UNKNOWN)
                leave_unfinished(&walk, trace, entity, &instances->live.items[i], progress);
    }
    intervals_free(instances);
    return walk.counts;
}
