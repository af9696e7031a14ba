/* Who is on each core. */
#include "index/machine.h"

static void record_occupant(Builder *builder, Actor *core, const Live *job, State to,
                            unsigned marks)
{
    machine_set_state(
        builder, core,
        (Change){
            .instance = job->instance, .peer = job->actor->entity->id, .to = to, .marks = marks});
}

static State state_with(const Actor *core, const Live *newest)
{
    if (core->members.count > 1)
        return STATE_OVERLAP;
    return newest->actor->entity->idle ? STATE_IDLE : STATE_BUSY;
}

void occupancy_enter(Builder *builder, Actor *core, Live *job)
{
    live_link(&core->members, job);
    record_occupant(builder, core, job, state_with(core, job), MARK_BEGUN);
    /* It is a fault only if it outlasts this instant. */
    if (UNLIKELY(core->members.count == 2)) {
        const PendingOverlap overlap = {core, builder_finding(builder, FINDING_CORE_OVERLAP, core),
                                        job->older->actor, job->actor};
        core->overlap_line = builder->line;
        if (VECTOR_TRY_ROOM(&builder->overlaps))
            VECTOR_PUSH(&builder->overlaps, overlap);
    }
}

void occupancy_leave(Builder *builder, Actor *core, Live *job, bool preempted)
{
    live_unlink(job);
    core->last_leaver = job->actor;
    const Live *remaining = core->members.newest;
    /* A preempted change names the victim, so that the next occupant after it is the preemptor. */
    if (remaining == NULL || preempted)
        record_occupant(builder, core, job, STATE_NONE, preempted ? MARK_PREEMPTED : 0);
    if (UNLIKELY(remaining != NULL))
        record_occupant(builder, core, remaining, state_with(core, remaining), 0);
}

void occupancy_report_overlaps(Builder *builder)
{
    for (size_t i = 0; i < builder->overlaps.count; i++) {
        const PendingOverlap *overlap = &builder->overlaps.items[i];
        const Actor *core = overlap->core;
        if (core->members.count > 1 && core->overlap_line == overlap->finding.line)
            builder_report(builder, overlap->finding, "%s takes %s while %s is still on it",
                           actors_text(builder, overlap->second), actors_text(builder, core),
                           actors_text(builder, overlap->first));
    }
    builder->overlaps.count = 0;
}
