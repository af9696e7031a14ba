#include "query/jobs/job_walk.h"

#include "index/unknown_time.h"
#include "query/jobs/intervals.h"

WalkedJob *job_walk_find(const JobWalk *walk, MapKey key)
{
    WalkedJob *first = walk->alive.items;
    if (walk->alive.count > 0 && map_keys_equal(first->key, key))
        return first;
    const uint64_t number = walk->alive.count > 1 ? map_get(&walk->numbers, key) : 0;
    return number != 0 ? &first[number] : NULL;
}

/* NULL when memory is gone. */
static WalkedJob *add(JobWalk *walk, MapKey key)
{
    const size_t number = walk->alive.count;
    if (!VECTOR_TRY_ROOM(&walk->alive)) {
        walk->lacked_memory = true;
        return NULL;
    }
    if (number > 0)
        map_put(&walk->numbers, key, number);
    walk->alive.items[walk->alive.count++].key = key;
    return &walk->alive.items[number];
}

static void begin(WalkedJob *job, const Change *first, uint64_t index)
{
    job->life = life_from(first);
    job->first_index = job->start_index = job->noted_index = index;
    job->first_line = job->noted_number = 0;
    job->is_cut = false;
    job->noted_time = TIME_UNKNOWN;
}

/* The job of the latest step stays valid until the next, even if that step ended it. */
static void drop_ended(JobWalk *walk)
{
    WalkedJob *job = walk->job;
    walk->job = NULL;
    if (job == NULL || !job_walk_has_ended(job))
        return;
    const size_t number = job - walk->alive.items;
    const WalkedJob *last = &walk->alive.items[--walk->alive.count];
    if (number > 0)
        map_remove(&walk->numbers, job->key);
    if (job == last)
        return;
    *job = *last;
    if (number > 0)
        map_put(&walk->numbers, job->key, number);
    else
        map_remove(&walk->numbers, job->key);
}

static bool apply_next(JobWalk *walk)
{
    TrackCursor *cursor = &walk->cursor;
    const Change *change = &cursor->next;
    const MapKey key = track_key(cursor->track, change);
    WalkedJob *job = job_walk_find(walk, key);
    walk->index = cursor->index;
    walk->before = job != NULL ? job->life.latest : (Change){.time = change->time};
    if (job == NULL) {
        if ((job = add(walk, key)) == NULL)
            return false;
        begin(job, change, cursor->index);
    }
    if (life_is_start(change) && job->life.started == TIME_UNKNOWN)
        job->start_index = cursor->index;
    life_apply(&job->life, change);
    walk->job = job;
    return track_step(cursor);
}

bool job_walk_step(JobWalk *walk)
{
    drop_ended(walk);
    return track_has_next(&walk->cursor) && walk->cursor.next.time <= walk->range.to &&
           !walk->lacked_memory && progress_step(walk->progress, 1) && apply_next(walk);
}

const WalkedJob *job_walk_next(JobWalk *walk)
{
    while (job_walk_step(walk))
        if (job_walk_has_ended(walk->job))
            return walk->job;
    return walk->open_given < walk->alive.count && progress_step(walk->progress, 1)
               ? &walk->alive.items[walk->open_given++]
               : NULL;
}

/* Where to read on from, so as to meet every living job's birth and all of the LastEvents. */
static Alive find_way_back(const Entity *entity, const TrackCursor *at, Progress *progress)
{
    uint64_t unborn = intervals_count_alive(at);
    bool has_activation = !entity->has_activations;
    bool has_start = false;
    bool has_end = false;
    Map ended = {0};
    Alive earliest = {at->next, at->index};
    TrackReverse reverse;
    track_reverse(&reverse, at);
    while (earliest.index > 0 && (unborn > 0 || !has_activation || !has_start || !has_end) &&
           progress_step(progress, 1)) {
        earliest = (Alive){*track_step_back(&reverse), earliest.index - 1};
        const Change *change = &earliest.change;
        const MapKey key = track_key(at->track, change);
        has_start |= life_is_start(change);
        has_activation |= life_is_activation(change);
        has_end |= life_ends(change);
        if (life_ends(change))
            map_put(&ended, key, 1);
        if (life_begins(change) && map_get(&ended, key) != 0)
            map_remove(&ended, key);
        else if (life_begins(change))
            unborn--;
    }
    map_free(&ended);
    return earliest;
}

static void recall_past(JobWalk *walk)
{
    const Track *track = walk->cursor.track;
    const uint64_t end = walk->cursor.index;
    const TrackPast *track_past = track->past;
    if (track_past != NULL)
        walk->earlier = track_past->last_events;
    if (end == 0)
        return;
    const Alive earliest = find_way_back(walk->entity, &walk->cursor, walk->progress);
    intervals_open(&walk->cursor, track, earliest.change.time, earliest.index);
    while (walk->cursor.index < end && progress_step(walk->progress, 1) && apply_next(walk)) {
        const InstancePast *past = life_past(track, walk->index);
        walk->job->noted_index = walk->index;
        if (past != NULL) {
            walk->job->life = past->life;
            walk->job->first_line = past->line;
        } else if (walk->index >= track->carried) {
            life_note_last_events(&walk->earlier, &walk->job->life.latest);
        }
        drop_ended(walk);
    }
}

static void recall_latest_changes(JobWalk *walk)
{
    AliveList alive = {0};
    intervals_alive(&walk->cursor, SIZE_MAX, &alive, walk->progress);
    for (size_t i = alive.count; i-- > 0;) {
        WalkedJob *job = add(walk, track_key(walk->cursor.track, &alive.items[i].change));
        if (job != NULL)
            begin(job, &alive.items[i].change, alive.items[i].index);
    }
    VECTOR_FREE(&alive);
}

static void open_track(JobWalk *walk, const Trace *trace, const Entity *entity, TrackRole role,
                       TimeRange range, JobWalkDepth depth, Progress *progress)
{
    const Track *track = entity_track(entity, role);
    *walk = (JobWalk){.earlier = LAST_EVENTS_UNKNOWN,
                      .entity = entity,
                      .range = {range.from, MIN(range.to, trace_span(trace).to)},
                      .progress = progress};
    track_open_range(&walk->cursor, track, range.from);
    if (track != NULL)
        (depth == JOB_WALK_WITH_PAST ? recall_past : recall_latest_changes)(walk);
    for (size_t i = 0; i < walk->alive.count; i++)
        walk->alive.items[i].is_cut = true;
}

void job_walk_open(JobWalk *walk, const Trace *trace, const Entity *entity, TimeRange range,
                   JobWalkDepth depth, Progress *progress)
{
    open_track(walk, trace, entity, TRACK_STATES, range, depth, progress);
}

void job_walk_open_instances(JobWalk *walk, const Trace *trace, const Entity *entity,
                             TrackRole role, TimeRange range, Progress *progress)
{
    open_track(walk, trace, entity, role, range, JOB_WALK_WITHOUT_PAST, progress);
}

bool job_walk_close(JobWalk *walk)
{
    VECTOR_FREE(&walk->alive);
    map_free(&walk->numbers);
    return !walk->lacked_memory && !progress_cancelled(walk->progress);
}

bool job_walk_is_spoiled(const JobWalk *walk, const WalkedJob *job)
{
    return unknown_time_touches(walk->entity,
                                (TimeRange){job->life.born, job_walk_until(walk, job)});
}
