#include "view/actions/searching.h"

#include "query/events/search.h"
#include "view/actions/stepping.h"
#include "view/events/events_view.h"

typedef struct {
    Buffer text, filter_before;
} SearchState;

static void clear_state(void *content)
{
    SearchState *state = content;
    buffer_free(&state->text);
    buffer_free(&state->filter_before);
}

static SearchState *state_of(Shell *shell)
{
    static const SlotKind STATE = {sizeof(SearchState), clear_state};
    return slots_get(&shell->states, &STATE);
}

static const Entity *matching_entity(const Shell *shell, Search *search, const Event *event)
{
    const Entity *target = trace_event_target(shell->scene.trace, event);
    const Entity *others[] = {target, trace_entity(shell->scene.trace, event->related),
                              trace_named_entity(shell->scene.trace, event->source)};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (others[i] != NULL && search_matches_name(search, others[i]->name))
            return others[i];
    /* A tag or an error is about its source. */
    return target != NULL && target->kind == KIND_SYSTEM && others[2] != NULL ? others[2] : target;
}

static void go_to_match(Shell *shell, const char *text, bool forward)
{
    Buffer error = {0};
    Search *search = search_new(shell->scene.trace, text, &error);
    if (search == NULL) {
        shell_warn(shell, "%s", buffer_text(&error));
        buffer_free(&error);
        return;
    }
    const uint64_t origin = stepping_origin(shell, forward);
    const uint64_t count = trace_event_count(shell->scene.trace);
    Progress *progress = shell_begin_work(shell, "Searching", count);
    EventReader reader;
    uint64_t found = 0;
    event_store_open(&reader, &shell->scene.trace->events);
    const bool direct = search_step(search, &reader, origin, forward ? count : 0, &found, progress);
    if (direct || search_step(search, &reader, forward ? 0 : count, origin, &found, progress)) {
        navigation_jump_to_event(shell->navigation, found);
        /* Showing a folded row for each letter typed would unfold group after group. */
        const Entity *entity = matching_entity(shell, search, event_store_read(&reader, found));
        if (shell->prompt.kind == PROMPT_CLOSED || rows_find(shell->rows, entity) != SIZE_MAX)
            rows_select_entity(shell->rows, entity);
        if (!direct)
            shell_say(shell, "Search went on from the %s", forward ? "start" : "end");
    } else if (!shell_was_cancelled(shell)) {
        shell_warn(shell, "No match for '%s'", text);
    }
    search_free(search);
}

static void open_prompt(Shell *shell, PromptKind kind, const char *text)
{
    if (kind == PROMPT_SEARCH)
        navigation_begin_preview(shell->navigation);
    buffer_set(&state_of(shell)->filter_before, text);
    prompt_open(&shell->prompt, kind, text);
}

void searching_begin(Shell *shell, Invocation call)
{
    if (call.argument[0] == '\0') {
        open_prompt(shell, PROMPT_SEARCH, "");
        return;
    }
    buffer_set(&state_of(shell)->text, call.argument);
    go_to_match(shell, call.argument, true);
}

void searching_step(Shell *shell, Invocation call)
{
    if (state_of(shell)->text.length > 0)
        go_to_match(shell, buffer_text(&state_of(shell)->text), call.variant == FORWARD);
    else
        shell_warn(shell, "Nothing was searched for yet; %s starts a search",
                   scene_key_for(&shell->scene, "search").text);
}

static void set_row_filter(Shell *shell, const char *text)
{
    Buffer error = {0};
    Search *search = search_new(shell->scene.trace, text, &error);
    if (search != NULL)
        rows_set_filter(shell->rows, text);
    else
        shell_warn(shell, "%s", buffer_text(&error));
    search_free(search);
    buffer_free(&error);
}

static void set_filter(Shell *shell, PromptKind kind, const char *text)
{
    if (kind == PROMPT_EVENT_FILTER)
        events_view_set_filter(shell, text);
    else
        set_row_filter(shell, text);
}

void searching_filter(Shell *shell, Invocation call)
{
    const PromptKind kind =
        shell->scene.here->view == VIEW_EVENTS ? PROMPT_EVENT_FILTER : PROMPT_ROW_FILTER;
    if (kind == PROMPT_ROW_FILTER)
        navigation_show(shell->navigation, VIEW_TIMELINE);
    if (call.argument[0] != '\0')
        set_filter(shell, kind, call.argument);
    else
        open_prompt(shell, kind,
                    kind == PROMPT_EVENT_FILTER ? events_view_filter(shell)
                                                : buffer_text(&shell->rows->filter));
}

void searching_preview(Shell *shell)
{
    const char *text = buffer_text(&shell->prompt.text);
    if (shell->prompt.kind != PROMPT_SEARCH) {
        set_filter(shell, shell->prompt.kind, text);
        return;
    }
    navigation_undo_preview(shell->navigation, false);
    if (text[0] != '\0')
        go_to_match(shell, text, true);
}

void searching_finish(Shell *shell, PromptKind kind, bool accepted)
{
    const char *text = buffer_text(&shell->prompt.text);
    if (kind != PROMPT_SEARCH) {
        set_filter(shell, kind, accepted ? text : buffer_text(&state_of(shell)->filter_before));
        return;
    }
    navigation_undo_preview(shell->navigation, true);
    if (accepted && text[0] != '\0')
        buffer_set(&state_of(shell)->text, text);
    if (accepted)
        searching_step(shell, (Invocation){FORWARD, ""});
}
