#include "view/inspector/inspector.h"

#include "query/events/steps.h"
#include "view/chain_rows.h"
#include "view/inspector/chain_description.h"
#include "view/inspector/core_causes.h"
#include "view/inspector/focus_description.h"
#include "view/inspector/job_causes.h"
#include "view/inspector/old_job.h"
#include "view/inspector/row_description.h"

enum { MOST_LIMIT_IN_FRAME = 3 };

static void clear(void *content)
{
    inspection_clear(content);
}

static const SlotKind INSPECTION = {sizeof(Inspection), clear};

int inspector_height(const Scene *scene)
{
    const int body = scene->body.height;
    if (!scene_option(scene, OPTION_INSPECTOR) || body < 10)
        return 0;
    /* The comparison and its titles take two more lines. */
    return CLAMP(body / 6 + 3, 3, 13) + (scene->old != NULL && body > 16 ? 2 : 0);
}

/* The events of the row, or of the core or trace that the focus is in, around the cursor. */
static void list_events(Inspection *inspection, const Entity *row_entity, uint64_t anchor)
{
    const Trace *trace = inspection->scene->trace;
    const size_t room =
        CLAMP(inspector_height(inspection->scene) - 3 - (inspection->remark.length > 0), 1,
              INSPECTION_MOST_EVENTS);
    if (anchor != ORDINAL_NONE) {
        const Event event = event_store_get(&trace->events, anchor);
        if (row_entity == NULL || inspection->core != NULL ||
            !steps_event_concerns(trace, &event, row_entity))
            row_entity =
                inspection->core != NULL && steps_event_concerns(trace, &event, inspection->core)
                    ? inspection->core
                    : NULL;
        inspection->current_event = anchor;
    } else {
        anchor = event_store_count_before(&trace->events, scene_cursor(inspection->scene));
    }
    Progress budget = {.budget = FRAME_BUDGET};
    RowEvents events;
    steps_open_row(&events, trace, row_entity, &budget);
    uint64_t earlier[INSPECTION_MOST_EVENTS];
    size_t before = 0;
    while (before < room && steps_previous_event(&events, before > 0 ? earlier[before - 1] : anchor,
                                                 &earlier[before]))
        before++;
    uint64_t later[INSPECTION_MOST_EVENTS];
    size_t after = 0;
    budget = (Progress){.budget = FRAME_BUDGET};
    while (after < room &&
           steps_next_event(&events, after > 0 ? later[after - 1] + 1 : anchor, &later[after]))
        after++;
    before =
        MIN(before, MAX((room - (inspection->current_event != ORDINAL_NONE)) / 2, room - after));
    while (before > 0)
        inspection->events[inspection->event_count++] = earlier[--before];
    for (size_t i = 0; i < after && inspection->event_count < room; i++)
        inspection->events[inspection->event_count++] = later[i];
}

/* After a cause was followed, the row that it was followed from stays in view. */
static void add_way_here(Inspection *inspection, const Focus *focus, const Entity *selected)
{
    const Trace *trace = inspection->scene->trace;
    TrackCursor cursor;
    track_open_after(&cursor,
                     selected != NULL && entity_is_process(selected)
                         ? entity_track(selected, TRACK_STATES)
                         : NULL,
                     scene_cursor(inspection->scene));
    inspection->evidence_count = MIN(inspection->evidence_count, ROWS_MOST_EVIDENCE / 2);
    inspection_add_evidence(inspection, trace_entity(trace, cursor.last.peer));
    inspection_add_evidence(inspection, selected);
    inspection_add_evidence(inspection, trace_entity(trace, focus->entity));
    inspection_add_evidence(inspection, trace_entity(trace, focus->lock));
}

const Inspection *inspector_update(Shell *shell)
{
    const Location *here = shell->scene.here;
    const Focus *focus = here->focus_is_behind ? &FOCUS_NOTHING : &here->focus;
    const Entity *entity = rows_selected_entity(shell->rows);
    Inspection *inspection = document_cache(shell->document, &INSPECTION);
    inspection_clear(inspection);
    inspection->scene = &shell->scene;
    inspection->background = document_background(shell->document);
    if (focus->kind != FOCUS_NONE && focus->kind != FOCUS_CAUSE)
        focus_description_add(inspection, focus);
    else if (entity != NULL)
        row_description_add(inspection, entity);
    else if (rows_selected(shell->rows) != NULL && rows_selected(shell->rows)->is_chain)
        chain_description_add_row(inspection, rows_selected(shell->rows)->chain);
    else
        row_description_add_heading(inspection);
    if (shell->old != NULL)
        old_job_add(inspection, document_background(shell->old->document));
    if (focus->kind == FOCUS_CAUSE)
        add_way_here(inspection, focus, entity);
    if (entity != NULL && !inspection->is_summary)
        row_description_add_remark(inspection, entity);
    if (!inspection->is_summary)
        list_events(inspection, entity, focus->ordinal);
    if (location_is_place(focus)) {
        rows_open_chain(
            shell->rows,
            inspection->chain != SIZE_MAX
                ? chain_rows_key(&shell->rows->marks,
                                 shell->scene.document->chains.items[inspection->chain].name)
                : 0);
        rows_show_evidence(shell->rows, inspection->evidence, inspection->evidence_count);
    } else {
        inspection->bracketed = NULL;
    }
    /* Without links, the last index is LINK_NONE too. */
    if (here->link != LINK_NONE && here->link >= inspection->links.count)
        navigation_select_link(shell->navigation, inspection->links.count - 1);
    return inspection;
}

static const Inspection *await_own_run(Shell *shell)
{
    const Inspection *inspection = inspector_update(shell);
    const JobQuestion job = inspection->pending;
    const StretchQuestion stretch = inspection->pending_stretch;
    const PathQuestion path = inspection->pending_path;
    if (path.chain.count > 0)
        shell_await(shell, "Explaining", &PATH_PARTS, &path);
    else if (job.process != NULL)
        shell_await(shell, "Explaining", &JOB_CAUSES, &job);
    else if (stretch.core != NULL)
        shell_await(shell, "Explaining", &CORE_CAUSES, &stretch);
    else
        return inspection;
    return shell_was_cancelled(shell) ? NULL : inspector_update(shell);
}

const Inspection *inspector_await(Shell *shell)
{
    const Inspection *inspection = await_own_run(shell);
    if (inspection == NULL || inspection->pending_counterpart.process == NULL)
        return inspection;
    const CounterpartQuestion question = inspection->pending_counterpart;
    shell_await_old(shell, "Looking for the old job", &OLD_JOB, &question);
    return shell_was_cancelled(shell) ? NULL : inspector_update(shell);
}

const Inspection *inspector_read(const Scene *scene)
{
    return slots_read(&scene->document->caches, &INSPECTION);
}

/* With the job's limit, unless that would shrink the job to little. */
static TimeRange frame_of(const Inspection *inspection)
{
    TimeRange frame = inspection->frame;
    if (inspection->limit != TIME_UNKNOWN &&
        inspection->limit / MOST_LIMIT_IN_FRAME <= times_length(frame))
        frame.to = MAX(frame.to, times_add(inspection->bracket.from, inspection->limit));
    return frame;
}

void inspector_land(Shell *shell, Focus focus, Time time, const Entity *row)
{
    const Viewport before = shell->scene.here->viewport;
    navigation_jump(shell->navigation, focus, time, 0);
    navigation_select_link(shell->navigation, LINK_NONE);
    /* A cause that is in view is best seen where it was. */
    if (focus.kind == FOCUS_CAUSE && !before.fitted &&
        times_contain(viewport_window(&before), time))
        navigation_keep_window(shell->navigation, &before);
    rows_select_entity(shell->rows, row);
    const Inspection *inspection =
        focus.kind == FOCUS_FINDING ? inspector_await(shell) : inspector_update(shell);
    if (inspection != NULL && inspection->has_frame)
        navigation_frame(shell->navigation, frame_of(inspection));
    if (inspection != NULL && inspection->chain != SIZE_MAX)
        rows_select_key(shell->rows, shell->rows->staging.open_chain);
    rows_make_way(shell->rows, viewport_window(&shell->scene.here->viewport));
}

void inspector_follow_link(Shell *shell, Invocation call)
{
    const Inspection *inspection = inspector_read(&shell->scene);
    const size_t index = call.variant;
    if (index >= inspection->links.count) {
        shell_warn(shell, "Nothing to follow here");
        return;
    }
    Link link = inspection->links.items[index];
    if (link.focus.kind == FOCUS_CAUSE) {
        const Entity *from = inspection->bracketed != NULL ? inspection->bracketed
                                                           : rows_selected_entity(shell->rows);
        link.focus.entity = from != NULL ? from->id : ENTITY_NONE;
        for (size_t i = 0; i < inspection->evidence_count; i++)
            if (inspection->evidence[i]->kind == KIND_SEMAPHORE && link.focus.lock == ENTITY_NONE)
                link.focus.lock = inspection->evidence[i]->id;
    }
    const bool is_sentence = inspection->is_summary;
    inspector_land(shell, link.focus, link.at, link.entity);
    navigation_show(shell->navigation, VIEW_TIMELINE);
    shell_say(shell, "%s%s%s%s goes back", is_sentence ? "" : "Followed ",
              is_sentence ? "" : link.label.text, is_sentence ? "" : "; ",
              scene_key_for(&shell->scene, "back").text);
}

void inspector_follow_cause(Shell *shell, UNUSED Invocation call)
{
    if (shell_view(shell)->follow_cause != NULL) {
        shell_view(shell)->follow_cause(shell);
        return;
    }
    const Inspection *inspection = inspector_await(shell);
    const size_t selected = shell->scene.here->link;
    if (inspection != NULL)
        inspector_follow_link(
            shell, (Invocation){selected != LINK_NONE ? selected : inspection->main_link, ""});
}

void inspector_go_to_event(Shell *shell, Invocation call)
{
    navigation_jump_to_event(shell->navigation, call.variant);
}
