#include "view/inspector/sleep_description.h"

#include "view/inspector/job_causes.h"

static void add_stretch(Inspection *inspection, TimeRange range, bool ends)
{
    const Scene *scene = inspection->scene;
    buffer_printf(&inspection->headline, " for " STRONG "%s" PLAIN "%s",
                  scene_length(scene, times_length(range)).text, ends ? "" : ", to the end");
    buffer_printf(&inspection->details, DIM "from " PLAIN "%s",
                  scene_exact(scene, range.from).text);
    if (ends)
        buffer_printf(&inspection->details, DIM " to " PLAIN "%s",
                      scene_exact(scene, range.to).text);
    inspection->extent = range;
    inspection->has_extent = true;
}

/* What wakes it in the end is what it has been blocked on. */
static void add_wake(Inspection *inspection, const Entity *task, TrackCursor *jobs)
{
    const Scene *scene = inspection->scene;
    Job job = {.entity = task,
               .activated = jobs->next.time,
               .started = TIME_UNKNOWN,
               .is_undated = jobs->next.marks & MARK_UNDATED};
    Activation wake;
    if (track_step(jobs) && track_has_next(jobs) && jobs->next.to == STATE_RUNNING)
        job.started = jobs->next.time;
    const bool is_known = activation_of_job(scene->trace, &job, &wake, NULL);
    buffer_add_string(&inspection->job_line, DIM "inferred: ");
    if (is_known && wake.through != NULL && !wake.through->is_tick)
        buffer_printf(&inspection->job_line, "it waits for " PLAIN "%s",
                      scene_name(scene, wake.through->name).text);
    else
        buffer_add_string(&inspection->job_line, is_known && wake.by == NULL
                                                     ? "it wakes at a tick"
                                                     : "no line tells what it waits for");
    if (job.is_undated)
        buffer_add_string(&inspection->job_line, DIM "; it may have woken later");
    if (is_known)
        job_causes_link_wake(inspection, &wake, "then woken");
}

void sleep_description_add(Inspection *inspection, const Entity *task)
{
    const Scene *scene = inspection->scene;
    const Time end = scene->here->viewport.axis.trace.to;
    TrackCursor presence;
    TrackCursor jobs;
    track_open_after(&presence, entity_track(task, TRACK_PRESENCE), scene_cursor(scene));
    track_open_after(&jobs, entity_track(task, TRACK_STATES), scene_cursor(scene));
    buffer_printf(&inspection->headline, STRONG "%s" PLAIN, scene_name(scene, task->name).text);
    if (presence.last.to == STATE_NONE) {
        const bool is_gone = presence.index > 0;
        buffer_add_string(&inspection->headline,
                          is_gone ? " has been deleted" : " has no state yet");
        buffer_printf(&inspection->details, DIM "%s " PLAIN "%s", is_gone ? "gone since" : "at",
                      scene_exact(scene, is_gone ? presence.last.time : scene_cursor(scene)).text);
        return;
    }
    const Time changes = track_has_next(&presence) ? presence.next.time : TIME_MAX;
    const Time wakes = track_has_next(&jobs) ? jobs.next.time : TIME_MAX;
    const bool is_suspended = presence.last.to == STATE_TASK_SUSPENDED;
    const bool is_blocked = !is_suspended && !task->idle && jobs.index > 0;
    buffer_printf(&inspection->headline, " is " STRONG "%s" PLAIN,
                  is_suspended ? "suspended"
                  : is_blocked ? "blocked"
                               : "off");
    add_stretch(inspection,
                (TimeRange){MAX(presence.last.time, jobs.index > 0 ? jobs.last.time : TIME_MIN),
                            MIN(MIN(changes, wakes), end)},
                MIN(changes, wakes) <= end);
    if (is_blocked && wakes < changes && jobs.next.to == STATE_ACTIVE)
        add_wake(inspection, task, &jobs);
}
