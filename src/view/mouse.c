/* Clicks, drags and the wheel. */
#include "view/commands.h"
#include "view/drawing.h"

enum { WHEEL_LINES = 3, WHEEL_PAN_PARTS = 10 };

static Time time_at(const Viewer *viewer, int x)
{
    const Axis *axis = &viewer->viewport.axis;
    const Time time = cells_start(axis, CLAMP(x - viewer->layout.chart.x, 0, axis->columns - 1));
    return CLAMP(time, axis->trace.from, axis->trace.to);
}

static void use_hotspot(Viewer *viewer, Hotspot spot)
{
    const View *view = VIEWS[viewer->view];
    switch (spot.kind) {
    case SPOT_ACTION:
        ACTIONS[spot.value].run(viewer, (Invocation){ACTIONS[spot.value].variant, ""});
        break;
    case SPOT_LINE: /* a second click opens it */
        if (spot.value != 0)
            view->move(viewer, spot.value);
        else if (view->open != NULL)
            view->open(viewer);
        break;
    case SPOT_COLUMN:
        statistics_view_sort_by(viewer, spot.value);
        break;
    case SPOT_TABLE:
        statistics_view_show_table(viewer, spot.value);
        break;
    case SPOT_LINK:
        answers_follow_link(viewer, spot.value);
        break;
    case SPOT_EVENT:
        navigate_jump_to_event(viewer, spot.value);
        break;
    }
}

static void go_to_overview(Viewer *viewer, int x)
{
    const Axis whole = timeline_axis_of_overview(viewer);
    const Time start =
        cells_start(&whole, CLAMP(x - viewer->layout.overview.x, 0, whole.columns - 1));
    navigate_move_cursor(viewer, times_add(start, whole.scale / 2));
    viewport_center(&viewer->viewport, viewer->viewport.cursor);
}

static void click_row(Viewer *viewer, Mouse mouse)
{
    Rows *rows = &viewer->rows;
    const size_t index = row_lines_at(viewer, mouse.y - viewer->layout.chart.y);
    const bool on_chart = mouse.x >= viewer->layout.chart.x;
    if (index < rows->list.count) {
        const Row *row = &rows->list.items[index];
        const bool on_arrow = mouse.x <= 2 + 2 * row->depth;
        const bool folds =
            !on_chart && (index == rows->selected || row->entity == NULL || on_arrow);
        viewer->timeline.inspector_has_keys = false;
        rows_select(rows, index);
        if (folds)
            row_actions_toggle_fold(viewer);
    }
    navigate_move_cursor(viewer, on_chart ? time_at(viewer, mouse.x) : viewer->viewport.cursor);
}

static void press(Viewer *viewer, Mouse mouse)
{
    for (size_t i = viewer->hotspots.count; i-- > 0;) {
        if (rect_contains(viewer->hotspots.items[i].rect, mouse.x, mouse.y)) {
            use_hotspot(viewer, viewer->hotspots.items[i]);
            return;
        }
    }
    if (viewer->view != VIEW_TIMELINE)
        return;
    viewer->drag.is_down = true;
    viewer->drag.has_moved = false;
    viewer->drag.pressed = mouse;
    viewer->drag.last_x = mouse.x;
    if (rect_contains(viewer->layout.overview, mouse.x, mouse.y)) {
        places_remember(viewer, places_here(viewer));
        go_to_overview(viewer, mouse.x);
    } else if (rect_contains(viewer->layout.ruler, mouse.x, mouse.y)) {
        navigate_move_cursor(viewer, time_at(viewer, mouse.x));
    }
}

static void drag(Viewer *viewer, Mouse mouse)
{
    const Layout *layout = &viewer->layout;
    const Mouse from = viewer->drag.pressed;
    if (mouse.x == viewer->drag.last_x)
        return;
    if (rect_contains(layout->overview, from.x, from.y)) {
        go_to_overview(viewer, mouse.x);
    } else if (rect_contains(layout->ruler, from.x, from.y)) {
        navigate_move_cursor(viewer, time_at(viewer, mouse.x));
        viewer->measure = (Measure){MEASURE_DONE, measure_snap(viewer, time_at(viewer, from.x)),
                                    measure_snap(viewer, viewer->viewport.cursor)};
    } else if (rect_contains(layout->chart, from.x, from.y)) {
        viewport_pan(&viewer->viewport, viewer->drag.last_x - mouse.x);
        navigate_move_cursor(viewer, viewer->viewport.cursor);
    }
    viewer->drag.has_moved = true;
    viewer->drag.last_x = mouse.x;
}

static void turn_wheel(Viewer *viewer, Mouse mouse)
{
    const int direction = mouse.kind == MOUSE_WHEEL_UP ? BACKWARD : FORWARD;
    Viewport *viewport = &viewer->viewport;
    const Time cursor = viewport->cursor;
    const int lines = direction * WHEEL_LINES;
    if (viewer->view != VIEW_TIMELINE)
        VIEWS[viewer->view]->move(viewer, lines);
    else if (mouse.modifiers & WITH_CONTROL)
        viewport_zoom(viewport, direction == BACKWARD, time_at(viewer, mouse.x));
    else if (mouse.modifiers != 0 || mouse.y < viewer->layout.chart.y)
        viewport_pan(viewport, direction * (viewport->axis.columns / WHEEL_PAN_PARTS + 1));
    else
        rows_scroll(&viewer->rows, lines);
    if (viewer->view == VIEW_TIMELINE && viewport->cursor != cursor)
        navigate_move_cursor(viewer, viewport->cursor);
}

void viewer_mouse(Viewer *viewer, Mouse mouse)
{
    if (viewer->prompt.kind != PROMPT_CLOSED || !viewer_option(viewer, OPTION_MOUSE))
        return;
    /* Input that came just before may have changed what is where. */
    if (mouse.kind == MOUSE_PRESS)
        viewer_draw(viewer);
    else
        viewer_prepare(viewer);
    if (mouse.kind == MOUSE_PRESS) {
        buffer_truncate(&viewer->message, 0);
        viewer->drag.is_down = false;
        press(viewer, mouse);
    } else if (mouse.kind == MOUSE_WHEEL_UP || mouse.kind == MOUSE_WHEEL_DOWN) {
        turn_wheel(viewer, mouse);
    } else if (viewer->drag.is_down && viewer->view == VIEW_TIMELINE) {
        const Mouse from = viewer->drag.pressed;
        const Rect chart = viewer->layout.chart;
        drag(viewer, mouse);
        viewer->drag.is_down = mouse.kind == MOUSE_DRAG;
        if (mouse.kind == MOUSE_RELEASE && !viewer->drag.has_moved &&
            rect_contains(chart, MAX(from.x, chart.x), from.y))
            click_row(viewer, from);
    }
}
