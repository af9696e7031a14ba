#include "view/events/events_view.h"

#include "view/events/event_list.h"
#include "view/events/event_table.h"

const char *events_view_filter(const Shell *shell)
{
    return event_list_filter(&shell->scene);
}

bool events_view_set_filter(Shell *shell, const char *text)
{
    return event_list_set_filter(shell, text);
}

static void move(Shell *shell, int64_t lines)
{
    const uint64_t ordinal = event_list_move(shell, lines);
    if (ordinal == ORDINAL_NONE)
        return;
    navigation_move_cursor(shell->navigation,
                           event_store_get(&shell->scene.trace->events, ordinal).time);
    navigation_set_focus(shell->navigation, (Focus){.kind = FOCUS_EVENT, .ordinal = ordinal});
}

static void open_selected(Shell *shell)
{
    const uint64_t ordinal = event_list_move(shell, 0);
    if (ordinal == ORDINAL_NONE)
        return;
    const Event event = event_store_get(&shell->scene.trace->events, ordinal);
    navigation_jump_to_event(shell->navigation, ordinal);
    navigation_show(shell->navigation, VIEW_TIMELINE);
    rows_select_entity(shell->rows, trace_event_target(shell->scene.trace, &event));
}

static bool leave(Shell *shell)
{
    return events_view_filter(shell)[0] != '\0' && events_view_set_filter(shell, "");
}

static const char *const HINTS[] = {"open show in timeline",
                                    "filter filter",
                                    "search search",
                                    "next-preemption/previous-preemption preemption",
                                    "next-error/previous-error error",
                                    "start/end ends",
                                    "leave back",
                                    NULL};

const View EVENTS_VIEW = {
    .title = "Events",
    .hints = HINTS,
    .prepare = event_list_update,
    .compose = event_table_compose,
    .draw = event_table_draw,
    .move = move,
    .open = open_selected,
    .leave = leave,
};

void events_view_write_text(Shell *shell, Buffer *out)
{
    event_table_write_text(shell, out);
}
