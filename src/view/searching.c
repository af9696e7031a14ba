/* Search and the two filters, all of which act as the user types. */
#include "view/commands.h"

static const Entity *matching_entity(const Viewer *viewer, Search *search, const Event *event)
{
    const Entity *target = trace_event_target(viewer->trace, event);
    const Entity *others[] = {target, trace_entity(viewer->trace, event->related),
                              trace_named_entity(viewer->trace, event->source)};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (others[i] != NULL && search_matches_name(search, others[i]->name))
            return others[i];
    /* A tag or an error is about its source. */
    return target != NULL && target->kind == KIND_SYSTEM && others[2] != NULL ? others[2] : target;
}

static void go_to_match(Viewer *viewer, const char *text, bool forward)
{
    Buffer error = {0};
    Search *search = search_new(viewer->trace, text, &error);
    if (search == NULL) {
        viewer_warn(viewer, "%s", buffer_text(&error));
        buffer_free(&error);
        return;
    }
    const uint64_t origin = stepping_origin(viewer, forward);
    const uint64_t count = trace_event_count(viewer->trace);
    Progress *progress = viewer_begin_work(viewer, "Searching", count);
    EventReader reader;
    uint64_t found = 0;
    event_store_open(&reader, &viewer->trace->events);
    const bool direct = search_step(search, &reader, origin, forward ? count : 0, &found, progress);
    if (direct || search_step(search, &reader, forward ? 0 : count, origin, &found, progress)) {
        navigate_jump_to_event(viewer, found);
        /* Showing a folded row for each letter typed would unfold group after group. */
        const Entity *entity = matching_entity(viewer, search, event_store_read(&reader, found));
        if (viewer->prompt.kind == PROMPT_CLOSED || rows_find(&viewer->rows, entity) != SIZE_MAX)
            rows_select_entity(&viewer->rows, entity);
        if (!direct)
            viewer_say(viewer, "Search went on from the %s", forward ? "start" : "end");
    } else if (!viewer_was_cancelled(viewer)) {
        viewer_warn(viewer, "No match for '%s'", text);
    }
    search_free(search);
}

static void open_prompt(Viewer *viewer, PromptKind kind, const char *text)
{
    viewer->before_prompt = places_here(viewer);
    buffer_set(&viewer->text_before_prompt, text);
    prompt_open(&viewer->prompt, kind, text);
}

void searching_begin(Viewer *viewer, Invocation call)
{
    if (call.argument[0] == '\0') {
        open_prompt(viewer, PROMPT_SEARCH, "");
        return;
    }
    buffer_set(&viewer->search_text, call.argument);
    go_to_match(viewer, call.argument, true);
}

void searching_step(Viewer *viewer, Invocation call)
{
    if (viewer->search_text.length > 0)
        go_to_match(viewer, buffer_text(&viewer->search_text), call.variant == FORWARD);
    else
        viewer_warn(viewer, "Nothing was searched for yet; %s starts a search",
                    viewer_key_for(viewer, "search").text);
}

static void set_row_filter(Viewer *viewer, const char *text)
{
    Buffer error = {0};
    Search *search = search_new(viewer->trace, text, &error);
    if (search != NULL) {
        buffer_set(&viewer->rows.filter, text);
        viewer->rows.stale = true;
    } else {
        viewer_warn(viewer, "%s", buffer_text(&error));
    }
    search_free(search);
    buffer_free(&error);
}

static void set_filter(Viewer *viewer, PromptKind kind, const char *text)
{
    if (kind == PROMPT_EVENT_FILTER)
        events_view_set_filter(viewer, text);
    else
        set_row_filter(viewer, text);
}

void searching_filter(Viewer *viewer, Invocation call)
{
    const PromptKind kind = viewer->view == VIEW_EVENTS ? PROMPT_EVENT_FILTER : PROMPT_ROW_FILTER;
    if (kind == PROMPT_ROW_FILTER)
        viewer->view = VIEW_TIMELINE;
    if (call.argument[0] != '\0')
        set_filter(viewer, kind, call.argument);
    else
        open_prompt(viewer, kind,
                    buffer_text(kind == PROMPT_EVENT_FILTER ? &viewer->events.filter_text
                                                            : &viewer->rows.filter));
}

void searching_preview(Viewer *viewer)
{
    const char *text = buffer_text(&viewer->prompt.text);
    if (viewer->prompt.kind != PROMPT_SEARCH) {
        set_filter(viewer, viewer->prompt.kind, text);
        return;
    }
    places_go(viewer, &viewer->before_prompt);
    if (text[0] != '\0')
        go_to_match(viewer, text, true);
}

void searching_finish(Viewer *viewer, PromptKind kind, bool accepted)
{
    const char *text = buffer_text(&viewer->prompt.text);
    if (kind != PROMPT_SEARCH) {
        set_filter(viewer, kind, accepted ? text : buffer_text(&viewer->text_before_prompt));
        return;
    }
    places_go(viewer, &viewer->before_prompt);
    if (accepted && text[0] != '\0')
        buffer_set(&viewer->search_text, text);
    if (accepted)
        searching_step(viewer, (Invocation){FORWARD, ""});
}
