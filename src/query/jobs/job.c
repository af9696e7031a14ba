#include "query/jobs/job.h"

static void begin(const Trace *trace, const Entity *entity, const Change *first, uint64_t index,
                  Job *job)
{
    job_free(job);
    job->entity = entity;
    job->instance = first->instance;
    job->first_index = job->last_index = index;
    job->range = (TimeRange){first->time, MAX(first->time, trace_span(trace).to)};
    job->activated = job->started = TIME_UNKNOWN;
}

static void add_change(Job *job, const Change *change)
{
    if (job->changes.count > 0 && state_is_on_core(change->from))
        job->net = times_add(
            job->net, times_between(job->changes.items[job->changes.count - 1].time, change->time));
    if ((change->marks & MARK_BEGUN) && change->to == STATE_ACTIVE)
        job->activated = change->time;
    else if ((change->marks & MARK_BEGUN) && job->started == TIME_UNKNOWN)
        job->started = change->time;
    job->preemptions += change->marks & MARK_PREEMPTED;
    VECTOR_PUSH(&job->changes, *change);
}

static void end(Job *job, bool finished)
{
    const Change *last = &job->changes.items[job->changes.count - 1];
    job->finished = finished;
    job->range.to = finished ? last->time : MAX(job->range.to, last->time);
    if (!finished && state_is_on_core(last->to))
        job->net = times_add(job->net, times_between(last->time, job->range.to));
}

bool job_load(const Trace *trace, const Entity *entity, Time time, uint64_t first_index, Job *job,
              Progress *progress)
{
    const Track *track = entity_track(entity, TRACK_STATES);
    TrackCursor cursor;
    intervals_open(&cursor, track, time, first_index);
    if (!track_step(&cursor))
        return false;
    const MapKey key = track_key(track, &cursor.last);
    begin(trace, entity, &cursor.last, first_index, job);
    add_change(job, &cursor.last);
    bool finished = false;
    while (!finished && track_step(&cursor)) {
        if (!progress_step(progress, 1) || !VECTOR_TRY_ROOM(&job->changes))
            return false;
        if (map_keys_equal(track_key(track, &cursor.last), key)) {
            add_change(job, &cursor.last);
            job->last_index = cursor.index - 1;
            finished = cursor.last.to == STATE_NONE;
        }
    }
    end(job, finished);
    return true;
}

bool job_load_around(const Trace *trace, const Entity *entity, const Alive *change, Job *job,
                     Progress *progress)
{
    const Track *track = entity_track(entity, TRACK_STATES);
    const MapKey key = track_key(track, &change->change);
    TrackCursor cursor;
    TrackReverse reverse;
    intervals_open(&cursor, track, change->change.time, change->index + 1);
    track_reverse(&reverse, &cursor);
    for (uint64_t index = cursor.index; index-- > 0 && progress_step(progress, 1);) {
        const Change *earlier = track_step_back(&reverse);
        if (earlier->from == STATE_NONE && map_keys_equal(track_key(track, earlier), key))
            return job_load(trace, entity, earlier->time, index, job, progress);
    }
    return false;
}

void job_load_interval(const Trace *trace, const Entity *entity, const Alive *change, Job *job)
{
    Change last;
    begin(trace, entity, &change->change, change->index, job);
    add_change(job, &change->change);
    const bool finished = intervals_end(entity_track(entity, TRACK_STATES), change, &last, NULL);
    if (finished)
        add_change(job, &last);
    end(job, finished);
}

void job_free(Job *job)
{
    VECTOR_FREE(&job->changes);
    *job = (Job){0};
}
