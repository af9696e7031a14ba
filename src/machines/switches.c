#include "machines/switches.h"

#include "machines/freertos.h"
#include "machines/job_transition.h"
#include "machines/recording.h"

/* A core that stays silent for this long must not hold back the rest of the trace. */
enum { MOST_WAITING = 1 << 16 };

typedef struct {
    State state;
    unsigned marks;
} Outcome;

/* The reasons that depend on the next task, by the priorities of this moment. */
static ALWAYS_INLINE Outcome outcome_of(const Actor *task, const Actor *next)
{
    const bool are_ranked = task->level >= 0 && next->level >= 0;
    if (next == task)
        return (Outcome){STATE_READY, 0};
    if (next->entity->idle || (are_ranked && next->level < task->level))
        return (Outcome){STATE_BLOCKED, 0};
    return (Outcome){are_ranked && next->level > task->level ? STATE_READY : STATE_OFF,
                     MARK_PREEMPTED};
}

static ALWAYS_INLINE void publish(Builder *builder, EntityId victim, uint64_t ordinal,
                                  bool is_implied)
{
    if (builder->is_skipping)
        return;
    if (UNLIKELY(is_implied))
        paged_push(&builder->trace->implied_preemptions, builder->arena,
                   &(ImpliedPreemption){ordinal, victim}, sizeof(ImpliedPreemption));
    ordinals_append(&builder->trace->preemptions, builder->arena, ordinal);
}

static void publish_settled(Builder *builder)
{
    SwitchOuts *outs = &builder->freertos->switch_outs;
    for (; outs->first < outs->list.count && !outs->list.items[outs->first].is_open;
         outs->first++) {
        const SwitchOut *out = &outs->list.items[outs->first];
        if (out->is_preemption)
            publish(builder, out->task->id, out->ordinal, out->is_implied);
    }
    if (outs->first > 0 && outs->first * 2 >= outs->list.count) {
        outs->list.count -= outs->first;
        memmove(outs->list.items, outs->list.items + outs->first,
                outs->list.count * sizeof(SwitchOut));
        outs->dropped += outs->first;
        outs->first = 0;
    }
}

static void settle(Builder *builder, Actor *core, const Actor *next)
{
    SwitchOuts *outs = &builder->freertos->switch_outs;
    SwitchOut *out = &outs->list.items[core->open_switch - 1 - outs->dropped];
    Actor *task = out->task;
    const Outcome outcome = next != NULL ? outcome_of(task, next) : (Outcome){STATE_OFF, 0};
    Change *own = recording_held(task, out->task_change);
    Change *following = recording_held(task, out->task_change + 1);
    own->to = outcome.state;
    own->marks = outcome.marks;
    if (following != NULL)
        following->from = outcome.state;
    else
        task->resident->state = outcome.state;
    recording_held(core, out->core_change)->marks = outcome.marks;
    out->is_open = false;
    out->is_preemption = outcome.marks != 0;
    core->open_switch = 0;
    recording_release(builder, core);
    if (--task->unsettled == 0)
        recording_release(builder, task);
    publish_settled(builder);
}

static void give_up_oldest(Builder *builder)
{
    const SwitchOuts *outs = &builder->freertos->switch_outs;
    settle(builder, outs->list.items[outs->first].core, NULL);
}

void switches_give_up(Builder *builder)
{
    while (builder->freertos != NULL && builder->freertos->switch_outs.list.count > 0)
        give_up_oldest(builder);
}

static void enqueue(Builder *builder, SwitchOut out)
{
    SwitchOuts *outs = &builder->freertos->switch_outs;
    VECTOR_PUSH(&outs->list, out);
    if (outs->list.count - outs->first > MOST_WAITING)
        give_up_oldest(builder);
}

static ALWAYS_INLINE void list_preemption(Builder *builder, Actor *victim, bool is_implied)
{
    if (builder->freertos == NULL || LIKELY(builder->freertos->switch_outs.list.count == 0))
        publish(builder, victim->id, builder->ordinal, is_implied);
    else
        enqueue(builder, (SwitchOut){.task = victim,
                                     .ordinal = builder->ordinal,
                                     .is_preemption = true,
                                     .is_implied = is_implied});
}

void switches_list_preemption(Builder *builder, Actor *victim, bool is_implied)
{
    list_preemption(builder, victim, is_implied);
}

COLD static void leave_open(Builder *builder, Live *job, bool is_implied)
{
    const SwitchOuts *outs = &builder->freertos->switch_outs;
    Actor *core = job->job.core;
    if (core->open_switch != 0)
        settle(builder, core, NULL);
    const SwitchOut out = {.task = job->actor,
                           .core = core,
                           .task_change = recording_hold(builder, job->actor),
                           .core_change = recording_hold(builder, core),
                           .ordinal = builder->ordinal,
                           .is_open = true,
                           .is_implied = is_implied};
    job->actor->unsettled++;
    core->open_switch = outs->dropped + outs->list.count + 1;
    process_move(builder, job, STATE_OFF, NULL, 0);
    enqueue(builder, out);
}

static ALWAYS_INLINE void leave(Builder *builder, Live *job, const Actor *next, bool is_implied)
{
    Actor *task = job->actor;
    const Actor *core = job->job.core;
    Outcome outcome = {STATE_OFF, 0};
    if (UNLIKELY(task->is_deleted || task->is_suspended)) {
        outcome.state = task->is_deleted ? STATE_NONE : STATE_TASK_SUSPENDED;
    } else if (!task->entity->idle && next != NULL) {
        outcome = outcome_of(task, next);
    } else if (!task->entity->idle && core != NULL && core->members.count == 1) {
        leave_open(builder, job, is_implied);
        return;
    }
    job_transition_apply(builder, job, STATE_RUNNING, outcome.state, NULL, outcome.marks);
    if (outcome.marks != 0)
        list_preemption(builder, task, is_implied);
}

COLD static void displace(Builder *builder, Live *job, const Actor *next)
{
    leave(builder, job, next, true);
}

static Live *job_of(Builder *builder, Actor *task)
{
    return LIKELY(task->resident != NULL) ? task->resident
                                          : instance_pool_add(builder, task, 0, NAME_NONE);
}

void switches_in(Builder *builder, Actor *task, Actor *core)
{
    Live *job = job_of(builder, task);
    if (UNLIKELY(job->state == STATE_RUNNING && job->job.core == core))
        return;
    if (core != NULL && UNLIKELY(core->open_switch != 0))
        settle(builder, core, task);
    Live *holder = core != NULL ? core->members.newest : NULL;
    if (UNLIKELY(holder != NULL) && holder->actor->entity->is_switched)
        displace(builder, holder, task);
    task->is_deleted = task->is_suspended = false;
    if (UNLIKELY(job->state == STATE_RUNNING))
        displace(builder, job, NULL);
    ASSERT_HOT(job->state != STATE_POLLING);
    if (job->state != STATE_RUNNING && job->state != STATE_POLLING)
        job_transition_apply(builder, job, job->state, STATE_RUNNING, core, 0);
}

void switches_out(Builder *builder, Actor *task, Actor *core, const Actor *next)
{
    Live *job = job_of(builder, task);
    if (LIKELY(job->state == STATE_RUNNING)) {
        leave(builder, job, job->job.core == core ? next : NULL, false);
    } else if (job->state != STATE_NONE) {
        instance_pool_unlink(job); /* an ISR's end must not bring it back */
    } else {
        if (core != NULL && builder->now > builder->trace->from)
            process_meet_core(builder, core);

        if (!task->is_deleted)
            process_move(builder, job, task->is_suspended ? STATE_TASK_SUSPENDED : STATE_OFF, NULL,
                         0);
    }
}

void switches_follow_flags(Builder *builder, Actor *task)
{
    Live *job = task->resident;
    if (job == NULL || job->state == STATE_NONE || job->state == STATE_RUNNING)
        return;
    const State to = task->is_deleted                     ? STATE_NONE
                     : task->is_suspended                 ? STATE_TASK_SUSPENDED
                     : job->state == STATE_TASK_SUSPENDED ? STATE_READY
                                                          : job->state;
    if (to != job->state)
        process_move(builder, job, to, NULL, 0);
}
