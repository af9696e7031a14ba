#include "view/actions/movement.h"

#include "view/inspector/inspector.h"
#include "view/measure.h"

enum { PAN_PARTS = 4 };

void movement_sideways(Shell *shell, Invocation call)
{
    if (shell_view(shell)->move_sideways != NULL)
        shell_view(shell)->move_sideways(shell, call.variant);
}

void movement_line(Shell *shell, Invocation call)
{
    shell_view(shell)->move(shell, call.variant);
}

void movement_page(Shell *shell, Invocation call)
{
    const View *view = shell_view(shell);
    const int lines =
        view->page_lines != NULL ? view->page_lines(shell) : shell->scene.body.height - 1;
    view->move(shell, call.variant * MAX(lines, 1));
}

void movement_to_end(Shell *shell, Invocation call)
{
    const ViewId view = shell->scene.here->view;
    const bool forward = call.variant == FORWARD;
    if (view != VIEW_TIMELINE && view != VIEW_EVENTS) {
        shell_view(shell)->move(shell, forward ? INT32_MAX : -INT32_MAX);
        return;
    }
    const uint64_t count = trace_event_count(shell->scene.trace);
    navigation_remember(shell->navigation);
    if (forward)
        navigation_move_to_end(shell->navigation);
    else
        navigation_move_cursor(shell->navigation, TIME_MIN);
    if (view == VIEW_EVENTS && count > 0)
        navigation_set_focus(shell->navigation,
                             (Focus){.kind = FOCUS_EVENT, .ordinal = forward ? count - 1 : 0});
}

void movement_pan(Shell *shell, Invocation call)
{
    const Viewport *viewport = &shell->scene.here->viewport;
    const Time origin = viewport->axis.origin;
    navigation_pan(shell->navigation, call.variant * MAX(viewport->axis.columns / PAN_PARTS, 1));
    if (viewport->axis.origin == origin && viewport->fitted)
        shell_say(shell, "The whole trace is in view; %s zooms in",
                  scene_key_for(&shell->scene, "zoom-in").text);
    else if (viewport->axis.origin == origin)
        shell_say(shell, "The trace %s here", call.variant == FORWARD ? "ends" : "starts");
}

void movement_zoom(Shell *shell, Invocation call)
{
    if (!navigation_zoom(shell->navigation, call.variant == FORWARD, scene_cursor(&shell->scene)))
        shell_say(shell, call.variant == FORWARD ? "A cell is one time unit already"
                                                 : "The whole trace is in view");
}

void movement_fit_trace(Shell *shell, UNUSED Invocation call)
{
    navigation_fit_trace(shell->navigation);
}

void movement_fit_selection(Shell *shell, UNUSED Invocation call)
{
    if (shell->scene.here->measure.state != MEASURE_NONE) {
        navigation_fit(shell->navigation, measure_range(&shell->scene));
        return;
    }
    const Inspection *inspection = inspector_await(shell);
    if (inspection != NULL && inspection->has_extent)
        navigation_fit(shell->navigation, inspection->extent);
    else if (inspection != NULL)
        shell_warn(shell, "Nothing to fit: put the cursor on a job, or measure a range with %s",
                   scene_key_for(&shell->scene, "measure").text);
}

void movement_open(Shell *shell, UNUSED Invocation call)
{
    if (shell_view(shell)->open != NULL)
        shell_view(shell)->open(shell);
}

void movement_pane(Shell *shell, Invocation call)
{
    if (shell_view(shell)->next_pane != NULL)
        shell_view(shell)->next_pane(shell, call.variant);
}

void movement_leave(Shell *shell, UNUSED Invocation call)
{
    if (shell_view(shell)->leave == NULL || !shell_view(shell)->leave(shell))
        navigation_show(shell->navigation, VIEW_TIMELINE);
}

void movement_goto(Shell *shell, Invocation call)
{
    const TimeRange span = trace_span(shell->scene.trace);
    const bool relative = call.argument[0] == '+' || call.argument[0] == '-';
    TimeSpec spec;
    if (!times_parse(call.argument + (call.argument[0] == '+' || call.argument[0] == '='), &spec)) {
        shell_warn(shell, "Bad time '%s': expected 12.5ms, +200us, -1s or an integer in %s",
                   call.argument, times_unit_name(trace_unit(shell->scene.trace)));
        return;
    }
    const Time time = times_add(times_resolve(spec, trace_unit(shell->scene.trace)),
                                relative ? scene_cursor(&shell->scene) : shell->scene.here->zero);
    const Time reached = CLAMP(time, span.from, span.to);
    navigation_jump(shell->navigation, FOCUS_NOTHING, reached, 0);
    if (reached != time)
        shell_warn(shell, "%s is outside the trace, which runs from %s to %s%s",
                   scene_moment(&shell->scene, time).text,
                   scene_moment(&shell->scene, span.from).text,
                   scene_moment(&shell->scene, span.to).text,
                   shell->scene.document->has_finished ? "" : " so far");
}

void movement_view(Shell *shell, Invocation call)
{
    navigation_switch(shell->navigation, call.variant);
    if (shell_view(shell)->enter != NULL)
        shell_view(shell)->enter(shell);
}

void movement_stick(Shell *shell, UNUSED Invocation call)
{
    navigation_move_to_end(shell->navigation);
    if (shell->scene.document->has_finished)
        shell_say(shell, "The trace has ended; start with --follow to watch a file grow");
    else
        shell_say(shell, "Following the end of the trace");
}

void movement_retrace(Shell *shell, Invocation call)
{
    if (!navigation_retrace(shell->navigation, call.variant == BACKWARD))
        shell_warn(shell, "No %s jump", call.variant == BACKWARD ? "earlier" : "later");
}

void movement_measure(Shell *shell, UNUSED Invocation call)
{
    const Measure *measure = &shell->scene.here->measure;
    const Time edge = measure_snap(&shell->scene, scene_cursor(&shell->scene));
    navigation_measure(shell->navigation, measure->state == MEASURE_OPEN
                                              ? (Measure){MEASURE_DONE, measure->anchor, edge}
                                              : (Measure){MEASURE_OPEN, edge, edge});
    navigation_snap_cursor(shell->navigation, edge);
}
