#include "view/inspector/inspector.h"

#include "query/events/steps.h"
#include "view/inspector/focus_description.h"
#include "view/inspector/job_causes.h"
#include "view/inspector/row_description.h"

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
    return CLAMP(body / 6 + 3, 3, 13);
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

const Inspection *inspector_update(Shell *shell)
{
    const Location *here = shell->scene.here;
    const Focus *focus = here->focus_is_behind ? &FOCUS_NOTHING : &here->focus;
    const Entity *entity = rows_selected_entity(shell->rows);
    Inspection *inspection = document_cache(shell->document, &INSPECTION);
    inspection_clear(inspection);
    inspection->scene = &shell->scene;
    inspection->background = document_background(shell->document);
    if (focus->kind != FOCUS_NONE)
        focus_description_add(inspection, focus);
    else if (entity != NULL)
        row_description_add(inspection, entity);
    else
        row_description_add_heading(inspection);
    if (entity != NULL)
        row_description_add_remark(inspection, entity);
    list_events(inspection, entity, focus->ordinal);
    /* Without links, the last index is LINK_NONE too. */
    if (here->link != LINK_NONE && here->link >= inspection->links.count)
        navigation_select_link(shell->navigation, inspection->links.count - 1);
    return inspection;
}

const Inspection *inspector_await(Shell *shell)
{
    const Inspection *inspection = inspector_update(shell);
    const JobQuestion question = inspection->pending;
    if (question.process == NULL)
        return inspection;
    shell_await(shell, "Explaining", &JOB_CAUSES, &question);
    return shell_was_cancelled(shell) ? NULL : inspector_update(shell);
}

const Inspection *inspector_read(const Scene *scene)
{
    return slots_read(&scene->document->caches, &INSPECTION);
}

void inspector_follow_link(Shell *shell, Invocation call)
{
    const Inspection *inspection = inspector_read(&shell->scene);
    const size_t index = call.variant;
    if (index >= inspection->links.count) {
        shell_warn(shell, "Nothing to follow here");
        return;
    }
    const Link *link = &inspection->links.items[index];
    const Focus focus = {.kind = link->ordinal != ORDINAL_NONE ? FOCUS_EVENT : FOCUS_NONE,
                         .ordinal = link->ordinal};
    navigation_jump(shell->navigation, focus, link->at, 0);
    navigation_show(shell->navigation, VIEW_TIMELINE);
    navigation_select_link(shell->navigation, LINK_NONE);
    rows_select_entity(shell->rows, link->entity);
    shell_say(shell, "Followed %s; %s goes back", link->label.text,
              scene_key_for(&shell->scene, "back").text);
}

void inspector_follow_cause(Shell *shell, UNUSED Invocation call)
{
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
