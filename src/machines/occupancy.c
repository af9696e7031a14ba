/* Cores with more than one occupant. */
#include "machines/job_transition.h"

void occupancy_enter_crowded(Builder *builder, Actor *core, const Live *job)
{
    job_transition_record_occupant(builder, core, job, core->state, STATE_OVERLAP, MARK_BEGUN);
    if (core->members.count > 2 || !VECTOR_TRY_ROOM(&builder->overlaps))
        return;
    /* It is a fault only if it outlasts this instant. */
    VECTOR_PUSH(&builder->overlaps,
                (PendingOverlap){core, builder_finding(builder, FINDING_CORE_OVERLAP, core),
                                 job->older->actor, job->actor});
    core->overlap_line = builder->line;
    builder->attention = TIME_MIN;
}

void occupancy_leave_crowded(Builder *builder, Actor *core, const Live *job, bool preempted)
{
    const Live *remaining = core->members.newest;
    const State alone = remaining->actor->entity->idle ? STATE_IDLE : STATE_BUSY;
    if (preempted)
        job_transition_record_occupant(builder, core, job, core->state, STATE_NONE, MARK_PREEMPTED);
    job_transition_record_occupant(builder, core, remaining, core->state,
                                   core->members.count > 1 ? STATE_OVERLAP : alone, 0);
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
