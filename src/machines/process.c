/* Tasks and ISRs. */
#include <inttypes.h>

#include "index/unknown_time.h"
#include "machines/job_transition.h"
#include "machines/journal.h"
#include "machines/lost_jobs.h"
#include "machines/process_verbs.h"

/* What an ISR turns a state into, and back. */
static const State INTERRUPTED[STATE_COUNT] = {
    [STATE_RUNNING] = STATE_READY,
    [STATE_POLLING] = STATE_PARKING,
    [STATE_READY] = STATE_RUNNING,
    [STATE_PARKING] = STATE_POLLING,
};

void process_move(Builder *builder, Live *job, State to, Actor *core, unsigned marks)
{
    job_transition_apply(builder, job, job->state, to, core, marks);
}

static void displace(Builder *builder, Live *job, State to)
{
    process_move(builder, job, to, job->job.core, MARK_PREEMPTED);
    journal_list_preemption(builder, job->actor, true);
}

static void interrupt_occupants(Builder *builder, Live *isr, Actor *core)
{
    Live *victim = core->members.newest;
    for (int count = 0; victim != NULL && count < MOST_OCCUPANTS; count++) {
        Live *older = victim->older;
        if (victim != isr) {
            displace(builder, victim, INTERRUPTED[victim->state]);
            instance_pool_link(&isr->job.victims, victim);
            victim->inferred = true;
            victim->job.since = builder->now;
        }
        victim = older;
    }
}

static void release_victims(Builder *builder, Live *isr)
{
    while (isr->job.victims.newest != NULL) {
        Live *victim = isr->job.victims.newest;
        Actor *core = victim->job.core;
        Live *occupant = core->members.newest;
        /* ISRs need not end in the reverse order of their starts. */
        if (occupant != NULL && occupant->actor->entity->kind == KIND_ISR &&
            occupant->job.doubt < DOUBT_OVERLAPPED &&
            occupant->job.victims.count < MOST_OCCUPANTS) {
            instance_pool_link(&occupant->job.victims, victim);
        } else {
            process_move(builder, victim, INTERRUPTED[victim->state], core, 0);
            victim->inferred = true;
        }
    }
}

/* An instance that is older than the first one seen activated may be met once in mid-life. */
COLD static bool is_met_mid_life(Builder *builder, const Actor *process, int64_t instance)
{
    const MapKey key = {instance, process->id};
    const bool is_older = process->was_activated && instance < process->first_activated;
    if ((process->has_history && !is_older) || map_get(&builder->older_jobs, key) != 0)
        return false;
    map_put(&builder->older_jobs, key, 1);
    return true;
}

static bool is_legal(Builder *builder, const Actor *process, const Live *job, const Event *event)
{
    const State from = TRANSITIONS[event->verb].from;
    if (job == NULL)
        return from == STATE_NONE || event->verb == VERB_START ||
               is_met_mid_life(builder, process, event->target_instance);
    return job->state == from || (job->inferred && INTERRUPTED[job->state] == from &&
                                  (job->job.doubt < DOUBT_OVERLAPPED || state_is_on_core(from)));
}

static void handle_notice(Builder *builder, Actor *process, const Event *event)
{
    const bool is_lost = event->verb == VERB_MTA_LIMIT_EXCEEDED;
    machine_record(builder, process, TRACK_INSTANTS,
                   (Change){.instance = is_lost ? INSTANT_LOST_ACTIVATION : INSTANT_PLAIN});
    if (is_lost)
        builder_report(
            builder, builder_finding(builder, FINDING_LOST_ACTIVATION, process),
            "an activation of %s was lost: its limit of multiple activations was reached",
            actors_text(builder, process));
}

static Live *begin_job(Builder *builder, Actor *process, int64_t instance)
{
    Live *job = instance_pool_add(builder, process, instance, NAME_NONE);
    job->job.core = process->last_core;
    job->changed = builder->now;

    return job;
}

Live *process_find_job(Builder *builder, const Actor *process, int64_t instance)
{
    const bool means_served =
        !process->is_numbered && process->queued > 0 && instance == process->sole_instance;
    return instance_pool_find(builder, process, means_served ? process->serving : instance,
                              NAME_NONE);
}

/* Without instance numbers, jobs are served in the order of their activations. */
COLD static void queue_job(Builder *builder, Actor *process, const Live *served)
{
    if (!builder->queues_jobs)
        builder_report(
            builder, builder_finding(builder, FINDING_HABIT, process),
            "instances are not numbered, so an activation of the living %s queues another job",
            actors_text(builder, process));
    builder->queues_jobs = true;
    process->serving = served->instance;
    process_move(
        builder,
        begin_job(builder, process, entity_stand_in(process->sole_instance, process->queued++)),
        STATE_ACTIVE, NULL, MARK_BEGUN);
}

/* The process numbers its instances after all, so what was queued were faults. */
COLD static void drop_queued_jobs(Builder *builder, Actor *process, int64_t number)
{
    builder_report(builder, builder_finding(builder, FINDING_BAD_TRANSITION, process),
                   "%s%s was activated again while alive; that is legal only for a new instance",
                   actors_text(builder, process), entity_instance_suffix(number).text);
    while (process->served < process->queued) {
        Live *job = instance_pool_find(builder, process, entity_stand_in(number, process->served++),
                                       NAME_NONE);
        if (job != NULL) {
            process_move(builder, job, STATE_NONE, NULL, 0);
            instance_pool_remove(builder, job);
        }
    }
}

static void end_job(Builder *builder, Actor *process, Live *job)
{
    release_victims(builder, job);
    instance_pool_remove(builder, job);
    if (UNLIKELY(process->name->claims.count > 0))
        resource_drop_claims(builder, process->name);
    if (!process->is_numbered)
        process->serving = process->served < process->queued
                               ? entity_stand_in(process->sole_instance, process->served++)
                               : process->sole_instance;
}

void process_drop_job(Builder *builder, Live *job)
{
    process_move(builder, job, STATE_NONE, NULL, 0);
    end_job(builder, job->actor, job);
}

void process_withdraw_activation(Builder *builder, Actor *process, int64_t instance)
{
    const bool is_queued = process->served < process->queued;
    Live *job = is_queued
                    ? instance_pool_find(builder, process,
                                         entity_stand_in(instance, process->queued - 1), NAME_NONE)
                    : process_find_job(builder, process, instance);
    if (job == NULL || job->state != STATE_ACTIVE)
        return;
    process_move(builder, job, STATE_NONE, NULL, 0);
    if (is_queued) {
        process->queued--;
        instance_pool_remove(builder, job);
    } else {
        end_job(builder, process, job);
    }
}

void process_meet_core(Builder *builder, Actor *core)
{
    if (!core->has_history)
        core->entity->known_from = builder->now;
    core->has_history = true;
}

bool process_start_means_resume(Builder *builder)
{
    if (!builder->writes_resume && builder->start_for_resume_line == 0) {
        builder->start_for_resume_line = builder->line;
        builder_report(builder, builder_finding(builder, FINDING_HABIT, NULL),
                       "the producer writes 'start' where 'resume' is meant");
    }
    return !builder->writes_resume;
}

void process_notice_resume(Builder *builder)
{
    builder->writes_resume = true;
    if (builder->start_for_resume_line != 0)
        builder_report(builder, builder_finding(builder, FINDING_BAD_TRANSITION, NULL),
                       "line %" PRIu64 " has 'start' for an instance that had started, although "
                       "this producer does write 'resume'",
                       builder->start_for_resume_line);
}

/* A job's first line may take it off a core that has had no line either. */
COLD static void meet_core_of(Builder *builder, VerbId verb, Name *source)
{
    if (state_is_on_core(TRANSITIONS[verb].from) && actors_may_be_core(source))
        process_meet_core(builder, actors_core(builder, source));
}

static void check_start(Builder *builder, Actor *process, const Live *job, int64_t instance)
{
    if (UNLIKELY(job == NULL && process->start_was_activated))
        lost_jobs_miss_activation(builder, process, instance);
    process->start_was_activated = job != NULL;
    process->has_missing_job &= instance != process->missing_instance;
    process->last_activation_served = job != NULL ? job->changed : builder->now;
}

static void note_switch(const Builder *builder, Actor *actor)
{
    actor->changed_before = actor->changed < builder->now ? actor->changed : actor->changed_before;
    actor->changed = builder->now;
}

void process_handle(Builder *builder, Binding *binding, Event *event, Name *source)
{
    Actor *process = binding->actor;
    const VerbId verb = event->verb;
    if (verb > VERB_TERMINATE) {
        handle_notice(builder, process, event);
        return;
    }
    const int64_t sole_instance = process->sole_instance;
    const bool is_unnumbered = actors_is_unnumbered(process, event->target_instance);
    if (UNLIKELY(process->served < process->queued) && !is_unnumbered)
        drop_queued_jobs(builder, process, sole_instance);
    Live *job = process_find_job(builder, process, event->target_instance);
    if (verb == VERB_ACTIVATE && is_unnumbered && job != NULL) {
        if (!lost_jobs_give_up_unnumbered(builder, job)) {
            queue_job(builder, process, job);
            return;
        }
        job = NULL;
    }
    Transition transition = TRANSITIONS[verb];
    if (verb == VERB_RESUME && UNLIKELY(!builder->writes_resume))
        process_notice_resume(builder);
    builder->process_verbs |= 1U << verb;
    if (job != NULL && UNLIKELY(job->inferred) && !state_is_on_core(job->state))
        lost_jobs_check_interruption(builder, job, verb);
    if (UNLIKELY(!is_legal(builder, process, job, event))) {
        if (verb != VERB_START || job == NULL || job->state != STATE_READY ||
            job->job.doubt != DOUBT_NONE || !process_start_means_resume(builder))
            job = lost_jobs_recover(builder, process, job, event, source);
        if (verb == VERB_START && job != NULL && job->state != STATE_ACTIVE)
            transition = TRANSITIONS[VERB_RESUME];
    } else if (verb == VERB_START) {
        check_start(builder, process, job, event->target_instance);
    }
    if (UNLIKELY(!process->was_activated) && verb == VERB_ACTIVATE) {
        process->was_activated = true;
        process->entity->has_activations = true;
        process->first_activated = event->target_instance;
    }
    if (job == NULL && UNLIKELY(verb != VERB_ACTIVATE))
        meet_core_of(builder, verb, source);
    process->has_history = true;
    if (UNLIKELY(job != NULL ? verb == VERB_ACTIVATE : verb == VERB_TERMINATE)) {
        instants_add(builder, process);
        return;
    }
    if (job == NULL)
        job = begin_job(builder, process, event->target_instance);
    /* A preempt written just after the ISR's start is the preemption that was already counted. */
    if (job->inferred && job->state == transition.to && job->job.since == builder->now)
        transition.marks &= ~MARK_PREEMPTED;

    const bool names_core = state_is_on_core(transition.to) ||
                            ((transition.marks & MARK_PREEMPTED) && !state_is_on_core(job->state));
    Actor *core = names_core ? actors_core(builder, source) : NULL;
    if (core != NULL && UNLIKELY(core->members.newest != NULL) && !state_is_on_core(job->state) &&
        state_is_on_core(transition.to))
        occupancy_admit(builder, core, job);
    else if (UNLIKELY(job->job.doubt != DOUBT_NONE || (job->list != NULL && job->older != NULL)) &&
             !state_is_on_core(transition.to))
        occupancy_dismiss(builder, job);
    if (process->entity->kind == KIND_ISR && core != NULL && transition.to == STATE_RUNNING &&
        verb != VERB_RUN)
        interrupt_occupants(builder, job, core);
    if (verb == VERB_TERMINATE && UNLIKELY(unknown_time_exists(process->entity)) &&
        process->is_numbered)
        transition.marks |= MARK_BEGUN;
    const bool was_on_core = state_is_on_core(job->state);
    process_move(builder, job, transition.to, core, transition.marks);
    /* Runnables may have started while the job only seemed to be off the core. */
    if (UNLIKELY(!was_on_core && state_is_on_core(transition.from)))
        runnable_follow_job(builder, job);
    if (UNLIKELY(builder->losses > 0) && verb == VERB_START && process->is_numbered)
        lost_jobs_give_up_overtaken(builder, process, event->target_instance);
    job->changed = builder->now;
    if (verb != VERB_ACTIVATE)
        process->changed = builder->now;
    if (process->entity->kind == KIND_TASK && job->job.core != NULL &&
        (state_is_on_core(transition.from) || state_is_on_core(transition.to)))
        note_switch(builder, job->job.core);
    if (transition.marks & MARK_PREEMPTED)
        journal_list_preemption(builder, process, false);
    if (transition.to == STATE_NONE)
        end_job(builder, process, job);
}
