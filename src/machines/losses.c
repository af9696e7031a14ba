/*
 * What follows once an event is known to be lost. The states that were recorded since the last
 * certain event cannot be taken back, so that stretch is marked as unknown.
 */
#include "machines/machine.h"

enum {
    MESSAGE_BYTES = 400,
    /* More losses than one in so many lines are no accidents: the trace is being misread. */
    LINES_PER_LOSS = 50,
    LEAST_TELLING_LOSSES = 5,
    /* A trace that is followed has no end at which to judge it. */
    LOSSES_PER_JUDGEMENT = 1000
};

void losses_distrust(Builder *builder, const Actor *actor, const char *format, ...)
{
    if (builder->is_distrusted)
        return;
    builder->is_distrusted = true;
    char reason[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    builder_report(builder, builder_finding(builder, FINDING_CONTRADICTION, actor), "%s", reason);
}

static void judge_frequency(Builder *builder)
{
    if (builder->losses >= LEAST_TELLING_LOSSES && builder->losses > builder->line / LINES_PER_LOSS)
        losses_distrust(builder, NULL, "in %s, %s events do not fit what came before",
                        text_plural(builder->line, "line").text, text_count(builder->losses).text);
}

void losses_count(Builder *builder)
{
    builder->latest_loss = builder->now;
    if (++builder->losses % LOSSES_PER_JUDGEMENT == 0)
        judge_frequency(builder);
}

void losses_report(Builder *builder, const Actor *actor, Time since, const char *format, ...)
{
    char misfit[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(misfit, sizeof misfit, format, arguments);
    va_end(arguments);
    const Finding finding = builder_finding(builder, FINDING_BAD_TRANSITION, actor);
    if (since >= builder->now) {
        builder_report(builder, finding, "%s", misfit);
        return;
    }
    builder_report(
        builder, finding, "%s, so an event seems lost, and the last %s count as unknown", misfit,
        times_format(times_between(since, builder->now), trace_unit(builder->trace)).text);
    losses_count(builder);
}

void losses_spoil_process(Builder *builder, Actor *process, Time since)
{
    if (since >= builder->now)
        return;
    machine_mark_unknown(builder, process, since);
    runnable_spoil_runs(builder, process->name, since);
}

/* Stretches are marked in order, so one that an occupant's doubt may yet bring is included now. */
void losses_spoil_core(Builder *builder, Actor *core, Time since)
{
    const Live *occupant = core->members.newest;
    for (int count = 0; occupant != NULL && count < MOST_OCCUPANTS;
         count++, occupant = occupant->older)
        if (occupant->job.doubt != DOUBT_NONE)
            since = MIN(since, occupant->changed);
    machine_mark_unknown(builder, core, since);
}

void losses_give_up_job(Builder *builder, Live *job)
{
    Actor *process = job->actor;
    const Time since = job->changed;
    losses_spoil_process(builder, process, since);
    if (job->job.core != NULL)
        losses_spoil_core(builder, job->job.core, since);
    /* Whoever an ISR had interrupted went on when it really ended. */
    for (const Live *victim = job->job.victims.newest; victim != NULL; victim = victim->older)
        losses_spoil_process(builder, victim->actor, since);
    if (job->job.escaped != NULL)
        losses_spoil_process(builder, job->job.escaped, since);
    process->has_missing_job = true;
    process->missing_instance = entity_written_instance(job->instance);
    process->missing_since = builder->now;
    /* If it stayed alive, a lost termination would make it a job that never ends. */
    process_drop_job(builder, job);
}

void losses_finish(Builder *builder)
{
    for (size_t i = 0; i < builder->actors.count && builder->freertos == NULL; i++) {
        Actor *actor = builder->actors.items[i];
        if (actor->entity->kind == KIND_CORE)
            occupancy_finish(builder, actor);
        else if (actor->entity->kind == KIND_RUNNABLE)
            runnable_drop_abandoned(builder, actor, NULL);
        else if (actor->holds != NULL)
            lost_holds_finish(builder, actor);
    }
    judge_frequency(builder);
}
