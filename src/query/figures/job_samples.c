#include "query/figures/sampling.h"
#include "query/jobs/blame.h"
#include "query/jobs/job_walk.h"

/* The latest event of one kind, from which the gap to the next is measured. */
typedef struct {
    Time time; /* TIME_UNKNOWN if there has been none */
    int64_t instance;
    uint64_t index;
} Beat;

typedef struct {
    Sampling *sampling;
    JobWalk jobs;
    Beat activation, start, end;
    /* The job that started last, and its end once it has one. */
    MapKey last_started;
    Time last_started_ended;
} JobSampler;

static const struct {
    Metric metric;
    State state;
} STATE_METRICS[] = {{METRIC_RUNNING, STATE_RUNNING},
                     {METRIC_READY, STATE_READY},
                     {METRIC_POLLING, STATE_POLLING},
                     {METRIC_WAITING, STATE_WAITING},
                     {METRIC_PARKING, STATE_PARKING}};

static bool is_asleep(const JobSampler *sampler, const Life *life)
{
    const Sampling *sampling = sampler->sampling;
    const Entity *awaited =
        life->latest.to == STATE_WAITING && !sampling->entity->has_inferred_jobs
            ? blame_awaited(sampling->trace, sampling->entity,
                            (TimeRange){life->born, life->latest.time}, sampling->progress)
            : NULL;
    return sampling->entity->idle || (awaited != NULL && awaited->kind == KIND_OS_EVENT);
}

static void measure_execution(Sampling *sampling, const Life *life, Sample sample)
{
    const Time until = sample.range.to;
    const Time net = life_net(life, until);
    if (life->started != TIME_UNKNOWN || life->activated == TIME_UNKNOWN)
        sampling_emit(sampling, sample, METRIC_GROSS, times_between(life_start(life), until));
    else if (net == 0)
        return;
    sampling_emit(sampling, sample, METRIC_NET, net);
    for (size_t i = 0; sampling->wanted > METRICS_USUAL && i < COUNT_OF(STATE_METRICS); i++)
        sampling_emit(sampling, sample, STATE_METRICS[i].metric,
                      life_time_in(life, STATE_METRICS[i].state, until));
}

static void measure_job(const JobSampler *sampler, const WalkedJob *job)
{
    Sampling *sampling = sampler->sampling;
    const Life *life = &job->life;
    const Time until = job_walk_until(&sampler->jobs, job);
    const bool has_ended = job_walk_has_ended(job);
    const bool has_start = life->started != TIME_UNKNOWN;
    const Time first_event = life->activated != TIME_UNKNOWN ? life->activated : life->started;
    const bool is_whole = has_ended && has_start && !job->is_cut && first_event == life->born;
    const Sample sample = {.range = {life->born, until},
                           .instance = life->latest.instance,
                           .peer = life->latest.peer,
                           .first_index = job->first_index,
                           .is_partial = !is_whole,
                           .is_unfinished = !has_ended,
                           .has_successor = sampler->jobs.alive.count > 1,
                           .is_asleep = !has_ended && is_asleep(sampler, life)};
    sampling->counts.jobs += is_whole && !sampling_is_spoiled(sampling, sample.range);
    if (life->activated != TIME_UNKNOWN) {
        Sample from_activation = sample;
        from_activation.is_at_most = life->is_undated;
        Sample response = from_activation;
        response.is_certain = life_has_certain_response(life);
        sampling_emit_length(sampling, response, METRIC_RESPONSE);
        const bool awaits_start = life->latest.to == STATE_ACTIVE;
        if (has_start ? life->started >= sampling->range.from : awaits_start)
            sampling_emit(sampling, from_activation, METRIC_START_DELAY,
                          times_between(life->activated, has_start ? life->started : until));
    } else if (sampling->entity->has_activations) {
        Sample at_least = sample;
        at_least.is_partial = true;
        sampling_emit_length(sampling, at_least, METRIC_RESPONSE);
    }
    measure_execution(sampling, life, sample);
}

static void measure_gap(const JobSampler *sampler, Metric metric, Beat from, Time to, bool is_open)
{
    if (from.time != TIME_UNKNOWN)
        sampling_emit_length(sampler->sampling,
                             (Sample){.range = {from.time, to},
                                      .instance = from.instance,
                                      .first_index = from.index,
                                      .is_unfinished = is_open},
                             metric);
}

/* The sample covers the earlier job too, so that a jump to it shows both. */
static void measure_pause(const JobSampler *sampler, Time to, bool is_open)
{
    const Time ended = sampler->last_started_ended;
    const bool is_cut = sampler->start.time < sampler->sampling->range.from;
    if (ended != TIME_UNKNOWN)
        sampling_emit(sampler->sampling,
                      (Sample){.range = {is_cut ? ended : sampler->start.time, to},
                               .instance = sampler->start.instance,
                               .first_index = sampler->start.index,
                               .is_partial = is_cut,
                               .is_unfinished = is_open},
                      METRIC_END_TO_START, times_between(ended, to));
}

static void note_start(JobSampler *sampler, const WalkedJob *job, Beat now)
{
    measure_gap(sampler, METRIC_START_TO_START, sampler->start, now.time, false);
    measure_pause(sampler, now.time, false);
    if (sampler->start.time != TIME_UNKNOWN && sampler->last_started_ended == TIME_UNKNOWN) {
        WalkedJob *overtaken = job_walk_find(&sampler->jobs, sampler->last_started);
        if (overtaken != NULL && overtaken != job)
            overtaken->noted_time = now.time;
    }
    sampler->start = now;
    sampler->last_started = job->key;
    sampler->last_started_ended = TIME_UNKNOWN;
}

static void note_end(JobSampler *sampler, const WalkedJob *job, Beat now)
{
    measure_job(sampler, job);
    measure_gap(sampler, METRIC_FINISH_TO_FINISH, sampler->end, now.time, false);
    sampler->end = now;
    /* The next job started before this one ended, so the pause is negative. */
    if (job->noted_time != TIME_UNKNOWN && !job_walk_is_spoiled(&sampler->jobs, job))
        sampling_emit(sampler->sampling,
                      (Sample){.range = {now.time, now.time},
                               .instance = now.instance,
                               .first_index = now.index,
                               .is_partial = job->life.started < sampler->sampling->range.from},
                      METRIC_END_TO_START, times_between(now.time, job->noted_time));
    else if (job->life.started != TIME_UNKNOWN && map_keys_equal(job->key, sampler->last_started))
        sampler->last_started_ended = now.time;
}

static void follow(JobSampler *sampler)
{
    const WalkedJob *job = sampler->jobs.job;
    const Change *change = &job->life.latest;
    const Beat now = {change->time, change->instance, sampler->jobs.index};
    const bool starts = life_is_start(change) && job->start_index == now.index;
    const bool migrates = track_is_migration(change->to, change->marks);
    SampleCounts *counts = &sampler->sampling->counts;
    counts->preemptions += change->marks & MARK_PREEMPTED;
    counts->migrations += migrates;
    counts->migrations_at_start += migrates && starts;
    if (life_is_activation(change)) {
        counts->activations++;
        counts->undated_activations += job->life.is_undated;
        measure_gap(sampler, METRIC_ACTIVATE_TO_ACTIVATE, sampler->activation, now.time, false);
        sampler->activation = now;
    } else if (starts) {
        note_start(sampler, job, now);
    } else if (life_ends(change)) {
        note_end(sampler, job, now);
    }
}

static void recall_last_events(JobSampler *sampler)
{
    const JobWalk *jobs = &sampler->jobs;
    const LastEvents earlier = jobs->earlier;
    sampler->activation = (Beat){earlier.activated, INSTANCE_NONE, jobs->cursor.index};
    sampler->start = (Beat){earlier.started, INSTANCE_NONE, jobs->cursor.index};
    sampler->end = (Beat){earlier.ended, INSTANCE_NONE, jobs->cursor.index};
    sampler->last_started_ended = earlier.ended >= earlier.started ? earlier.ended : TIME_UNKNOWN;
    for (size_t i = 0; earlier.started != TIME_UNKNOWN && i < jobs->alive.count; i++) {
        if (jobs->alive.items[i].life.started == earlier.started) {
            sampler->last_started = jobs->alive.items[i].key;
            sampler->last_started_ended = TIME_UNKNOWN;
        }
    }
}

static void measure_what_is_open(const JobSampler *sampler)
{
    Sampling *sampling = sampler->sampling;
    const JobWalk *jobs = &sampler->jobs;
    const Time end = sampling->range.to;
    /* At a window's end their ages are as true, but they may well finish. */
    if (trace_ends_with(sampling->trace, sampling->range) &&
        !(sampling->entity->idle && sampling->entity->has_inferred_jobs))
        sampling->counts.unfinished = jobs->alive.count;
    for (size_t i = 0; i < jobs->alive.count && progress_step(sampling->progress, 1); i++)
        measure_job(sampler, &jobs->alive.items[i]);
    if (sampling->entity->deleted_at <= end)
        return;
    measure_gap(sampler, METRIC_ACTIVATE_TO_ACTIVATE, sampler->activation, end, true);
    measure_gap(sampler, METRIC_START_TO_START, sampler->start, end, true);
    measure_gap(sampler, METRIC_FINISH_TO_FINISH, sampler->end, end, true);
    measure_pause(sampler, end, true);
}

void sampling_walk_jobs(Sampling *sampling)
{
    JobSampler sampler = {.sampling = sampling};
    job_walk_open(&sampler.jobs, sampling->trace, sampling->entity, sampling->range,
                  JOB_WALK_WITH_PAST, sampling->progress);
    recall_last_events(&sampler);
    const bool has_slices =
        sampling->entity->has_inferred_jobs && (sampling->wanted & METRICS_OF_SLICES);
    SliceSampler slices =
        has_slices ? sampling_open_slices(sampling, &sampler.jobs) : (SliceSampler){0};
    while (job_walk_step(&sampler.jobs)) {
        follow(&sampler);
        if (has_slices)
            sampling_follow_slices(&slices);
    }
    if (!progress_cancelled(sampling->progress)) {
        measure_what_is_open(&sampler);
        if (has_slices)
            sampling_close_slices(&slices);
    }
    job_walk_close(&sampler.jobs);
}
