#include "query/diagnosis/left_locks.h"

#include "query/chart/cells.h"
#include "query/figures/samples.h"
#include "query/jobs/intervals.h"

enum { MOST_USERS = 256, LEAST_HOLDS = 5, AWAITED_FACTOR = 2, CLEAR_FACTOR = 10, LONG_ONE_IN = 20 };

/* The lock's use up to the take that is in question. */
typedef struct {
    Change take;
    uint64_t holds;
    Time longest, first, last_end;
    bool has_several_holders, has_other_users;
    /* Since the take: the longest wait, and how many have ended without the lock. */
    Sample wait;
    uint64_t timeouts;
} LockUse;

bool left_locks_has_job_ended(const Examination *examination, const Entity *process,
                              const Change *use)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(process, TRACK_STATES), use->time);
    const uint64_t alive = intervals_count_alive(&cursor);
    const bool is_alone = alive - cursor.sums.live[STATE_ACTIVE] <= 1;
    while (alive > 0 && track_step(&cursor) && cursor.last.time <= examination->span.to &&
           progress_step(examination->progress, 1))
        if (cursor.last.to == STATE_NONE &&
            (is_alone || entity_written_instance(cursor.last.instance) == use->instance))
            return true;
    return alive == 0;
}

bool left_locks_find_own_take(const Examination *examination, const Track *users,
                              const Alive *request, Change *take)
{
    TrackCursor cursor;
    for (track_open(&cursor, users); cursor.index < request->index && track_step(&cursor);) {
        if ((cursor.last.from == STATE_HOLDING && cursor.last.to == STATE_WAITING) ||
            !progress_step(examination->progress, 1))
            return false;
        if (map_keys_equal(track_key(users, &cursor.last), track_key(users, &request->change)))
            *take = cursor.last;
    }
    return true;
}

static void note_use(void *context, const Sample *sample)
{
    LockUse *use = context;
    if (sample->metric == METRIC_WAIT) {
        const bool is_since = sample->range.to > use->take.time || sample->is_unfinished;
        use->timeouts += is_since && !sample->is_unfinished;
        if (is_since && (use->wait.metric != METRIC_WAIT || sample->value > use->wait.value))
            use->wait = *sample;
    } else if (!sample->is_unfinished &&
               !(sample->range.from == use->take.time && sample->peer == use->take.peer)) {
        use->has_several_holders |= (use->holds > 0 && sample->range.from < use->last_end) ||
                                    sample->range.to > use->take.time;
        use->has_other_users |= sample->peer != use->take.peer;
        use->first = use->holds++ == 0 ? sample->range.from : use->first;
        use->last_end = sample->range.to;
        use->longest = MAX(use->longest, sample->value);
    }
}

static bool is_left(const Examination *examination, const Entity *holder, const LockUse *use)
{
    const TimeRange held = {use->take.time, examination->span.to};
    const Time age = times_length(held);
    const Cell total = cells_total(entity_track(holder, TRACK_STATES), held);
    const Time ran = total.time[STATE_RUNNING];
    const bool has_ended = left_locks_has_job_ended(examination, holder, &use->take);
    const bool is_awaited = use->wait.metric == METRIC_WAIT;
    /* An inferred job also ends where a task sleeps with the lock in hand, as many mean to. */
    if (has_ended && is_awaited && !holder->has_inferred_jobs)
        return age / AWAITED_FACTOR > use->longest;
    const Time usual_pause = times_between(use->first, use->take.time) / MAX(use->holds, 1);
    const bool is_missed =
        use->holds >= LEAST_HOLDS && use->has_other_users && age / CLEAR_FACTOR > usual_pause;
    return (has_ended || (use->holds >= LEAST_HOLDS && ran / CLEAR_FACTOR > use->longest)) &&
           (is_awaited || is_missed) && !use->has_several_holders &&
           age / CLEAR_FACTOR > use->longest &&
           age >= times_length(examination->span) / LONG_ONE_IN;
}

static void examine_lock(Examination *examination, const Entity *lock, const TrackCursor *end)
{
    AliveList users = {0};
    LockUse use = {0};
    intervals_alive(end, MOST_USERS, &users, examination->progress);
    for (const Alive *user = users.items; user != NULL && user < users.items + users.count;
         user++) {
        if (user->change.to == STATE_HOLDING)
            use.take = user->change;
        else if (user->change.from == STATE_HOLDING && end->sums.live[STATE_HOLDING] == 0 &&
                 !left_locks_find_own_take(examination, end->track, user, &use.take))
            use.take.peer = NAME_NONE;
    }
    VECTOR_FREE(&users);
    const Entity *holder = examination_process(examination, use.take.peer);
    if (holder == NULL ||
        (end->sums.live[STATE_WAITING] == 0 && times_between(use.take.time, examination->span.to) <
                                                   times_length(examination->span) / LONG_ONE_IN))
        return;
    samples_walk(examination->trace, lock, examination->span,
                 samples_only(METRIC_HOLD) | samples_only(METRIC_WAIT), note_use, &use,
                 examination->progress);
    const Occurrence occurrence = {.range = {use.take.time, examination->span.to},
                                   .value = times_between(use.take.time, examination->span.to),
                                   .instance = INSTANCE_NONE,
                                   .lock = lock,
                                   .holder = holder,
                                   .culprit = examination_process(examination, use.wait.peer),
                                   .culprit_time = use.wait.value,
                                   .is_open = true,
                                   .is_abandoned = true};
    if (!is_left(examination, holder, &use) || !examination_is_sound(lock, &occurrence))
        return;
    Diagnosis *diagnosis = examination_add(examination, DIAGNOSIS_LEFT_HELD, lock, occurrence);
    diagnosis->usual = use.longest;
    diagnosis->jobs = use.timeouts;
    diagnosis->weight = occurrence.value;
}

void left_locks_examine(Examination *examination)
{
    for (const Entity *lock = NULL; (lock = examination_next(examination, lock)) != NULL;) {
        TrackCursor end;
        if (lock->kind != KIND_SEMAPHORE)
            continue;
        track_open_after(&end, entity_track(lock, TRACK_USERS), examination->span.to);
        if (end.sums.live[STATE_HOLDING] == 1 ||
            (end.sums.live[STATE_HOLDING] == 0 && end.sums.live[STATE_WAITING] > 0))
            examine_lock(examination, lock, &end);
    }
}
