#include "query/diagnosis/lock_waits.h"

#include "base/search.h"
#include "query/diagnosis/left_locks.h"

enum { MOST_USERS = 256 };

/* A wait that timed out has no line that ends it. */
static bool still_waits(const Examination *examination, const LockWait *wait)
{
    TrackCursor end;
    track_open_after(&end, entity_track(wait->waiter, TRACK_STATES), examination->span.to);
    const uint32_t *live = end.sums.live;
    const bool is_held_up = live[STATE_WAITING] + live[STATE_POLLING] + live[STATE_PARKING] > 0;
    const bool may_spin = (wait->request.marks & MARK_BEGUN) || end.last.time <= wait->request.time;
    if ((!is_held_up && !may_spin) ||
        left_locks_has_job_ended(examination, wait->waiter, &wait->request))
        return false;
    /* With several jobs under way, the latest request may be another's. */
    if (is_held_up && intervals_count_alive(&end) - live[STATE_ACTIVE] > 1)
        return true;
    const Entity *awaited =
        blame_awaited(examination->trace, wait->waiter,
                      (TimeRange){wait->request.time, examination->span.to}, examination->progress);
    return awaited == wait->lock || (is_held_up && awaited == NULL);
}

static void add_waits(const Examination *examination, const Entity *lock, const TrackCursor *end,
                      LockWaits *waits)
{
    AliveList users = {0};
    Change sole_take = {0};

    intervals_alive(end, MOST_USERS, &users, examination->progress);
    for (size_t i = 0; i < users.count; i++)
        if (users.items[i].change.to == STATE_HOLDING && end->sums.live[STATE_HOLDING] == 1)
            sole_take = users.items[i].change;
    for (size_t i = 0; i < users.count; i++) {
        const Change *request = &users.items[i].change;
        LockWait wait = {.waiter = examination_process(examination, request->peer),
                         .lock = lock,
                         .request = *request,
                         .take = sole_take};
        if (request->to != STATE_WAITING || wait.waiter == NULL ||
            !still_waits(examination, &wait) ||
            (request->from == STATE_HOLDING &&
             !left_locks_find_own_take(examination, end->track, &users.items[i], &wait.take)))
            continue;
        wait.holder = examination_process(examination, wait.take.peer);
        if (wait.holder != NULL && left_locks_has_job_ended(examination, wait.holder, &wait.take)) {
            wait.is_abandoned = examination_get(examination, DIAGNOSIS_LEFT_HELD, lock) != NULL;
            /* Some locks are taken by one job and given by a later one. */
            wait.holder = wait.is_abandoned ? wait.holder : NULL;
        }
        VECTOR_PUSH(waits, wait);
    }
    VECTOR_FREE(&users);
}

static int compare_waits(const void *a, const void *b)
{
    const LockWait *left = a;
    const LockWait *right = b;
    return left->waiter != right->waiter ? COMPARE(left->waiter->id, right->waiter->id)
                                         : COMPARE(left->request.instance, right->request.instance);
}

void lock_waits_find(const Examination *examination, LockWaits *waits)
{
    for (const Entity *lock = NULL; (lock = examination_next(examination, lock)) != NULL;) {
        TrackCursor end;
        if (lock->kind != KIND_SEMAPHORE)
            continue;
        track_open_after(&end, entity_track(lock, TRACK_USERS), examination->span.to);
        if (end.sums.live[STATE_WAITING] > 0)
            add_waits(examination, lock, &end, waits);
    }
    VECTOR_SORT(waits, compare_waits);
}

const LockWait *lock_waits_of(const LockWaits *waits, const Entity *process, int64_t instance)
{
    size_t low = 0;
    SEARCH_FIRST(low, waits->count, middle, waits->items[middle].waiter->id < process->id);
    for (; low < waits->count && waits->items[low].waiter == process; low++) {
        const int64_t own = waits->items[low].request.instance;
        if (own == instance || own == INSTANCE_NONE || instance == INSTANCE_NONE)
            return &waits->items[low];
    }
    return NULL;
}
