#include "view/viewport.h"

enum { LEGIBLE_CELLS = 3, PARTS_FOR_A_TARGET = 16 };

static Time end_of(const Viewport *viewport)
{
    return times_add(viewport->axis.trace.to, viewport->surplus);
}

static Time scale_for_all(const Viewport *viewport)
{
    return axis_scale_to_fit(times_between(viewport->axis.trace.from, end_of(viewport)),
                             viewport->axis.columns);
}

static void place(Viewport *viewport, Time time, int column)
{
    Axis *axis = &viewport->axis;
    axis->origin = times_add(times_floor(time, axis->scale), times_multiply(axis->scale, -column));
}

/* Leaves no blank beyond the trace's ends. */
static void keep_inside(Viewport *viewport)
{
    Axis *axis = &viewport->axis;
    const int spare = axis->columns - 1 - axis_column(axis, end_of(viewport));
    if (spare > 0)
        place(viewport, end_of(viewport), axis->columns - 1);
    if (axis->origin < axis->trace.from)
        place(viewport, axis->trace.from, 0);
}

void viewport_fit_trace(Viewport *viewport)
{
    Axis *axis = &viewport->axis;
    axis->scale = scale_for_all(viewport);
    axis->origin = axis->trace.from;
    viewport->fitted = viewport->auto_zoom = true;
}

void viewport_adapt(Viewport *viewport, int columns, TimeRange trace)
{
    const bool resized = viewport->axis.columns != MAX(columns, 1);
    viewport->axis.columns = MAX(columns, 1);
    viewport->axis.trace = trace;
    const Time cursor = CLAMP(viewport->cursor, trace.from, trace.to);
    if (viewport->fitted)
        viewport_fit_trace(viewport);
    if (resized || cursor != viewport->cursor)
        viewport_move_cursor(viewport, cursor);
}

TimeRange viewport_window(const Viewport *viewport)
{
    const Axis *axis = &viewport->axis;
    return (TimeRange){CLAMP(axis->origin, axis->trace.from, axis->trace.to),
                       CLAMP(axis_start(axis, axis->columns), axis->trace.from, axis->trace.to)};
}

static void set_scale(Viewport *viewport, Time scale)
{
    viewport->axis.scale = scale;
    viewport->fitted = false;
    if (scale >= scale_for_all(viewport))
        viewport_fit_trace(viewport);
}

void viewport_center(Viewport *viewport, Time time)
{
    if (viewport->fitted)
        return;
    place(viewport, time, viewport->axis.columns / 2);
    keep_inside(viewport);
}

static void keep_cursor_in_view(Viewport *viewport)
{
    const Axis *axis = &viewport->axis;
    const int column = axis_column(axis, viewport->cursor);
    if (column < 0 || column >= axis->columns) {
        const Time edge = axis_start(axis, column < 0 ? 0 : axis->columns - 1);
        viewport->cursor = CLAMP(edge, axis->trace.from, axis->trace.to);
    }
}

void viewport_fit(Viewport *viewport, TimeRange range)
{
    const int columns = viewport->axis.columns;
    set_scale(viewport, axis_scale_to_fit(times_length(range), MAX(columns - columns / 12 - 1, 1)));
    viewport->auto_zoom = true;
    viewport_center(viewport, times_add(range.from, times_length(range) / 2));
    if (!times_contain(range, viewport->cursor))
        viewport->cursor = CLAMP(range.from, viewport->axis.trace.from, viewport->axis.trace.to);
    keep_cursor_in_view(viewport);
}

bool viewport_zoom(Viewport *viewport, bool in, Time anchor)
{
    const Time scale = viewport->axis.scale;
    const int column = axis_column(&viewport->axis, anchor);
    if (in ? scale == 1 : viewport->fitted)
        return false;
    /* A fitted scale is no round one, and the next round one may be hardly different. */
    set_scale(viewport, in ? times_round_below(scale - scale / 5)
                           : times_round_up(times_add(scale, scale / 5 + 1)));
    if (!viewport->fitted) {
        place(viewport, anchor, column);
        viewport->auto_zoom = false;
    }
    keep_cursor_in_view(viewport);
    return true;
}

void viewport_pan(Viewport *viewport, int cells)
{
    Axis *axis = &viewport->axis;
    const int room_before = MAX(-axis_column(axis, axis->trace.from), 0);
    const int room_after = MAX(axis_column(axis, end_of(viewport)) - (axis->columns - 1), 0);
    axis->origin = axis_start(axis, CLAMP(cells, -room_before, room_after));
    keep_cursor_in_view(viewport);
}

void viewport_move_cursor(Viewport *viewport, Time time)
{
    Axis *axis = &viewport->axis;
    viewport->cursor = CLAMP(time, axis->trace.from, axis->trace.to);
    const int column = axis_column(axis, viewport->cursor);
    if (column < 0 || column >= axis->columns)
        place(viewport, viewport->cursor, column < 0 ? 0 : axis->columns - 1);
}

void viewport_jump(Viewport *viewport, Time time, Time length)
{
    Axis *axis = &viewport->axis;
    const Time cells = length / axis->scale;
    const Time before = axis->scale;
    viewport->cursor = CLAMP(time, axis->trace.from, axis->trace.to);
    if (length > 0 &&
        (cells < LEGIBLE_CELLS || (viewport->auto_zoom && cells > axis->columns * 2 / 3))) {
        const Time wanted = length / MAX(axis->columns / PARTS_FOR_A_TARGET, LEGIBLE_CELLS);
        set_scale(viewport, times_round_below(times_add(wanted, 1)));
        viewport->auto_zoom = true;
    }
    const int first = axis_column(axis, viewport->cursor);
    const int last = axis_column(axis, times_add(viewport->cursor, length));
    if (viewport->fitted || (axis->scale == before && first >= 0 && last < axis->columns))
        return;
    place(viewport, viewport->cursor, axis->columns / 4);
    keep_inside(viewport);
}
