/* The job at the cursor, and where its time went. */
#include "view/drawing.h"

enum { MOST_INSTANCES = 64, MOST_PARTS = 200 };

static bool choose(const AliveList *alive, const int64_t *instance, Alive *found)
{
    bool chosen = false;
    for (size_t i = 0; i < alive->count; i++) {
        const Alive *each = &alive->items[i];
        const bool better = !chosen || !state_is_on_core(found->change.to);
        if (instance != NULL ? each->change.instance == *instance
                             : better && (!chosen || each->change.to != STATE_ACTIVE ||
                                          found->change.to == STATE_ACTIVE)) {
            *found = *each;
            chosen = true;
        }
    }
    return chosen;
}

bool inspect_jobs_find(const Viewer *viewer, const Entity *entity, const int64_t *instance,
                       Alive *found, uint64_t *others)
{
    const Track *track = entity_track(entity, TRACK_STATES);
    Progress budget = {.budget = FRAME_BUDGET};
    AliveList alive = {0};
    AliveList ending = {0};
    TrackCursor cursor;
    instance = trace_has_jobs(viewer->trace, entity) ? instance : NULL;
    track_open_after(&cursor, track, viewer->viewport.cursor);
    intervals_alive(&cursor, MOST_INSTANCES, &alive, &budget);
    *others = 0;
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        *others += cursor.sums.live[state];
    *others -= *others > 0;
    bool chosen = choose(&alive, instance, found);
    if (!chosen && instance != NULL) {
        /* It may end at this very instant. */
        track_open_at(&cursor, track, viewer->viewport.cursor);
        intervals_alive(&cursor, MOST_INSTANCES, &ending, &budget);
        chosen = choose(&ending, instance, found) || choose(&alive, NULL, found);
    }
    VECTOR_FREE(&alive);
    VECTOR_FREE(&ending);
    return chosen;
}

static void add_part(Viewer *viewer, const Job *job, const BlamePart *part)
{
    const Entity *entity = part->entity;
    const Entity *by = part->by != NAME_NONE ? trace_named_entity(viewer->trace, part->by) : NULL;
    Buffer label = {0};
    if (part->cause == CAUSE_ITSELF || part->cause == CAUSE_UNKNOWN)
        buffer_set(&label, part->cause == CAUSE_ITSELF ? "itself" : "no core known");
    else if (part->cause == CAUSE_PROCESS)
        buffer_printf(
            &label, "%s%s", viewer_name(viewer, entity->name).text,
            entity == job->entity && trace_has_jobs(viewer->trace, entity) ? " (other job)" : "");
    else if (part->cause == CAUSE_EMPTY_CORE)
        buffer_printf(&label, "empty %s", viewer_name(viewer, entity->name).text);
    else
        buffer_printf(&label, "%s%s%s", CAUSE_KEYS[part->cause], entity != NULL ? " " : "",
                      entity != NULL ? viewer_name(viewer, entity->name).text : "");
    if (entity != NULL && part->by != NAME_NONE)
        buffer_printf(&label, ", %s by %s", entity->kind == KIND_SEMAPHORE ? "held" : "set",
                      viewer_name(viewer, part->by).text);
    Inspection *inspection = &viewer->inspection;
    const size_t main_link = inspection->main_link;
    inspection_add_link(viewer, by != NULL ? by : entity, part->at, ORDINAL_NONE, "%s",
                        buffer_text(&label));
    inspection->links.items[inspection->links.count - 1].share = part->time;
    inspection->links.items[inspection->links.count - 1].cause = part->cause;
    if (part->cause == CAUSE_ITSELF || part->cause == CAUSE_EMPTY_CORE || entity == NULL)
        inspection->main_link = main_link;
    buffer_free(&label);
}

static void add_activator(Viewer *viewer, const Job *job)
{
    const Trace *trace = viewer->trace;
    Progress budget = {.budget = FRAME_BUDGET};
    uint64_t ordinal = blame_activation(trace, job, &budget);
    if (ordinal == ORDINAL_NONE)
        return;
    const Event activation = event_store_get(&trace->events, ordinal);
    const Entity *activator = trace_named_entity(trace, activation.source);
    /* Its trigger tells more: who set the stimulus off. */
    RowEvents events;
    uint64_t trigger = 0;
    steps_open_row(&events, trace, activator, &budget);
    if (activator != NULL && activator->kind == KIND_STIMULUS &&
        steps_previous_event(&events, ordinal, &trigger) &&
        event_store_read(&events.reader, trigger)->time == activation.time)
        ordinal = trigger;
    inspection_add_link(viewer, activator, activation.time, ordinal, "activated by %s",
                        viewer_name(viewer, activation.source).text);
}

static void write_job_line(Viewer *viewer, const Job *job)
{
    Buffer *line = &viewer->inspection.job_line;
    const Time length = times_length(job->range);
    if (!trace_has_jobs(viewer->trace, job->entity)) {
        buffer_printf(line,
                      DIM "off for " PLAIN "%s" DIM " (blocked or ready: the trace can't tell)",
                      viewer_length(viewer, length).text);
        return;
    }
    const char *kind = job->activated != TIME_UNKNOWN ? "response"
                       : job->started != TIME_UNKNOWN ? "gross"
                                                      : "seen for";
    buffer_printf(line, DIM "job%s: %s " STRONG "%s", entity_instance_suffix(job->instance).text,
                  job->finished ? kind : "unfinished after", viewer_length(viewer, length).text);
    if (job->entity->deadline != TIME_UNKNOWN)
        buffer_printf(line, "%s  deadline %s", length > job->entity->deadline ? ALARM : DIM,
                      viewer_length(viewer, job->entity->deadline).text);
    buffer_printf(line, DIM "  net " PLAIN "%s" DIM "  %s", viewer_length(viewer, job->net).text,
                  text_plural(job->preemptions, "preemption").text);
}

/* A frame has a budget; a job that was asked for by a step gets all the time that it needs. */
static Progress *allowance(Viewer *viewer, Progress *budget)
{
    return viewer->focus.kind == FOCUS_SAMPLE && !viewer->focus_is_behind
               ? viewer_begin_work(viewer, "Explaining", 0)
               : budget;
}

void inspect_jobs_explain(Viewer *viewer, const Entity *process, const Alive *change)
{
    Inspection *inspection = &viewer->inspection;
    Job *job = &inspection->job;
    Progress budget = {.budget = FRAME_BUDGET};
    Progress *progress = allowance(viewer, &budget);
    Blame blame = {0};
    if (!trace_has_jobs(viewer->trace, process)) {
        if (change->change.to != STATE_OFF)
            return;
        job_load_interval(viewer->trace, process, change, job);
    } else if (!job_load_around(viewer->trace, process, change, job, progress)) {
        buffer_printf(&inspection->job_line, DIM "This job is too long to explain in passing");
        return;
    }
    inspection->extent = job->range;
    inspection->has_extent = true;
    write_job_line(viewer, job);
    if (blame_job(viewer->trace, job, &blame, progress))
        for (size_t i = 0; i < MIN(blame.count, MOST_PARTS); i++)
            add_part(viewer, job, &blame.items[i]);
    add_activator(viewer, job);
    VECTOR_FREE(&blame);
}
