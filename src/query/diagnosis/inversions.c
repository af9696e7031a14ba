#include "query/diagnosis/inversions.h"

#include "query/diagnosis/inheritances.h"
#include "query/diagnosis/ranks.h"
#include "query/jobs/holders.h"
#include "query/jobs/switch_out.h"

/* Of a longer queue only the first are followed, so that the work stays linear. */
enum { MOST_WAITERS = 16, BRIEF_ONE_IN = 4 };

typedef struct {
    MapKey key;
    const Entity *process;
    Occurrence occurrence;
} Waiter;

/* The job that holds the lock, followed along its own track. */
typedef struct {
    Change take;
    const Entity *process;
    TrackCursor cursor;
    Change latest; /* STATE_NONE until one is seen */
    bool is_alone; /* no other job of it had started, so its number need not match */
} HoldingJob;

typedef struct {
    Examination *examination;
    Ranks ranks;
    const Entity *lock;
    Time shortest; /* of the stretches of a wait that are looked into */
    Holders holders;
    HoldingJob holder;
    Waiter waiters[MOST_WAITERS];
    size_t waiter_count;
    Blame occupants;
} Sweep;

/* By the priorities of that moment, where the trace has them. */
static bool has_right_of_way(Sweep *sweep, const BlamePart *occupant, const Entity *waiter)
{
    const int64_t own = switch_out_settings_at(occupant->entity, occupant->at).priority;
    const int64_t waiters = switch_out_settings_at(waiter, occupant->at).priority;
    if (own >= 0 && waiters >= 0)
        return own >= waiters;
    return switch_out_settings_at(sweep->holder.process, occupant->at).is_boosted ||
           ranks_is_above(&sweep->ranks, sweep->examination, occupant->entity, waiter);
}

static void blame_occupant(Sweep *sweep, const Entity *core, const BlamePart *occupant)
{
    for (Waiter *waiter = sweep->waiters; waiter < sweep->waiters + sweep->waiter_count; waiter++) {
        Occurrence *occurrence = &waiter->occurrence;
        const Time time = occupant->time +
                          (occurrence->culprit == occupant->entity ? occurrence->culprit_time : 0);
        if (time <= occurrence->culprit_time || occupant->entity == waiter->process ||
            waiter->process == sweep->holder.process ||
            has_right_of_way(sweep, occupant, waiter->process))
            continue;
        occurrence->holder = sweep->holder.process;
        occurrence->core = core;
        occurrence->culprit = occupant->entity;
        occurrence->culprit_time = time;
    }
}

static void blame_absence(Sweep *sweep, TimeRange range)
{
    const Examination *examination = sweep->examination;
    const Change *latest = &sweep->holder.latest;
    if ((latest->to != STATE_READY && latest->to != STATE_PARKING) || range.from >= range.to)
        return;
    const Entity *core = trace_entity(examination->trace, latest->peer);
    blame_core(examination->trace, core, range, &sweep->occupants, examination->progress);
    for (size_t i = 0; i < sweep->occupants.count; i++)
        if (sweep->occupants.items[i].cause == CAUSE_PROCESS &&
            sweep->occupants.items[i].entity != sweep->holder.process)
            blame_occupant(sweep, core, &sweep->occupants.items[i]);
}

/* Within the range, the lock's users stay the same. */
static void follow_holder(Sweep *sweep, TimeRange range)
{
    const Examination *examination = sweep->examination;
    HoldingJob *holder = &sweep->holder;
    TrackCursor *cursor = &holder->cursor;
    holders_seek(&sweep->holders, range.from, examination->progress);
    const Change *take = holders_latest(&sweep->holders, NAME_NONE, INT64_MIN);
    if (take == NULL)
        return;
    if (holder->process == NULL || take->time != holder->take.time ||
        take->peer != holder->take.peer) {
        *holder =
            (HoldingJob){.take = *take, .process = examination_process(examination, take->peer)};
        if (holder->process == NULL)
            return;
        track_open_at(cursor, entity_track(holder->process, TRACK_STATES), take->time);
        holder->is_alone = track_on_core(&cursor->sums) + cursor->sums.live[STATE_READY] +
                               cursor->sums.live[STATE_WAITING] +
                               cursor->sums.live[STATE_PARKING] <=
                           1;
    }
    while (track_has_next(cursor) && cursor->next.time < range.to &&
           progress_step(examination->progress, 1)) {
        track_step(cursor);
        const Change *change = &cursor->last;
        const bool is_own = holder->latest.to != STATE_NONE
                                ? change->instance == holder->latest.instance
                                : change->from > STATE_ACTIVE &&
                                      (holder->is_alone ||
                                       entity_written_instance(change->instance) == take->instance);
        if (!is_own)
            continue;
        blame_absence(sweep, (TimeRange){range.from, change->time});
        range.from = MAX(range.from, change->time);
        holder->latest = *change;
    }
    blame_absence(sweep, range);
}

static void end_wait(Sweep *sweep, size_t index, Time time, bool is_open)
{
    Waiter *waiter = &sweep->waiters[index];
    Occurrence *occurrence = &waiter->occurrence;
    occurrence->range.to = time;
    occurrence->value = times_length(occurrence->range);
    occurrence->is_open = is_open;
    if (occurrence->culprit != NULL && examination_is_sound(waiter->process, occurrence) &&
        (!waiter->process->has_inferred_jobs ||
         inheritances_does_harm(sweep->examination, waiter->process, occurrence))) {
        Diagnosis *diagnosis =
            examination_add(sweep->examination, DIAGNOSIS_INVERSION, waiter->process, *occurrence);
        diagnosis->weight = diagnosis_worst(diagnosis)->value;
    }
    *waiter = sweep->waiters[--sweep->waiter_count];
}

static void apply(Sweep *sweep, const Change *change)
{
    const MapKey key = track_key(sweep->holders.users, change);
    const Entity *process =
        change->to == STATE_WAITING ? examination_process(sweep->examination, change->peer) : NULL;
    for (size_t i = 0; change->from == STATE_WAITING && i < sweep->waiter_count; i++)
        if (map_keys_equal(sweep->waiters[i].key, key))
            end_wait(sweep, i, change->time, false);
    if (process != NULL && sweep->waiter_count < MOST_WAITERS)
        sweep->waiters[sweep->waiter_count++] = (Waiter){
            key,
            process,
            {.range.from = change->time, .instance = change->instance, .lock = sweep->lock}};
}

static void sweep_lock(Sweep *sweep)
{
    const Time end = sweep->examination->span.to;
    TrackCursor cursor;
    for (track_open(&cursor, sweep->holders.users);
         track_step(&cursor) && cursor.last.time <= end &&
         progress_step(sweep->examination->progress, 1);) {
        const TimeRange range = {cursor.last.time,
                                 track_has_next(&cursor) ? MIN(cursor.next.time, end) : end};
        apply(sweep, &cursor.last);
        if (sweep->waiter_count > 0 && cursor.sums.live[STATE_HOLDING] == 1 &&
            times_length(range) >= sweep->shortest)
            follow_holder(sweep, range);
    }
    while (sweep->waiter_count > 0)
        end_wait(sweep, 0, end, true);
}

void inversions_examine(Examination *examination)
{
    Sweep sweep = {.examination = examination};
    for (const Entity *lock = NULL; (lock = examination_next(examination, lock)) != NULL;) {
        if (lock->kind != KIND_SEMAPHORE)
            continue;
        /* A stretch far below a tick harms nobody, and a busy kernel has millions of them. */
        sweep.shortest = MAX(examination->tick_period / BRIEF_ONE_IN, 1);
        sweep.lock = lock;
        sweep.holders = (Holders){.users = entity_track(lock, TRACK_USERS)};
        sweep.holder.process = NULL;
        sweep_lock(&sweep);
        holders_free(&sweep.holders);
    }
    ranks_free(&sweep.ranks);
    VECTOR_FREE(&sweep.occupants);
}
