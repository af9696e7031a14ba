/*
 * Finds lost takes and releases of semaphores. A take that meets a holder need not be a loss: the
 * semaphore may count, or be recursive. So the holder is only in doubt, until it releases after
 * all, or until more evidence comes.
 */
#include "machines/machine.h"

struct HoldRecord {
    bool was_released; /* by a holder, so the producer writes both ends of a hold */
    bool is_shared;    /* it counts, is recursive or is a signal, so a second take proves nothing */
    NameId last_releaser;
    VerbId last_release;
    Time released_at, state_written_at;
    bool is_written_full; /* by the latest event that gave its state and no user */

    /* The holder in doubt, or NAME_NONE. */
    NameId doubted;
    int64_t doubted_instance;
    Time held_since, doubted_since;
    bool is_retaken;   /* the take that met it was its own */
    bool is_outlasted; /* that take has been released */
    bool is_exclusive; /* that take said that it had the semaphore alone */
    bool is_certain;   /* that take had to wait, and nothing was released meanwhile */
};

static HoldRecord *record_of(Builder *builder, Actor *semaphore)
{
    if (UNLIKELY(semaphore->holds == NULL))
        semaphore->holds = arena_alloc(&builder->scratch, sizeof *semaphore->holds);
    return semaphore->holds;
}

static void report(Builder *builder, Actor *semaphore, Time since, const char *what, NameId user)
{
    losses_report(builder, semaphore, since, "%s %s%s", actors_text(builder, semaphore), what,
                  symbols_name(builder->symbols, user));
    machine_mark_unknown(builder, semaphore, since);
}

static void give_up_doubted(Builder *builder, Actor *semaphore)
{
    HoldRecord *record = semaphore->holds;
    report(builder, semaphore, record->held_since, "was taken again without a release by ",
           record->doubted);
    const Live *holder =
        instance_pool_find(builder, semaphore, record->doubted_instance, record->doubted);
    if (holder != NULL && holder->changed <= record->held_since)
        resource_set_user(builder, semaphore, record->doubted, record->doubted_instance,
                          STATE_NONE);
    record->doubted = NAME_NONE;
}

static bool has_doubted_job_ended(Builder *builder, const HoldRecord *record)
{
    const Actor *process = actors_name(builder, record->doubted)->meaning;
    return process != NULL && entity_is_process(process->entity) && process->has_history &&
           process->resident == NULL && process->mapped_count == 0;
}

/* `taker` is NAME_NONE unless the event in hand is a take. */
static void settle(Builder *builder, Actor *semaphore, NameId taker)
{
    const HoldRecord *record = semaphore->holds;
    if (record->doubted == NAME_NONE || record->doubted_since == builder->now)
        return;
    const bool has_gone = taker == record->doubted || record->is_retaken || record->is_exclusive ||
                          has_doubted_job_ended(builder, record);
    if (record->is_certain || (taker != NAME_NONE && record->is_outlasted && has_gone))
        give_up_doubted(builder, semaphore);
}

void lost_holds_check_state(Builder *builder, Actor *semaphore, VerbId verb)
{
    HoldRecord *record = record_of(builder, semaphore);
    record->is_shared |= verb == VERB_USED || verb == VERB_LOCK_USED || verb == VERB_UNLOCK_FULL;
    settle(builder, semaphore, NAME_NONE);
    const bool repeats = verb == VERB_LOCK ? record->is_written_full
                                           : verb == VERB_UNLOCK && semaphore->state == STATE_FREE;
    const Time since = verb == VERB_LOCK ? record->state_written_at : semaphore->changed;
    if (repeats && since < builder->now && record->doubted == NAME_NONE)
        report(builder, semaphore, since,
               verb == VERB_LOCK ? "got 'lock' while full" : "got 'unlock' while free", NAME_NONE);
    record->state_written_at = builder->now;
    record->is_written_full = verb == VERB_LOCK || verb == VERB_FULL || verb == VERB_OVERFULL;
}

void lost_holds_take(Builder *builder, Actor *semaphore, NameId user, int64_t instance, VerbId verb)
{
    HoldRecord *record = record_of(builder, semaphore);
    settle(builder, semaphore, user);
    const Live *holder = semaphore->members.newest;
    if (LIKELY(holder == NULL) || record->is_shared || record->doubted != NAME_NONE ||
        holder->changed == builder->now)
        return;
    const Live *taker = instance_pool_find(builder, semaphore, instance, user);
    record->doubted = holder->peer;
    record->doubted_instance = holder->instance;
    record->held_since = holder->changed;
    record->doubted_since = builder->now;
    record->is_retaken = holder->peer == user;
    record->is_outlasted = false;
    record->is_exclusive = verb == VERB_LOCK;
    record->is_certain = record->was_released && semaphore->members.count == 1 &&
                         semaphore->writes_waiting && taker != NULL &&
                         taker->state == STATE_WAITING && taker->changed >= record->released_at;
}

static void release_in_doubt(Builder *builder, Actor *semaphore, NameId user, const Live *holder)
{
    HoldRecord *record = semaphore->holds;
    const bool is_own = user == record->doubted &&
                        (!record->is_retaken || record->is_outlasted ||
                         (holder != NULL && holder->instance == record->doubted_instance &&
                          semaphore->members.count > 1));
    if (is_own) {
        /* A hand-over may be written with the take first. */
        record->is_shared = record->doubted_since < builder->now;
        record->doubted = NAME_NONE;
        return;
    }
    record->is_outlasted = true;
    settle(builder, semaphore, NAME_NONE);
}

void lost_holds_release(Builder *builder, Actor *semaphore, NameId user, int64_t instance,
                        VerbId verb)
{
    HoldRecord *record = record_of(builder, semaphore);
    const Live *own = instance_pool_find(builder, semaphore, instance, user);
    const bool holds = own != NULL && own->state == STATE_HOLDING;
    /* Some producers write each release in two or three ways. */
    const bool is_echo = !holds && record->last_releaser == user && record->last_release != verb;
    if (is_echo || (!holds && semaphore->changed == builder->now && own == NULL))
        return;
    record->last_releaser = user;
    record->last_release = verb;
    if (UNLIKELY(record->doubted != NAME_NONE)) {
        release_in_doubt(builder, semaphore, user, own);
    } else if (UNLIKELY(!holds) && !record->is_shared) {
        if (record->was_released && (own != NULL || semaphore->members.count == 0))
            report(builder, semaphore, own != NULL ? own->changed : semaphore->changed,
                   "is released without a take by ", user);
        else
            record->is_shared = semaphore->members.count > 0;
    }
    record->was_released |= holds;
    record->released_at = builder->now;
}

void lost_holds_finish(Builder *builder, Actor *semaphore)
{
    const HoldRecord *record = semaphore->holds;
    if (record->doubted != NAME_NONE && record->doubted_since < builder->now &&
        (record->is_certain || (record->is_outlasted &&
                                (record->is_exclusive || has_doubted_job_ended(builder, record)))))
        give_up_doubted(builder, semaphore);
}
