#include "view/actions/searching.h"

#include "query/events/event_actor.h"
#include "query/events/search.h"
#include "view/actions/stepping.h"
#include "view/events/events_view.h"
#include "view/inspector/inspector.h"

/* What writing out and matching a line costs, in steps of progress. */
enum { LINE_STEPS = 64 };

typedef struct {
    Buffer text, filter_before;
    size_t line_before; /* in a view that has lines, where the search began */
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
    return target != NULL && target->kind == KIND_SYSTEM && others[2] != NULL
               ? others[2]
               : event_actor_subject(shell->scene.trace, event);
}

static void go_to_line(Shell *shell, const Matcher *matcher, size_t from, bool forward)
{
    const ViewLines *lines = shell_view(shell)->lines;
    const size_t count = lines->count(shell);
    Progress *progress = shell_begin_work(shell, "Searching", count * LINE_STEPS);
    Buffer text = {0};
    bool found = false;
    for (size_t step = 0; step < count && !found && progress_step(progress, LINE_STEPS); step++) {
        const size_t index = (forward ? from + step : from + count - step) % count;
        lines->write(shell, index, &text);
        if ((found = matcher_matches(matcher, buffer_text(&text))))
            lines->select(shell, index);
    }
    if (!found && !shell_was_cancelled(shell))
        shell_warn(shell, "No match for '%s' in %s%s", matcher->text, shell_view(shell)->title,
                   document_so_far(shell->scene.document));
    buffer_free(&text);
}

/* `moves_on` leaves out the selected line. */
static void search_lines(Shell *shell, const char *text, bool forward, bool moves_on)
{
    const ViewLines *lines = shell_view(shell)->lines;
    Matcher matcher;
    Buffer error = {0};
    if (matcher_init(&matcher, text, &error))
        go_to_line(shell, &matcher,
                   lines->selected(shell) + (!moves_on ? 0
                                             : forward ? 1
                                                       : lines->count(shell) - 1),
                   forward);
    else
        shell_warn(shell, "%s", buffer_text(&error));
    matcher_free(&matcher);
    buffer_free(&error);
}

static void go_to_match(Shell *shell, const char *text, bool forward, bool moves_on)
{
    if (shell_view(shell)->lines != NULL) {
        search_lines(shell, text, forward, moves_on);
        return;
    }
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
        const Event *event = event_store_read(&reader, found);
        inspector_land(shell, (Focus){.kind = FOCUS_EVENT, .ordinal = found}, event->time,
                       matching_entity(shell, search, event));
        if (!direct)
            shell_say(shell, "Search went on from the %s", forward ? "start" : "end");
    } else if (!shell_was_cancelled(shell)) {
        shell_warn(shell, "No match for '%s'%s", text,
                   document_names(shell->scene.document)->proviso);
    }
    search_free(search);
}

static void open_prompt(Shell *shell, PromptKind kind, const char *text)
{
    if (kind == PROMPT_SEARCH && shell_view(shell)->lines != NULL)
        state_of(shell)->line_before = shell_view(shell)->lines->selected(shell);
    else if (kind == PROMPT_SEARCH)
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
    go_to_match(shell, call.argument, true, false);
}

void searching_step(Shell *shell, Invocation call)
{
    if (state_of(shell)->text.length > 0)
        go_to_match(shell, buffer_text(&state_of(shell)->text), call.variant == FORWARD, true);
    else
        shell_warn(shell, "Nothing was searched for yet; %s starts a search",
                   scene_key_for(&shell->scene, "search").text);
}

static void set_filter(Shell *shell, PromptKind kind, const char *text)
{
    Matcher matcher = {0};
    Buffer error = {0};
    if (kind == PROMPT_EVENT_FILTER)
        events_view_set_filter(shell, text);
    else if (!matcher_init(&matcher, text, &error))
        shell_warn(shell, "%s", buffer_text(&error));
    else if (kind == PROMPT_ROW_FILTER)
        rows_set_filter(shell->rows, text);
    else
        buffer_set(&shell->filters[shell->scene.here->view], text);
    matcher_free(&matcher);
    buffer_free(&error);
}

void searching_filter(Shell *shell, Invocation call)
{
    const ViewId view = shell->scene.here->view;
    const PromptKind kind = view == VIEW_EVENTS     ? PROMPT_EVENT_FILTER
                            : view == VIEW_TIMELINE ? PROMPT_ROW_FILTER
                                                    : PROMPT_LINE_FILTER;
    if (call.argument[0] != '\0')
        set_filter(shell, kind, call.argument);
    else
        open_prompt(shell, kind,
                    kind == PROMPT_EVENT_FILTER
                        ? events_view_filter(shell)
                        : buffer_text(kind == PROMPT_ROW_FILTER ? &shell->rows->filter
                                                                : &shell->filters[view]));
}

static void undo_preview(Shell *shell, bool ends_it)
{
    if (shell_view(shell)->lines != NULL)
        shell_view(shell)->lines->select(shell, state_of(shell)->line_before);
    else
        navigation_undo_preview(shell->navigation, ends_it);
}

void searching_preview(Shell *shell)
{
    const char *text = buffer_text(&shell->prompt.text);
    if (shell->prompt.kind != PROMPT_SEARCH) {
        set_filter(shell, shell->prompt.kind, text);
        return;
    }
    undo_preview(shell, false);
    if (text[0] != '\0')
        go_to_match(shell, text, true, false);
}

void searching_finish(Shell *shell, PromptKind kind, bool accepted)
{
    const char *text = buffer_text(&shell->prompt.text);
    if (kind != PROMPT_SEARCH) {
        set_filter(shell, kind, accepted ? text : buffer_text(&state_of(shell)->filter_before));
        return;
    }
    undo_preview(shell, true);
    if (accepted && text[0] != '\0')
        buffer_set(&state_of(shell)->text, text);
    if (accepted && text[0] != '\0')
        go_to_match(shell, text, true, false);
    else if (accepted)
        searching_step(shell, (Invocation){FORWARD, ""});
}
