#include "view/timeline/timeline_mouse.h"

#include "view/measure.h"
#include "view/timeline/heat_map.h"
#include "view/timeline/layout.h"
#include "view/timeline/overview.h"

enum { WHEEL_PAN_PARTS = 10 };

typedef struct {
    Mouse pressed;
    int last_x;
    bool has_moved;
} Drag;

static Time time_at(const Shell *shell, int x)
{
    const Axis *axis = &shell->scene.here->viewport.axis;
    const Time time =
        axis_start(axis, CLAMP(x - layout_read(&shell->scene)->bars.x, 0, axis->columns - 1));
    return CLAMP(time, axis->trace.from, axis->trace.to);
}

static void go_to_overview(Shell *shell, int x)
{
    const Axis whole = overview_axis(&shell->scene);
    const Time start =
        axis_start(&whole, CLAMP(x - layout_read(&shell->scene)->overview.x, 0, whole.columns - 1));
    navigation_move_cursor(shell->navigation, times_add(start, whole.scale / 2));
    navigation_center_cursor(shell->navigation);
}

static void click_row(Shell *shell, Mouse mouse)
{
    Rows *rows = shell->rows;
    const int line = mouse.y - layout_read(&shell->scene)->bars.y;
    const PlacedRow *placed = layout_row_at(layout_read(&shell->scene), line);
    const size_t index = placed != NULL ? placed->index : SIZE_MAX;
    const bool on_chart = mouse.x >= layout_read(&shell->scene)->bars.x;
    if (placed != NULL && placed->row.entity == NULL && line > placed->line) {
        rows_select_entity(rows, heat_map_core_at(&shell->scene, line - placed->line - 1));
    } else if (placed != NULL && index == SIZE_MAX) {
        rows_select_entity(rows, placed->row.entity);
    } else if (index < rows->list.count) {
        const Row *row = &rows->list.items[index];
        const bool on_arrow = mouse.x <= 2 + 2 * row->depth;
        const bool folds =
            !on_chart && (index == rows->selected || row->entity == NULL || on_arrow);
        navigation_select_link(shell->navigation, LINK_NONE);
        rows_select(rows, index);
        if (folds)
            rows_toggle_fold(shell->rows);
    }
    navigation_move_cursor(shell->navigation,
                           on_chart ? time_at(shell, mouse.x) : scene_cursor(&shell->scene));
}

static void press(Shell *shell, Mouse mouse)
{
    const TimelineLayout *layout = layout_read(&shell->scene);
    if (rect_contains(layout->overview, mouse.x, mouse.y)) {
        navigation_remember(shell->navigation);
        go_to_overview(shell, mouse.x);
    } else if (rect_contains(layout->ruler, mouse.x, mouse.y)) {
        navigation_move_cursor(shell->navigation, time_at(shell, mouse.x));
    }
}

static void drag_to(Shell *shell, Drag *drag, int x)
{
    const Scene *scene = &shell->scene;
    const TimelineLayout *layout = layout_read(scene);
    const Mouse from = drag->pressed;
    if (x == drag->last_x)
        return;
    if (rect_contains(layout->overview, from.x, from.y)) {
        go_to_overview(shell, x);
    } else if (rect_contains(layout->ruler, from.x, from.y)) {
        navigation_move_cursor(shell->navigation, time_at(shell, x));
        navigation_measure(shell->navigation,
                           (Measure){MEASURE_DONE, measure_snap(scene, time_at(shell, from.x)),
                                     measure_snap(scene, scene_cursor(scene))});
    } else if (rect_contains(layout->bars, from.x, from.y)) {
        navigation_pan(shell->navigation, drag->last_x - x);
        navigation_move_cursor(shell->navigation, scene_cursor(scene));
    }
    drag->has_moved = true;
    drag->last_x = x;
}

static void turn_wheel(Shell *shell, Mouse mouse)
{
    const int direction = mouse.kind == MOUSE_WHEEL_UP ? BACKWARD : FORWARD;
    const int columns = shell->scene.here->viewport.axis.columns;
    if (mouse.modifiers & WITH_CONTROL)
        navigation_zoom(shell->navigation, direction == BACKWARD, time_at(shell, mouse.x));
    else if (mouse.modifiers != 0 || mouse.y < layout_read(&shell->scene)->bars.y)
        navigation_pan(shell->navigation, direction * (columns / WHEEL_PAN_PARTS + 1));
    else
        rows_scroll(shell->rows, direction * MOUSE_WHEEL_LINES);
}

void timeline_mouse_handle(Shell *shell, Mouse mouse)
{
    static const SlotKind DRAG = {sizeof(Drag), NULL};
    Drag *drag = slots_get(&shell->states, &DRAG);
    const Rect bars = layout_read(&shell->scene)->bars;
    if (mouse.kind == MOUSE_PRESS) {
        *drag = (Drag){.pressed = mouse, .last_x = mouse.x};
        press(shell, mouse);
    } else if (mouse.kind == MOUSE_WHEEL_UP || mouse.kind == MOUSE_WHEEL_DOWN) {
        turn_wheel(shell, mouse);
    } else {
        drag_to(shell, drag, mouse.x);
        if (mouse.kind == MOUSE_RELEASE && !drag->has_moved &&
            rect_contains(bars, MAX(drag->pressed.x, bars.x), drag->pressed.y))
            click_row(shell, drag->pressed);
    }
}
