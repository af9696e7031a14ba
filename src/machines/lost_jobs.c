#include "machines/lost_jobs.h"

#include "machines/process_verbs.h"

/* How far back a job that starts looks for older ones that it has overtaken. */
enum { MOST_LOST_JOBS = 64 };

/* Whether a lost event would lead from one state to the other, of a kind that the producer writes.
 */
static bool may_be_lost(const Builder *builder, State from, State to)
{
    for (VerbId verb = VERB_ACTIVATE; verb <= VERB_TERMINATE; verb++)
        if (TRANSITIONS[verb].from == from && TRANSITIONS[verb].to == to)
            return builder->process_verbs & 1U << verb;
    return builder->process_verbs & 1U << (from == STATE_ACTIVE ? VERB_START : VERB_RELEASE);
}

/* The job acts on a core that it was not seen to take. Returns the earliest time that it did. */
static Time spoil_unseen_run(Builder *builder, Actor *process, const Live *job, Actor *core)
{
    const bool is_isr = process->entity->kind == KIND_ISR;
    Time since = job != NULL ? job->changed : is_isr || core == NULL ? process->changed : TIME_MIN;
    if (core == NULL)
        return since;
    /* The event that gives the core to the next task may have been written first. */
    since = MAX(since, core->changed < builder->now ? core->changed : core->changed_before);
    losses_spoil_core(builder, core, since);
    Live *occupant = core->members.newest;
    if (occupant != NULL && is_isr)
        losses_spoil_process(builder, occupant->actor, MAX(since, occupant->changed));
    else if (occupant != NULL && occupant->changed < builder->now &&
             occupant->actor->entity->kind == KIND_TASK)
        losses_give_up_job(builder, occupant);
    return since;
}

/* Without numbers, a second start is that of the next job, unless it may stand for a resume. */
static bool is_another_job(const Builder *builder, const Live *job)
{
    const Actor *process = job->actor;
    const bool may_resume =
        builder->start_for_resume_line != 0 && process->served == process->queued;
    return !process->is_numbered && !may_resume && job->changed < builder->now &&
           (state_is_on_core(job->state) || job->inferred || builder->writes_resume);
}

static Live *replace(Builder *builder, Live *job, const Event *event)
{
    Actor *process = job->actor;
    losses_give_up_job(builder, job);
    process->has_missing_job = false;
    return process_find_job(builder, process, event->target_instance);
}

static Live *take_off_core(Builder *builder, Live *job)
{
    job->job.doubt = DOUBT_NONE;
    if (state_is_on_core(job->state))
        process_move(builder, job, STATE_READY, NULL, 0);
    return job;
}

Live *lost_jobs_recover(Builder *builder, Actor *process, Live *job, const Event *event,
                        Name *source)
{
    const State from = TRANSITIONS[event->verb].from;
    const State state = job != NULL ? job->state : STATE_NONE;
    const bool was_missing = process->has_missing_job &&
                             process->missing_instance == event->target_instance &&
                             (state == STATE_NONE || state == STATE_ACTIVE);
    const bool is_reported = was_missing || (job != NULL && job->job.doubt >= DOUBT_OVERLAPPED);
    const bool had_core = state_is_on_core(state) || (job != NULL && job->inferred);
    const bool writes_entries = builder->process_verbs & (1U << VERB_START | 1U << VERB_RESUME);
    const bool acts_unseen = state_is_on_core(from) && !had_core && writes_entries;
    Actor *core = acts_unseen && actors_may_be_core(source) ? actors_core(builder, source) : NULL;
    Time since = job != NULL ? job->changed : process->changed;
    if (acts_unseen)
        since = spoil_unseen_run(builder, process, job, core);
    else if (from == STATE_NONE || !writes_entries ||
             (had_core == state_is_on_core(from) && job != NULL &&
              !may_be_lost(builder, state, from)))
        since = builder->now;
    if (was_missing) {
        since = MIN(since, process->missing_since);
        process->has_missing_job = false;
    }
    if (core != NULL && was_missing)
        core->true_overlaps++;
    if (is_reported && !was_missing)
        losses_count(builder);
    if (!is_reported)
        losses_report(builder, process, since, "%s%s got '%s' while %s; that is legal only %s%s",
                      actors_text(builder, process),
                      entity_instance_suffix(event->target_instance).text,
                      VOCABULARY_VERBS[event->verb],
                      job != NULL ? entity_state_name(process->entity, state) : "not alive",
                      from != STATE_NONE ? "when " : "for a new instance",
                      from != STATE_NONE ? entity_state_name(process->entity, from) : "");
    losses_spoil_process(builder, process, since);
    if (job == NULL || state_is_on_core(from) || from == STATE_NONE)
        return job;
    if (had_core && job->job.core != NULL)
        losses_spoil_core(builder, job->job.core, job->changed);
    return event->verb == VERB_START && is_another_job(builder, job) ? replace(builder, job, event)
                                                                     : take_off_core(builder, job);
}

void lost_jobs_check_interruption(Builder *builder, Live *victim, VerbId verb)
{
    Live *isr = victim->job.core->members.newest;
    if (isr == NULL || victim->list != &isr->job.victims || isr->changed == builder->now)
        return;
    if (verb == VERB_PREEMPT || verb == VERB_PARK || !state_is_on_core(TRANSITIONS[verb].from)) {
        /* A kernel may well switch tasks from within an ISR. */
        isr->job.escaped = victim->actor;
        return;
    }
    losses_report(builder, isr->actor, isr->changed, "%s got '%s' while %s still interrupts it",
                  actors_text(builder, victim->actor), VOCABULARY_VERBS[verb],
                  actors_text(builder, isr->actor));
    losses_give_up_job(builder, isr);
}

void lost_jobs_miss_activation(Builder *builder, Actor *process, int64_t instance)
{
    /* Where jobs queue up, it may have come long before. */
    const bool has_backlog =
        process->resident != NULL || process->mapped_count > 0 || process->changed == builder->now;
    const Time since = has_backlog ? process->last_activation_served : process->changed;
    losses_report(builder, process, since,
                  "%s%s starts without an activation, unlike the job before it",
                  actors_text(builder, process), entity_instance_suffix(instance).text);
    machine_mark_unknown(builder, process, since);
}

static bool give_up_if_still(Builder *builder, Live *job)
{
    if (job == NULL || builder->losses == 0 || job->changed > builder->latest_loss ||
        state_is_on_core(job->state) || job->inferred)
        return false;
    /* It had left its core, whose time is therefore known. */
    job->job.core = NULL;
    losses_give_up_job(builder, job);
    return true;
}

void lost_jobs_give_up_overtaken(Builder *builder, Actor *process, int64_t instance)
{
    for (int count = 0; count < MOST_LOST_JOBS && instance > 0 && process->mapped_count > 0;
         count++)
        give_up_if_still(builder, instance_pool_find(builder, process, --instance, NAME_NONE));
}

bool lost_jobs_give_up_unnumbered(Builder *builder, Live *job)
{
    return job->actor->queued == 0 && give_up_if_still(builder, job);
}
