/*
 * A *stay* is the time that an instance spends in the states of one metric, such as a hold or a
 * wait. The walk notes each instance's present stay: its beginning, and the index of that change.
 */
#include "query/figures/sampling.h"
#include "query/jobs/intervals.h"
#include "query/jobs/job_walk.h"

typedef struct {
    Sampling *sampling;
    JobWalk instances;
    TrackRole role;
    Metric metrics[STATE_COUNT]; /* METRIC_COUNT for a state that is not measured */
} StaySampler;

static void choose_metrics(StaySampler *sampler, const Entity *entity)
{
    Metric *metrics = sampler->metrics;
    for (State state = STATE_NONE; state < STATE_COUNT; state++)
        metrics[state] = METRIC_COUNT;
    sampler->role = TRACK_STATES;
    if (entity->kind == KIND_SEMAPHORE && entity_track(entity, TRACK_USERS) != NULL) {
        sampler->role = TRACK_USERS;
        metrics[STATE_HOLDING] = METRIC_HOLD;
        metrics[STATE_WAITING] = METRIC_WAIT;
    } else if (entity->is_signalling) {
        metrics[STATE_USED] = METRIC_GIVE_TO_TAKE;
    } else if (entity->kind == KIND_SEMAPHORE) {
        metrics[STATE_USED] = metrics[STATE_FULL] = metrics[STATE_OVERFULL] = METRIC_HOLD;
    } else {
        metrics[STATE_RUNNING] = METRIC_DURATION;
    }
}

static Time stay_before_window(const StaySampler *sampler, const InstancePast *past)
{
    Time began = past->life.born;
    for (State state = STATE_NONE; state < STATE_COUNT; state++)
        if (sampler->metrics[state] != sampler->metrics[past->life.latest.to])
            began = MAX(began, past->left[state]);
    return began;
}

/* Finds the beginning of the stay that an instance is in when the range begins. */
static void recall_stay(const StaySampler *sampler, WalkedJob *instance)
{
    const Track *track = sampler->instances.cursor.track;
    const Metric metric = sampler->metrics[instance->life.latest.to];
    Change first = instance->life.latest;
    if (metric != METRIC_COUNT && sampler->metrics[first.from] == metric) {
        TrackCursor cursor;
        TrackReverse reverse;
        intervals_open(&cursor, track, first.time, instance->start_index);
        track_reverse(&reverse, &cursor);
        for (uint64_t index = cursor.index; index > 0 && sampler->metrics[first.from] == metric &&
                                            progress_step(sampler->sampling->progress, 1);
             index--) {
            const Change *earlier = track_step_back(&reverse);
            if (map_keys_equal(track_key(track, earlier), instance->key)) {
                first = *earlier;
                instance->start_index = index - 1;
            }
        }
    }
    const InstancePast *latest_past = life_past(track, instance->first_index);
    if (latest_past != NULL)
        instance->life.latest = latest_past->life.latest;
    const InstancePast *past = life_past(track, instance->start_index);
    instance->noted_time = past != NULL ? stay_before_window(sampler, past) : first.time;
}

static Sample stay_of(const WalkedJob *instance, const Change *latest, Time until)
{
    return (Sample){.range = {instance->noted_time, until},
                    .instance = latest->instance,
                    .peer = latest->peer,
                    .first_index = instance->start_index,
                    .is_partial = instance->is_cut};
}

static void follow(const StaySampler *sampler)
{
    WalkedJob *instance = sampler->instances.job;
    const Change *before = &sampler->instances.before;
    const Change *change = &instance->life.latest;
    const Metric metric = sampler->metrics[change->from];
    sampler->sampling->counts.contentions +=
        change->to == (sampler->role == TRACK_USERS ? STATE_WAITING : STATE_OVERFULL);
    if (metric == sampler->metrics[change->to])
        return;
    /* A give that is deleted with its semaphore was never taken. */
    const bool is_void = metric == METRIC_GIVE_TO_TAKE && !(change->marks & MARK_BEGUN);
    /* A request that is granted at once was no wait. */
    const bool is_granted = metric == METRIC_WAIT && (before->marks & MARK_BEGUN) &&
                            instance->noted_time == change->time && !instance->is_cut;
    sampler->sampling->counts.contentions -= is_granted;
    if (metric != METRIC_COUNT && !is_void && !is_granted) {
        Sample sample = stay_of(instance, before, change->time);
        sample.instance = change->instance;
        sampling_emit_length(sampler->sampling, sample, metric);
    }
    instance->noted_time = change->time;
    instance->start_index = sampler->instances.index;
    instance->is_cut = false;
}

static void measure_open_stay(const StaySampler *sampler, const WalkedJob *instance)
{
    const Change *latest = &instance->life.latest;
    Sample sample = stay_of(instance, latest, sampler->sampling->range.to);
    sample.is_unfinished = true;
    if (sampler->metrics[latest->to] != METRIC_COUNT)
        sampling_emit_length(sampler->sampling, sample, sampler->metrics[latest->to]);
}

void sampling_walk_stays(Sampling *sampling)
{
    StaySampler sampler = {.sampling = sampling};
    JobWalk *instances = &sampler.instances;
    choose_metrics(&sampler, sampling->entity);
    job_walk_open_instances(instances, sampling->trace, sampling->entity, sampler.role,
                            sampling->range, sampling->progress);
    for (size_t i = 0; i < instances->alive.count; i++)
        recall_stay(&sampler, &instances->alive.items[i]);
    while (job_walk_step(instances))
        follow(&sampler);
    for (size_t i = 0; i < instances->alive.count && progress_step(sampling->progress, 1); i++)
        measure_open_stay(&sampler, &instances->alive.items[i]);
    job_walk_close(instances);
}
