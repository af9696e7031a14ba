/*
 * Cores with more than one occupant. Either the older one's leaving was lost, or they do overlap,
 * as when a tracer gives all cores one name. So both run on, and the older one is in doubt. An
 * event that takes it off the core clears it. It is given up once it has outlasted the newer one
 * and yet another comes, or when its own next event shows that it had left.
 */
#include "machines/job_transition.h"

enum { IMPOSSIBLE_CROWD = 4, LEAST_TELLING_OVERLAPS = 3 };

void occupancy_enter_crowded(Builder *builder, Actor *core, const Live *job)
{
    job_transition_record_occupant(builder, core, job, core->state, STATE_OVERLAP, MARK_BEGUN);
    if (job->older->job.doubt >= DOUBT_OVERLAPPED || core->has_pending_overlap ||
        !VECTOR_TRY_ROOM(&builder->overlaps))
        return;
    /* It is a fault only if it outlasts this instant. */
    VECTOR_PUSH(&builder->overlaps,
                (PendingOverlap){core, builder_finding(builder, FINDING_CORE_OVERLAP, core)});
    core->has_pending_overlap = true;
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

static bool has_true_overlaps(const Actor *core)
{
    return core->true_overlaps >= LEAST_TELLING_OVERLAPS &&
           core->true_overlaps > core->overlaps / 2;
}

static void doubt_older_occupants(Builder *builder, Actor *core, Finding finding)
{
    const Live *newest = core->members.newest;
    if (newest == NULL || newest->older == NULL || newest->older->job.doubt >= DOUBT_OVERLAPPED)
        return;
    /* A crowd is reported where it begins. */
    bool is_new = true;
    for (Live *older = newest->older; older != NULL && is_new; older = older->older) {
        is_new = older->job.doubt < DOUBT_OVERLAPPED;
        older->job.doubt = MAX(older->job.doubt, DOUBT_OVERLAPPED);
        core->overlaps += is_new;
    }
    if (is_new)
        builder_report(builder, finding, "%s takes %s while %s is still on it",
                       actors_text(builder, newest->actor), actors_text(builder, core),
                       actors_text(builder, newest->older->actor));
    if (core->members.count >= IMPOSSIBLE_CROWD)
        losses_distrust(builder, core, "%s run on %s at once",
                        text_plural(core->members.count, "task").text, actors_text(builder, core));
}

void occupancy_report_overlaps(Builder *builder)
{
    for (size_t i = 0; i < builder->overlaps.count; i++) {
        const PendingOverlap *overlap = &builder->overlaps.items[i];
        overlap->core->has_pending_overlap = false;
        doubt_older_occupants(builder, overlap->core, overlap->finding);
    }
    builder->overlaps.count = 0;
}

/* Gives up the occupants that are at least so much in doubt. */
static void give_up_doubted(Builder *builder, Actor *core, Doubt least, const Live *spared)
{
    Live *occupant = has_true_overlaps(core) ? NULL : core->members.newest;
    for (int count = 0; occupant != NULL && count < MOST_OCCUPANTS; count++) {
        Live *older = occupant->older;
        /* Many producers do not write that a task which polls is parked. */
        const bool may_stay =
            occupant->state == STATE_POLLING && !(builder->process_verbs & 1U << VERB_PARK);
        if (occupant->job.doubt >= least && occupant != spared && !may_stay) {
            losses_give_up_job(builder, occupant);
            losses_count(builder);
        }
        occupant = older;
    }
}

/* An ISR may interrupt itself. Unless it is known to, a second time proves that its end was lost.
 */
static void admit_again(Builder *builder, Live *isr)
{
    if (isr->job.doubt == DOUBT_NONE) {
        isr->job.doubt = DOUBT_REENTERED;
    } else if (isr->job.doubt == DOUBT_REENTERED) {
        losses_report(builder, isr->actor, isr->changed,
                      "%s starts again and again while its job%s has not ended",
                      actors_text(builder, isr->actor), entity_instance_suffix(isr->instance).text);
        losses_give_up_job(builder, isr);
    }
}

void occupancy_admit(Builder *builder, Actor *core, const Live *job)
{
    give_up_doubted(builder, core, DOUBT_OUTLASTED, job);
    Live *occupant = core->members.newest;
    if (occupant != NULL && occupant != job && occupant->actor == job->actor &&
        job->actor->entity->kind == KIND_ISR && !job->actor->is_reentrant)
        admit_again(builder, occupant);
}

void occupancy_dismiss(Builder *builder, Live *job)
{
    Actor *core = job->job.core;
    if (core == NULL)
        return;
    if (job->list == &core->members && job->older != NULL &&
        job->older->job.doubt == DOUBT_OVERLAPPED)
        job->older->job.doubt = DOUBT_OUTLASTED;
    job->actor->is_reentrant |= job->job.doubt == DOUBT_REENTERED;
    core->true_overlaps += job->job.doubt >= DOUBT_OVERLAPPED;
    job->job.doubt = DOUBT_NONE;
    if (has_true_overlaps(core))
        losses_distrust(builder, core, "%s keeps running several tasks at once",
                        actors_text(builder, core));
}

void occupancy_finish(Builder *builder, Actor *core)
{
    /* The trace may have been cut between two events of its last instant, so those prove nothing.
     */
    give_up_doubted(builder, core, DOUBT_OVERLAPPED, NULL);
}
