/* The samples of a task's single switches, for traces that record those rather than jobs. */
#include "query/figures/sampling.h"
#include "query/jobs/intervals.h"

/* Only the activations of late jobs can lie between a switch-out and the next switch-in. */
enum { MOST_CHANGES_OFF_CORE = 64 };

static Time left_before_window(const Track *track)
{
    const TrackPast *past = track->past;
    Time left = past != NULL ? past->last_events.ended : TIME_UNKNOWN;
    for (uint64_t i = 0; life_past(track, i) != NULL; i++)
        left = MAX(left, life_past(track, i)->left[STATE_RUNNING]);
    return left;
}

SliceSampler sampling_open_slices(Sampling *sampling, const JobWalk *jobs)
{
    const Track *track = jobs->cursor.track;
    SliceSampler sampler = {.sampling = sampling,
                            .jobs = jobs,
                            .left = TIME_UNKNOWN,
                            .changed = sampling->range.from,
                            .alive = jobs->alive.count};
    track_open(&sampler.presence, entity_track(sampling->entity, TRACK_PRESENCE));
    if (track == NULL)
        return sampler;
    TrackReverse reverse;
    track_reverse(&reverse, &jobs->cursor);
    uint64_t index = jobs->cursor.index;
    for (int i = 0; i < MOST_CHANGES_OFF_CORE && index > track->carried; i++, index--) {
        const Change *change = track_step_back(&reverse);
        if (change->from == STATE_RUNNING) {
            sampler.left = change->time;
            sampler.left_index = index - 1;
            return sampler;
        }
    }
    sampler.left = left_before_window(track);
    return sampler;
}

/* A deletion ends no time off the core, even if a new task gets the same name. */
static bool was_deleted(SliceSampler *sampler, Time until)
{
    TrackCursor *presence = &sampler->presence;
    if (presence->last.to != STATE_NONE &&
        (!track_has_next(presence) || presence->next.time > until))
        return false;
    track_advance(presence, sampler->left);
    bool is_deleted =
        presence->last.to == STATE_NONE && (presence->index > 0 || !track_has_next(presence));
    for (TrackCursor cursor = *presence;
         !is_deleted && track_step(&cursor) && cursor.last.time <= until;)
        is_deleted = cursor.last.to == STATE_NONE;
    return is_deleted;
}

static void measure_absence(SliceSampler *sampler, Time until, bool is_open)
{
    if (sampler->left == TIME_UNKNOWN || was_deleted(sampler, until))
        return;
    sampling_emit_length(sampler->sampling,
                         (Sample){.range = {sampler->left, until},
                                  .instance = INSTANCE_NONE,
                                  .first_index = sampler->left_index,
                                  .is_unfinished = is_open},
                         METRIC_OFF_CORE);
}

static void measure_stay(const SliceSampler *sampler, const WalkedJob *job, const Change *began,
                         Time until, Metric metric)
{
    const bool is_open = began == &job->life.latest;
    sampling_emit_length(
        sampler->sampling,
        (Sample){.range = {began->time, until},
                 .instance = began->instance,
                 .peer = began->peer,
                 .first_index = job->noted_index,
                 .is_partial = job->noted_index < sampler->jobs->cursor.track->carried,
                 .is_unfinished = is_open,
                 .is_at_most = began->to == STATE_ACTIVE && job->life.is_undated},
        metric);
}

static void count_queued_time(SliceSampler *sampler, Time until, size_t alive)
{
    if (sampler->alive > 1)
        sampler->sampling->counts.queued_time +=
            (sampler->alive - 1) * times_between(sampler->changed, until);
    sampler->alive = alive;
    sampler->changed = until;
}

void sampling_follow_slices(SliceSampler *sampler)
{
    const JobWalk *jobs = sampler->jobs;
    const Change *change = &jobs->job->life.latest;
    count_queued_time(sampler, change->time, jobs->alive.count - life_ends(change));
    if (change->from == STATE_RUNNING) {
        const SwitchReason reason = switch_out_reason(change);
        if (reason != REASON_COUNT && !sampler->sampling->entity->idle)
            sampler->sampling->counts.switch_outs[reason]++;
        measure_stay(sampler, jobs->job, &jobs->before, change->time, METRIC_SLICE);
        sampler->left = change->time;
        sampler->left_index = jobs->index;
    } else if (change->to == STATE_RUNNING) {
        measure_absence(sampler, change->time, false);
        /* Where the scheduler ran and kept the same task, nobody waited for the core. */
        if (change->from != STATE_NONE && switch_out_reason(&jobs->before) != REASON_SAME_TASK)
            measure_stay(sampler, jobs->job, &jobs->before, change->time, METRIC_READY_TO_RUNNING);
    }
    jobs->job->noted_index = jobs->index;
}

void sampling_close_slices(SliceSampler *sampler)
{
    const Time end = sampler->sampling->range.to;
    bool is_running = false;
    count_queued_time(sampler, end, 0);
    for (size_t i = 0; i < sampler->jobs->alive.count; i++) {
        const WalkedJob *job = &sampler->jobs->alive.items[i];
        const Change *latest = &job->life.latest;
        is_running |= latest->to == STATE_RUNNING;
        if (latest->to != STATE_WAITING)
            measure_stay(sampler, job, latest, end,
                         latest->to == STATE_RUNNING ? METRIC_SLICE : METRIC_READY_TO_RUNNING);
    }
    if (!is_running)
        measure_absence(sampler, end, true);
}
