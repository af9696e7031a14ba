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

static int page_lines(Shell *shell)
{
    const View *view = shell_view(shell);
    return view->page_lines != NULL ? view->page_lines(shell) : shell->scene.body.height - 1;
}

void movement_page(Shell *shell, Invocation call)
{
    const int lines = page_lines(shell);
    shell_view(shell)->move(shell, call.variant * MAX(lines, 1));
}

void movement_half_page(Shell *shell, Invocation call)
{
    const int lines = page_lines(shell);
    shell_view(shell)->move(shell, call.variant * MAX(lines / 2, 1));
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
        shell_say(shell, "The %s is in view; %s zooms in",
                  document_names(shell->scene.document)->extent,
                  scene_key_for(&shell->scene, "zoom-in").text);
    else if (viewport->axis.origin == origin)
        shell_say(shell, "The %s %s here", document_names(shell->scene.document)->noun,
                  call.variant == FORWARD ? "ends" : "starts");
}

void movement_zoom(Shell *shell, Invocation call)
{
    if (navigation_zoom(shell->navigation, call.variant == FORWARD, scene_cursor(&shell->scene)))
        return;
    if (call.variant == FORWARD)
        shell_say(shell, "A cell is one time unit already");
    else
        shell_say(shell, "The %s is in view", document_names(shell->scene.document)->extent);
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
    Buffer *filter = &shell->filters[shell->scene.here->view];
    if (filter->length > 0)
        buffer_truncate(filter, 0);
    else if (shell_view(shell)->leave == NULL || !shell_view(shell)->leave(shell))
        navigation_show(shell->navigation, VIEW_TIMELINE);
}

/* One with a sign counts from `origin`. */
static bool parse_time(Shell *shell, Span text, Time origin, Time *time)
{
    const ShortText typed = text_excerpt(span_trim(text));
    const char sign = typed.text[0];
    TimeSpec spec;
    if (!times_parse(typed.text + (sign == '+' || sign == '='), &spec)) {
        shell_warn(shell,
                   "Bad time '%s': expected 12.5ms, +200us, -1s, 12ms..14ms or an integer in %s",
                   typed.text, times_unit_name(trace_unit(shell->scene.trace)));
        return false;
    }
    *time = times_add(times_resolve(spec, trace_unit(shell->scene.trace)),
                      sign == '+' || sign == '-' ? origin : shell->scene.here->zero);
    return true;
}

void movement_goto(Shell *shell, Invocation call)
{
    const TimeRange span = trace_span(shell->scene.trace);
    const char *dots = strstr(call.argument, "..");
    TimeRange wanted;
    if (!parse_time(shell,
                    dots != NULL ? (Span){call.argument, dots - call.argument}
                                 : span_of(call.argument),
                    scene_cursor(&shell->scene), &wanted.from))
        return;
    wanted.to = wanted.from;
    if (dots != NULL && !parse_time(shell, span_of(dots + 2), wanted.from, &wanted.to))
        return;
    const TimeRange reached = {CLAMP(MIN(wanted.from, wanted.to), span.from, span.to),
                               CLAMP(MAX(wanted.from, wanted.to), span.from, span.to)};
    navigation_jump(shell->navigation, FOCUS_NOTHING, reached.from, 0);
    rows_end_evidence(shell->rows);
    if (reached.from < reached.to) {
        navigation_show(shell->navigation, VIEW_TIMELINE);
        navigation_frame(shell->navigation, reached);
    } else if (!times_contain(span, wanted.from)) {
        shell_warn(shell, "%s is outside the %s, which runs from %s to %s",
                   scene_moment(&shell->scene, wanted.from).text,
                   document_names(shell->scene.document)->noun,
                   scene_moment(&shell->scene, span.from).text,
                   scene_moment(&shell->scene, span.to).text);
    }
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
