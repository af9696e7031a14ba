#include "view/timeline/timeline_view.h"

#include "view/actions/ruling.h"
#include "view/inspector/inspector.h"
#include "view/timeline/chart_drawing.h"
#include "view/timeline/core_shares.h"
#include "view/timeline/family_loads.h"
#include "view/timeline/heat_map.h"
#include "view/timeline/old_rows.h"
#include "view/timeline/overview.h"
#include "view/timeline/state_bars.h"
#include "view/timeline/tall_rows.h"
#include "view/timeline/timeline_mouse.h"

/* In changes walked. A trace with fewer events than the first is always done within one frame. */
enum { SMALL_TRACE = 300000, STEPS_AFTER_A_KEY = 200000, STEPS_TO_GO_ON = 500000 };

/* A step takes far longer where it is the first to touch a page of an index file. */
enum { MS_AFTER_A_KEY = 3, LOOK_INTERVAL_MS = 1 };

typedef struct {
    const ViewerHost *host;
    bool is_awaited;
    int64_t next_look_ms; /* 0 before the first */
} Slice;

static bool may_go_on(void *context, UNUSED double fraction)
{
    Slice *slice = context;
    const int64_t now = times_clock_ms();
    if (slice->next_look_ms == 0)
        slice->next_look_ms = now + (slice->is_awaited ? MS_AFTER_A_KEY : LOOK_INTERVAL_MS);
    if (now < slice->next_look_ms)
        return true;
    slice->next_look_ms = now + LOOK_INTERVAL_MS;
    return !slice->is_awaited &&
           !slice->host->is_interrupted(slice->host->context, INTERRUPT_BY_ANY_KEY);
}

/* What takes a walk over many changes gets a bounded part of a frame, and asks for another. */
static void sum_up_cells(Shell *shell)
{
    Slice slice = {.host = &shell->work.host, .is_awaited = shell->has_new_input};
    const bool is_bounded =
        shell->work.host.present != NULL &&
        trace_event_count(shell->scene.trace) +
                (shell->old != NULL ? trace_event_count(shell->old->scene.trace) : 0) >
            SMALL_TRACE;
    Progress budget = {.context = &slice};
    if (is_bounded) {
        budget.report = may_go_on;
        budget.budget = slice.is_awaited ? STEPS_AFTER_A_KEY : STEPS_TO_GO_ON;
    }
    family_loads_update(shell, &budget);
    core_shares_update(shell, &budget);
    old_rows_update(shell, &budget);
    /* While the trace grows, its own frames come soon enough. */
    shell->wants_frame |= budget.cancelled && (shell->scene.document->has_finished ||
                                               shell->scene.document->status.has_paused);
}

static void compose(Shell *shell)
{
    inspector_update(shell);
    layout_place_rows(shell);
    sum_up_cells(shell);
    heat_map_update(shell);
    tall_rows_update(shell);
    overview_update(shell);
}

static void move(Shell *shell, int64_t lines)
{
    size_t unused_top = 0;
    if (shell->scene.here->link != LINK_NONE) {
        const size_t count = inspector_update(shell)->links.count;
        size_t link = shell->scene.here->link;
        if (count > 0)
            widgets_move_in_list(&link, &unused_top, count, 1, lines);
        navigation_select_link(shell->navigation, link);
        return;
    }
    size_t selected = shell->rows->selected;
    widgets_move_in_list(&selected, &unused_top, shell->rows->list.count, 1, lines);
    if (lines < -1 || lines > 1)
        rows_scroll(shell->rows, lines);
    rows_select(shell->rows, selected);
    navigation_leave_focus_behind(shell->navigation);
}

static void move_sideways(Shell *shell, int direction)
{
    const Viewport *viewport = &shell->scene.here->viewport;
    const int column = axis_column(&viewport->axis, viewport->cursor);
    navigation_move_cursor(shell->navigation, axis_start(&viewport->axis, column + direction));
}

static int page_lines(Shell *shell)
{
    return layout_read(&shell->scene)->bars.height - 1;
}

static void open_selected(Shell *shell)
{
    if (shell->scene.here->link != LINK_NONE || !rows_toggle_fold(shell->rows))
        inspector_follow_cause(shell, (Invocation){0, ""});
}

static void next_pane(Shell *shell, UNUSED int direction)
{
    const Inspection *inspection = inspector_await(shell);
    if (inspection == NULL)
        return;
    if (shell->scene.here->link != LINK_NONE)
        navigation_select_link(shell->navigation, LINK_NONE);
    else if (inspection->links.count == 0 || inspector_height(&shell->scene) == 0)
        shell_warn(shell, "The inspector has nothing to choose from here");
    else
        navigation_select_link(shell->navigation,
                               inspection->main_link != LINK_NONE ? inspection->main_link : 0);
}

static bool leave(Shell *shell)
{
    const Location *here = shell->scene.here;
    if (ruling_cancel_picking(shell))
        return true;
    if (here->link != LINK_NONE)
        navigation_select_link(shell->navigation, LINK_NONE);
    else if (here->measure.state != MEASURE_NONE)
        navigation_measure(shell->navigation, (Measure){.state = MEASURE_NONE});
    else if (shell->rows->filter.length > 0)
        rows_set_filter(shell->rows, "");
    else
        navigation_set_focus(shell->navigation,
                             rows_end_evidence(shell->rows) || here->focus.kind != FOCUS_NONE
                                 ? FOCUS_NOTHING
                                 : FOCUS_ON_SUMMARY);
    return true;
}

static const char *const HINTS[] = {
    "next-diagnosis diagnosis",
    "zoom-in/zoom-out zoom",
    "pan-left/pan-right pan",
    "next-preemption/previous-preemption preemption",
    "worst-job worst job",
    "follow-cause cause",
    "tall plot",
    "next-error/previous-error error",
    "next-tag/previous-tag tag",
    "previous-event/next-event event",
    "search search",
    "measure measure",
    "open unfold",
    "command go to",
    NULL,
};

const View TIMELINE_VIEW = {
    .title = "Timeline",
    .hints = HINTS,
    .prepare = layout_update,
    .compose = compose,
    .draw = chart_drawing_draw,
    .draw_legend = state_bars_draw_legend,
    .move = move,
    .move_sideways = move_sideways,
    .page_lines = page_lines,
    .open = open_selected,
    .next_pane = next_pane,
    .leave = leave,
    .mouse = timeline_mouse_handle,
};

void timeline_view_plot_net_time(Shell *shell, const Entity *entity)
{
    rows_set_tall(shell->rows, row_list_single(shell->rows, entity).key,
                  tall_rows_metric(entity, 0) != METRIC_NET);
}
