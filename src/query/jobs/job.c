#include "query/jobs/job.h"

#include "index/life.h"

static void begin(const Entity *entity, const Change *first, uint64_t index, Job *job, Life *life)
{
    const InstancePast *past = life_past(entity_track(entity, TRACK_STATES), index);
    job_free(job);
    job->entity = entity;
    job->instance = first->instance;
    job->first_index = job->last_index = index;
    job->preemptions = first->marks & MARK_PREEMPTED;
    VECTOR_PUSH(&job->changes, *first);
    *life = past != NULL ? past->life : life_from(first);
    if (past == NULL)
        life_apply(life, first);
}

static void add_change(Job *job, Life *life, const Change *change)
{
    life_apply(life, change);
    job->preemptions += change->marks & MARK_PREEMPTED;
    VECTOR_PUSH(&job->changes, *change);
}

static void end(const Trace *trace, Job *job, const Life *life, bool finished)
{
    const Time last = job->changes.items[job->changes.count - 1].time;
    job->finished = finished;
    job->range =
        (TimeRange){job->changes.items[0].time, finished ? last : MAX(trace_span(trace).to, last)};
    job->activated = life->activated;
    job->started = life->started;
    job->is_undated = life->is_undated;
    job->net = life_net(life, job->range.to);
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
    Life life;
    begin(entity, &cursor.last, first_index, job, &life);
    bool finished = false;
    while (!finished && track_step(&cursor)) {
        if (!progress_step(progress, 1) || !VECTOR_TRY_ROOM(&job->changes))
            return false;
        if (map_keys_equal(track_key(track, &cursor.last), key)) {
            add_change(job, &life, &cursor.last);
            job->last_index = cursor.index - 1;
            finished = life_ends(&cursor.last);
        }
    }
    end(trace, job, &life, finished);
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
        if (life_begins(earlier) && map_keys_equal(track_key(track, earlier), key))
            return job_load(trace, entity, earlier->time, index, job, progress);
    }
    return false;
}

void job_free(Job *job)
{
    VECTOR_FREE(&job->changes);
    *job = (Job){0};
}
