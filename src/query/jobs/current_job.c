#include "query/jobs/current_job.h"

enum { MOST_INSTANCES = 64 };

const Alive *current_job_among(const AliveList *alive)
{
    const Alive *best = NULL;
    for (const Alive *each = alive->items; each != NULL && each < alive->items + alive->count;
         each++) {
        if (state_is_on_core(each->change.to))
            return each;
        if (best == NULL || each->change.to != STATE_ACTIVE || best->change.to == STATE_ACTIVE)
            best = each;
    }
    return best;
}

static const Alive *with_number(const AliveList *alive, int64_t instance)
{
    for (size_t i = alive->count; i-- > 0;)
        if (alive->items[i].change.instance == instance)
            return &alive->items[i];
    return NULL;
}

bool current_job_at(const Entity *entity, Time time, const int64_t *instance, Alive *found,
                    uint64_t *others, Progress *progress)
{
    const Track *track = entity_track(entity, TRACK_STATES);
    AliveList alive = {0};
    AliveList ending = {0};
    TrackCursor cursor;
    const Alive *chosen = NULL;
    track_open_after(&cursor, track, time);
    intervals_alive(&cursor, MOST_INSTANCES, &alive, progress);
    *others = intervals_count_alive(&cursor);
    *others -= *others > 0;
    if (instance != NULL && (chosen = with_number(&alive, *instance)) == NULL) {
        track_open_at(&cursor, track, time);
        intervals_alive(&cursor, MOST_INSTANCES, &ending, progress);
        chosen = with_number(&ending, *instance);
    }
    chosen = chosen != NULL ? chosen : current_job_among(&alive);
    /* What a job does last has the time of its end. */
    if (chosen == NULL) {
        track_open_at(&cursor, track, time);
        intervals_alive(&cursor, MOST_INSTANCES, &ending, progress);
        chosen = current_job_among(&ending);
        if (chosen == NULL && track_has_next(&cursor) && cursor.next.time == time) {
            VECTOR_PUSH(&ending, (Alive){cursor.next, cursor.index});
            chosen = &ending.items[0];
        }
    }
    if (chosen != NULL)
        *found = *chosen;
    VECTOR_FREE(&alive);
    VECTOR_FREE(&ending);
    return chosen != NULL;
}
