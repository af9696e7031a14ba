/* Moving the cursor, the window and the selection, and changing views. */
#include "view/commands.h"
#include "view/drawing.h"

enum { PAN_PARTS = 4, NEARBY_EVENTS = 40 };

static void take_control(Viewer *viewer)
{
    viewer->sticks_to_end = false;
    viewer->saved.has_position = false;
}

void navigate_move_cursor(Viewer *viewer, Time time)
{
    take_control(viewer);
    viewer->focus = FOCUS_NOTHING;
    viewport_move_cursor(&viewer->viewport, time);
}

/* A moment has no length, so it is legible where the events around it are apart. */
static Time length_around(const Viewer *viewer, Time time)
{
    const EventStore *events = &viewer->trace->events;
    const uint64_t count = event_store_count(events);
    if (count == 0)
        return 0;
    const uint64_t reach = NEARBY_EVENTS * MAX(viewer->kind_counts[KIND_CORE] / 2, UINT64_C(1));
    const uint64_t before = event_store_count_before(events, time);
    const uint64_t after = event_store_count_through(events, time) + reach;
    return times_between(event_store_get(events, before > reach ? before - reach : 0).time,
                         event_store_get(events, MIN(after, count - 1)).time) /
           8;
}

void navigate_jump(Viewer *viewer, Focus focus, Time time, Time length)
{
    Viewport *viewport = &viewer->viewport;
    if (viewer->prompt.kind == PROMPT_CLOSED)
        places_remember(viewer, places_here(viewer));
    take_control(viewer);
    viewer->focus = focus;
    viewer->focus_is_behind = false;
    if (viewer->view != VIEW_EVENTS)
        viewer->view = VIEW_TIMELINE;
    if (length == 0) {
        length = length_around(viewer, time);
        /* Zooming is for when it is needed, not for each step along a row. */
        if (length / viewport->axis.scale > 0 &&
            (!viewport->auto_zoom || length / viewport->axis.scale < viewport->axis.columns))
            length = 0;
    }
    viewport_jump(viewport, time, length);
}

void navigate_jump_to_event(Viewer *viewer, uint64_t ordinal)
{
    navigate_jump(viewer, (Focus){.kind = FOCUS_EVENT, .ordinal = ordinal},
                  event_store_get(&viewer->trace->events, ordinal).time, 0);
}

void navigate_sideways(Viewer *viewer, Invocation call)
{
    if (VIEWS[viewer->view]->move_sideways != NULL)
        VIEWS[viewer->view]->move_sideways(viewer, call.variant);
}

void navigate_line(Viewer *viewer, Invocation call)
{
    VIEWS[viewer->view]->move(viewer, call.variant);
}

void navigate_page(Viewer *viewer, Invocation call)
{
    int64_t lines = viewer->layout.body.height - 1;
    if (viewer->view == VIEW_TIMELINE)
        lines = viewer->layout.chart.height - 1;
    else if (viewer->view == VIEW_STATISTICS)
        lines = statistics_draw_table_height(viewer);
    VIEWS[viewer->view]->move(viewer, call.variant * MAX(lines, 1));
}

void navigate_to_end(Viewer *viewer, Invocation call)
{
    if (viewer->view != VIEW_TIMELINE && viewer->view != VIEW_EVENTS) {
        VIEWS[viewer->view]->move(viewer, call.variant == FORWARD ? INT32_MAX : -INT32_MAX);
        return;
    }
    const uint64_t count = trace_event_count(viewer->trace);
    places_remember(viewer, places_here(viewer));
    navigate_move_cursor(viewer, call.variant == FORWARD ? TIME_MAX : TIME_MIN);
    if (viewer->view == VIEW_EVENTS && count > 0)
        viewer->focus =
            (Focus){.kind = FOCUS_EVENT, .ordinal = call.variant == FORWARD ? count - 1 : 0};
    viewer->sticks_to_end = call.variant == FORWARD && !viewer->has_finished;
}

/* What changes the window has to show it. */
static Viewport *shown_viewport(Viewer *viewer)
{
    viewer->view = VIEW_TIMELINE;
    viewer->saved.has_position = false;
    return &viewer->viewport;
}

void navigate_pan(Viewer *viewer, Invocation call)
{
    Viewport *viewport = shown_viewport(viewer);
    const Viewport before = *viewport;
    viewport_pan(viewport, call.variant * MAX(viewport->axis.columns / PAN_PARTS, 1));
    take_control(viewer);
    if (viewport->cursor != before.cursor)
        viewer->focus = FOCUS_NOTHING;
    if (viewport->axis.origin == before.axis.origin && viewport->fitted)
        viewer_say(viewer, "The whole trace is in view; %s zooms in",
                   viewer_key_for(viewer, "zoom-in").text);
    else if (viewport->axis.origin == before.axis.origin)
        viewer_say(viewer, "The trace %s here", call.variant == FORWARD ? "ends" : "starts");
}

void navigate_zoom(Viewer *viewer, Invocation call)
{
    Viewport *viewport = shown_viewport(viewer);
    if (!viewport_zoom(viewport, call.variant == FORWARD, viewport->cursor))
        viewer_say(viewer, call.variant == FORWARD ? "A cell is one time unit already"
                                                   : "The whole trace is in view");
}

void navigate_fit_trace(Viewer *viewer, UNUSED Invocation call)
{
    if (!viewer->viewport.fitted)
        places_remember(viewer, places_here(viewer));
    viewport_fit_trace(shown_viewport(viewer));
}

void navigate_fit_selection(Viewer *viewer, UNUSED Invocation call)
{
    inspection_update(viewer);
    if (viewer->measure.state == MEASURE_NONE && !viewer->inspection.has_extent) {
        viewer_warn(viewer, "Nothing to fit: put the cursor on a job, or measure a range with %s",
                    viewer_key_for(viewer, "measure").text);
        return;
    }
    places_remember(viewer, places_here(viewer));
    take_control(viewer);
    const Time cursor = viewer->viewport.cursor;
    viewport_fit(shown_viewport(viewer), viewer->measure.state != MEASURE_NONE
                                             ? measure_range(viewer)
                                             : viewer->inspection.extent);
    if (viewer->viewport.cursor != cursor)
        viewer->focus = FOCUS_NOTHING;
}

void navigate_open(Viewer *viewer, UNUSED Invocation call)
{
    if (VIEWS[viewer->view]->open != NULL)
        VIEWS[viewer->view]->open(viewer);
}

void navigate_pane(Viewer *viewer, Invocation call)
{
    if (VIEWS[viewer->view]->next_pane != NULL)
        VIEWS[viewer->view]->next_pane(viewer, call.variant);
}

void navigate_leave(Viewer *viewer, UNUSED Invocation call)
{
    if (viewer->view == VIEW_HELP) {
        viewer->view = viewer->view_before_help;
    } else if (viewer->view == VIEW_EVENTS && viewer->events.filter_text.length > 0) {
        events_view_set_filter(viewer, "");
    } else if (viewer->view != VIEW_TIMELINE) {
        viewer->view = VIEW_TIMELINE;
    } else if (viewer->timeline.inspector_has_keys) {
        viewer->timeline.inspector_has_keys = false;
    } else if (viewer->measure.state != MEASURE_NONE) {
        viewer->measure.state = MEASURE_NONE;
    } else if (viewer->rows.filter.length > 0) {
        buffer_truncate(&viewer->rows.filter, 0);
        viewer->rows.stale = true;
    } else {
        viewer->focus = FOCUS_NOTHING;
    }
}

void navigate_goto(Viewer *viewer, Invocation call)
{
    const TimeRange span = trace_span(viewer->trace);
    const bool relative = call.argument[0] == '+' || call.argument[0] == '-';
    TimeSpec spec;
    if (!times_parse(call.argument + (call.argument[0] == '+' || call.argument[0] == '='), &spec)) {
        viewer_warn(viewer, "Bad time '%s': expected 12.5ms, +200us, -1s or an integer in %s",
                    call.argument, times_unit_name(trace_unit(viewer->trace)));
        return;
    }
    const Time time = times_add(times_resolve(spec, trace_unit(viewer->trace)),
                                relative ? viewer->viewport.cursor : viewer->zero);
    const Time reached = CLAMP(time, span.from, span.to);
    navigate_jump(viewer, FOCUS_NOTHING, reached, 0);
    if (reached != time)
        viewer_warn(viewer, "%s is outside the trace, which runs from %s to %s%s",
                    viewer_moment(viewer, time).text, viewer_moment(viewer, span.from).text,
                    viewer_moment(viewer, span.to).text, viewer->has_finished ? "" : " so far");
}

void navigate_view(Viewer *viewer, Invocation call)
{
    const ViewId view = call.variant;
    if (view == VIEW_HELP && viewer->view == VIEW_HELP) {
        viewer->view = viewer->view_before_help;
        return;
    }
    viewer->view_before_help = viewer->view;
    viewer->view = view;
    viewer->statistics.has_failed = viewer->events.gave_up = false;
}

void navigate_stick(Viewer *viewer, UNUSED Invocation call)
{
    navigate_move_cursor(viewer, TIME_MAX);
    viewer->sticks_to_end = !viewer->has_finished;
    if (viewer->has_finished)
        viewer_say(viewer, "The trace has ended; start with --follow to watch a file grow");
    else
        viewer_say(viewer, "Following the end of the trace");
}
