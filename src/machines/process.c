/* Tasks and ISRs. */
#include "machines/job_transition.h"

/* Bounds the work of one line on a core that is crowded with overlapping tasks. */
enum { MOST_VICTIMS = 64 };

typedef struct {
    State from, to;
    unsigned marks;
} Transition;

static const Transition TRANSITIONS[VERB_TERMINATE + 1] = {
    [VERB_ACTIVATE] = {STATE_NONE, STATE_ACTIVE, MARK_BEGUN},
    [VERB_START] = {STATE_ACTIVE, STATE_RUNNING, MARK_BEGUN},
    [VERB_PREEMPT] = {STATE_RUNNING, STATE_READY, MARK_PREEMPTED},
    [VERB_RESUME] = {STATE_READY, STATE_RUNNING, 0},
    [VERB_WAIT] = {STATE_RUNNING, STATE_WAITING, 0},
    [VERB_RELEASE] = {STATE_WAITING, STATE_READY, 0},
    [VERB_POLL] = {STATE_RUNNING, STATE_POLLING, 0},
    [VERB_RUN] = {STATE_POLLING, STATE_RUNNING, 0},
    [VERB_PARK] = {STATE_POLLING, STATE_PARKING, MARK_PREEMPTED},
    [VERB_POLL_PARKING] = {STATE_PARKING, STATE_POLLING, 0},
    [VERB_RELEASE_PARKING] = {STATE_PARKING, STATE_READY, 0},
    [VERB_TERMINATE] = {STATE_RUNNING, STATE_NONE, 0},
};

/* What an ISR turns a state into, and back. */
static const State INTERRUPTED[STATE_COUNT] = {
    [STATE_RUNNING] = STATE_READY,   [STATE_POLLING] = STATE_PARKING, [STATE_READY] = STATE_RUNNING,
    [STATE_PARKING] = STATE_POLLING, [STATE_OFF] = STATE_RUNNING,
};

void process_move(Builder *builder, Live *job, State to, Actor *core, unsigned marks)
{
    job_transition_apply(builder, job, job->state, to, core, marks);
}

void process_displace(Builder *builder, Live *job, State to)
{
    const ImpliedPreemption implied = {builder->ordinal, job->actor->id};
    if (!builder->before_window)
        paged_push(&builder->trace->implied_preemptions, builder->arena, &implied, sizeof implied);
    process_move(builder, job, to, job->job.core, MARK_PREEMPTED);
}

static void interrupt_occupants(Builder *builder, Live *isr, Actor *core)
{
    Live *victim = core->members.newest;
    for (int count = 0; victim != NULL && count < MOST_VICTIMS; count++) {
        Live *older = victim->older;
        if (victim != isr) {
            const bool has_jobs = trace_has_jobs(builder->trace, victim->actor->entity);
            process_displace(builder, victim, has_jobs ? INTERRUPTED[victim->state] : STATE_OFF);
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
            occupant->job.victims.count < MOST_VICTIMS) {
            instance_pool_link(&occupant->job.victims, victim);
        } else {
            process_move(builder, victim, INTERRUPTED[victim->state], core, 0);
            victim->inferred = true;
        }
    }
}

static bool is_legal(const Actor *process, const Live *job, VerbId verb)
{
    const State from = TRANSITIONS[verb].from;
    if (job == NULL)
        return from == STATE_NONE || verb == VERB_START || !process->has_history;
    return job->state == from || (job->inferred && INTERRUPTED[job->state] == from);
}

COLD static void report_illegal(Builder *builder, const Actor *process, const Live *job,
                                const Event *event)
{
    const State from = TRANSITIONS[event->verb].from;
    builder_report(builder, builder_finding(builder, FINDING_BAD_TRANSITION, process),
                   "%s%s got '%s' while %s; that is legal only %s%s", actors_text(builder, process),
                   entity_instance_suffix(event->target_instance).text,
                   VOCABULARY_VERBS[event->verb],
                   job != NULL ? entity_state_name(process->entity, job->state) : "not alive",
                   from != STATE_NONE ? "when " : "for a new instance",
                   from != STATE_NONE ? entity_state_name(process->entity, from) : "");
}

static void handle_notice(Builder *builder, Actor *process, const Event *event)
{
    instants_add(builder, process);
    if (event->verb == VERB_MTA_LIMIT_EXCEEDED)
        builder_report(
            builder, builder_finding(builder, FINDING_LOST_ACTIVATION, process),
            "an activation of %s was lost: its limit of multiple activations was reached",
            actors_text(builder, process));
}

static Live *begin_job(Builder *builder, Actor *process, const Event *event)
{
    Live *job = instance_pool_add(builder, process, event->target_instance, NAME_NONE);
    job->job.core = process->last_core;
    job->job.first_line = event->line;
    job->job.born = event->time;
    return job;
}

void process_handle(Builder *builder, Binding *binding, Event *event, Name *source)
{
    Actor *process = binding->actor;
    const VerbId verb = event->verb;
    if (verb > VERB_TERMINATE) {
        handle_notice(builder, process, event);
        return;
    }
    Transition transition = TRANSITIONS[verb];
    Live *job = instance_pool_find(builder, process, event->target_instance, NAME_NONE);
    if (UNLIKELY(!is_legal(process, job, verb)))
        report_illegal(builder, process, job, event);
    process->has_history = true;
    if (UNLIKELY(job != NULL ? verb == VERB_ACTIVATE : verb == VERB_TERMINATE)) {
        instants_add(builder, process);
        return;
    }
    if (job == NULL)
        job = begin_job(builder, process, event);
    /* A preempt written just after the ISR's start is the preemption that was already counted. */
    if (job->inferred && job->state == transition.to && job->job.since == builder->now)
        transition.marks &= ~MARK_PREEMPTED;

    const bool names_core = state_is_on_core(transition.to) ||
                            ((transition.marks & MARK_PREEMPTED) && !state_is_on_core(job->state));
    Actor *core = names_core ? actors_core(builder, source) : NULL;
    if (process->entity->kind == KIND_ISR && core != NULL && transition.to == STATE_RUNNING &&
        verb != VERB_RUN)
        interrupt_occupants(builder, job, core);
    process_move(builder, job, transition.to, core, transition.marks);
    if (transition.to == STATE_NONE) {
        release_victims(builder, job);
        instance_pool_remove(builder, job);
    }
}
