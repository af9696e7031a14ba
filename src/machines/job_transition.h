/*
 * Moves a job from state to state, and on and off its core. Most of indexing is spent here, so it
 * is inline: a caller that knows the states gets only the code that they need.
 */
#ifndef BTFTOP_MACHINES_JOB_TRANSITION_H
#define BTFTOP_MACHINES_JOB_TRANSITION_H

#include "base/invariant.h"
#include "machines/machine.h"

static ALWAYS_INLINE void job_transition_record_occupant(Builder *builder, Actor *core,
                                                         const Live *job, State from, State to,
                                                         unsigned marks)
{
    core->state = to;
    core->has_history = true;
    machine_record(builder, core, TRACK_STATES,
                   (Change){.instance = job->instance,
                            .peer = job->actor->id,
                            .from = from,
                            .to = to,
                            .marks = marks});
}

static ALWAYS_INLINE void job_transition_enter(Builder *builder, Actor *core, Live *job)
{
    instance_pool_link(&core->members, job);
    if (UNLIKELY(job->older != NULL))
        occupancy_enter_crowded(builder, core, job);
    else
        job_transition_record_occupant(builder, core, job, STATE_NONE,
                                       job->actor->entity->idle ? STATE_IDLE : STATE_BUSY,
                                       MARK_BEGUN);
}

/* A preempted change names the victim, so that the next occupant after it is the preemptor. */
static ALWAYS_INLINE void job_transition_leave(Builder *builder, Actor *core, Live *job,
                                               bool preempted)
{
    core->last_leaver = job->actor;
    if (UNLIKELY(core->members.newest != NULL))
        occupancy_leave_crowded(builder, core, job, preempted);
    else
        job_transition_record_occupant(builder, core, job, core->state, STATE_NONE,
                                       preempted ? MARK_PREEMPTED : 0);
}

/*
 * `from` is the job's state. `core` is the one that it takes, or the one that it is said to be
 * preempted on. STATE_NONE ends the job.
 */
static ALWAYS_INLINE void job_transition_apply(Builder *builder, Live *job, State from, State to,
                                               Actor *core, unsigned marks)
{
    ASSERT_HOT(job->actor != NULL && job->state == from);
    Actor *const process = job->actor;
    const bool was_on = state_is_on_core(from);
    const bool is_on = state_is_on_core(to);
    const bool preempted = marks & MARK_PREEMPTED;
    const bool stays = was_on && is_on && core == job->job.core;
    Actor *const left = preempted && !was_on && core != NULL ? core : job->job.core;
    Actor *const shown = job->job.core = is_on ? core : left;
    job->state = to;
    job->inferred = false;
    if (!stays)
        instance_pool_unlink(job);
    if (left != NULL && !stays && (was_on || preempted))
        job_transition_leave(builder, left, job, preempted);
    if (is_on && !stays && core != NULL) {
        marks |= process->last_core != core && process->last_core != NULL ? MARK_MIGRATED : 0;
        process->last_core = core;
        job_transition_enter(builder, core, job);
    }
    machine_record(builder, process, TRACK_STATES,
                   (Change){.instance = job->instance,
                            .peer = shown != NULL ? shown->id : ENTITY_NONE,
                            .from = from,
                            .to = to,
                            .marks = marks});

    if ((was_on != is_on || to == STATE_NONE) && process->name->runs.count > 0)
        runnable_follow_job(builder, job);
}

#endif
