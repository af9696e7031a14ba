#include "query/diagnosis/standstills.h"

#include "query/diagnosis/lock_waits.h"
#include "query/figures/periods.h"
#include "query/jobs/current_job.h"

enum { STUCK_PERIODS = 10 };

static Occurrence until_the_end(const Examination *examination, const Entity *process,
                                const LockWait *wait, Time since)
{
    Occurrence occurrence = examination_until_end(
        examination, process, wait != NULL ? &wait->request.instance : NULL, since);
    if (wait != NULL) {
        occurrence.lock = wait->lock;
        occurrence.holder = wait->holder;
        occurrence.is_abandoned = wait->is_abandoned;
    }
    return occurrence;
}

static const LockWait *wait_of_holder(const LockWaits *waits, const LockWait *wait)
{
    return wait->holder != NULL && !wait->is_abandoned
               ? lock_waits_of(waits, wait->holder, wait->take.instance)
               : NULL;
}

/* It begins with the member that waited first, and from the wait that closed it. */
static void add_deadlock(Examination *examination, const LockWaits *waits, const LockWait *member)
{
    const LockWait *first = member;
    Time closed = member->request.time;
    for (const LockWait *wait = member; (wait = wait_of_holder(waits, wait)) != member;) {
        first = wait->request.time < first->request.time ? wait : first;
        closed = MAX(closed, wait->request.time);
    }
    const Occurrence occurrence = until_the_end(examination, first->waiter, first, closed);
    /* An inferred wait may be one with a timeout, or no wait at all, until it has lasted. */
    const bool is_too_young = first->waiter->has_inferred_jobs &&
                              occurrence.value / STUCK_PERIODS < MAX(examination->tick_period, 1);
    if (is_too_young || !examination_is_sound(first->waiter, &occurrence))
        return;
    Diagnosis *diagnosis =
        examination_add(examination, DIAGNOSIS_DEADLOCK, first->waiter, occurrence);
    if (diagnosis->count > 1)
        return;
    diagnosis->weight = diagnosis_worst(diagnosis)->value;
    VECTOR_PUSH(&diagnosis->others, first->lock);
    for (const LockWait *wait = first; (wait = wait_of_holder(waits, wait)) != first;) {
        VECTOR_PUSH(&diagnosis->others, wait->waiter);
        VECTOR_PUSH(&diagnosis->others, wait->lock);
    }
}

static void find_deadlocks(Examination *examination, const LockWaits *waits)
{
    /* For each wait, the number of the search that reached it first. */
    size_t *reached_by = memory_alloc((waits->count + 1) * sizeof *reached_by);
    for (size_t search = 1; search <= waits->count; search++) {
        const LockWait *wait = &waits->items[search - 1];
        for (; wait != NULL && reached_by[wait - waits->items] == 0;
             wait = wait_of_holder(waits, wait))
            reached_by[wait - waits->items] = search;
        if (wait != NULL && reached_by[wait - waits->items] == search)
            add_deadlock(examination, waits, wait);
    }
    memory_free(reached_by);
}

/*
 * Since when it has had a job, and has neither run nor woken up; TIME_UNKNOWN if that is after
 * `latest`.
 */
static Time still_since(const Examination *examination, const TrackCursor *end, Time latest)
{
    int64_t alive = intervals_count_alive(end);
    TrackReverse reverse;
    track_reverse(&reverse, end);
    for (const Change *change = NULL; alive > 0 && (change = track_step_back(&reverse)) != NULL &&
                                      progress_step(examination->progress, 1);) {
        alive += (change->to == STATE_NONE) - (change->from == STATE_NONE);
        if (alive == 0 || change->from == STATE_RUNNING || change->from == STATE_WAITING)
            return change->time <= latest ? change->time : TIME_UNKNOWN;
    }
    return TIME_UNKNOWN;
}

/* Half of a narrow window, or of a cut, is no longer than an ordinary preemption. */
static Time half_of_the_trace(const Examination *examination)
{
    const TraceFile *file = examination->trace->file;
    if (file->goes_on)
        return TIME_MAX;
    const TimeRange span = examination->span;
    return times_between(MIN(span.from, file->earliest), MAX(span.to, file->latest)) / 2;
}

static Time shortest_standstill(const Examination *examination, const Entity *process)
{
    const Time half =
        MAX(half_of_the_trace(examination), examination_least_standstill(examination));
    const JobHabits habits = examination_habits(examination, process);
    const Time known = diagnosis_period_of(examination->found, process);
    const Time period =
        known == TIME_UNKNOWN && habits.gaps >= STUCK_PERIODS ? habits.longest_gap : known;
    const Time limit = examination_limit(examination, process);
    /* A job that is still within its limit is not even late. */
    return MAX(period != TIME_UNKNOWN ? MIN(half, times_multiply(period, STUCK_PERIODS)) : half,
               MAX(limit, 1));
}

static bool sleeps(const Examination *examination, const Entity *process, const TrackCursor *end)
{

    if (end->sums.live[STATE_POLLING] + end->sums.live[STATE_PARKING] == 0)
        return end->sums.live[STATE_WAITING] > 0;
    const Entity *awaited =
        blame_awaited(examination->trace, process, examination->span, examination->progress);
    return awaited != NULL && awaited->kind == KIND_OS_EVENT;
}

static const Entity *only_core(const Examination *examination)
{
    const Entity *core = NULL;
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;) {
        if (entity->kind == KIND_CORE && core != NULL)
            return NULL;
        core = entity->kind == KIND_CORE ? entity : core;
    }
    return core;
}

static void check_stuck(Examination *examination, const Entity *process, const LockWait *wait,
                        const Entity *sole_core)
{
    TrackCursor end;
    track_open_after(&end, entity_track(process, TRACK_STATES), examination->span.to);
    const bool is_abandoned = wait != NULL && wait->is_abandoned;
    if (!is_abandoned &&
        (end.sums.live[STATE_RUNNING] > 0 || (wait == NULL && sleeps(examination, process, &end))))
        return;
    const Time latest = times_add(examination->span.to, -shortest_standstill(examination, process));
    const Time since = is_abandoned ? wait->request.time : still_since(examination, &end, latest);
    if (since == TIME_UNKNOWN)
        return;
    Occurrence occurrence = until_the_end(examination, process, wait, since);
    occurrence.core = occurrence.core != NULL ? occurrence.core : sole_core;
    if (wait == NULL && end.sums.live[STATE_POLLING] > 0)
        occurrence.culprit = process;
    else if (wait == NULL && occurrence.core != NULL)
        examination_blame_core(examination, &occurrence);
    if (!examination_is_sound(process, &occurrence))
        return;
    Diagnosis *diagnosis = examination_add(examination, DIAGNOSIS_STUCK, process, occurrence);
    /* A lock that was left held is a root cause; so, more often than not, is the first to stop. */
    diagnosis->weight =
        is_abandoned + 1.0 * occurrence.value / MAX(times_length(examination->span), 1);
}

void standstills_examine(Examination *examination)
{
    LockWaits waits = {0};
    const Entity *sole_core = only_core(examination);
    lock_waits_find(examination, &waits);
    find_deadlocks(examination, &waits);
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;)
        if (entity_is_process(entity) && !entity->idle)
            check_stuck(examination, entity, lock_waits_of(&waits, entity, INSTANCE_NONE),
                        sole_core);
    VECTOR_FREE(&waits);
}
