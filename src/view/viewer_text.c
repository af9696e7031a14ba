/* The status message, progress reports, and how times and names are written on the screen. */
#include "view/drawing.h"

enum { PROGRESS_DELAY_MS = 120, PROGRESS_INTERVAL_MS = 60, NAME_WIDTH = 64 };

PRINTF_LIKE(3, 0)
static void set_message(Viewer *viewer, Role role, const char *format, va_list arguments)
{
    buffer_truncate(&viewer->message, 0);
    buffer_vprintf(&viewer->message, format, arguments);
    viewer->message_role = role;
}

void viewer_say(Viewer *viewer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_message(viewer, ROLE_TEXT, format, arguments);
    va_end(arguments);
}

void viewer_warn(Viewer *viewer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_message(viewer, ROLE_WARNING, format, arguments);
    va_end(arguments);
}

static bool report_progress(void *context, double fraction)
{
    Viewer *viewer = context;
    const int64_t now = times_clock_ms();
    if (now >= viewer->work_shown_ms) {
        viewer->work_shown_ms = now + PROGRESS_INTERVAL_MS;
        screen_draw_progress(viewer, fraction);
        viewer->host.present(viewer->host.context, &viewer->grid);
    }
    return !viewer->host.is_interrupted(viewer->host.context, viewer->any_key_cancels);
}

Progress *viewer_begin_work(Viewer *viewer, const char *title, uint64_t total)
{
    viewer->work_title = title;
    viewer->work_shown_ms = times_clock_ms() + PROGRESS_DELAY_MS;
    viewer->any_key_cancels = viewer->prompt.kind != PROMPT_CLOSED;
    viewer->progress = (Progress){.report = viewer->host.present != NULL ? report_progress : NULL,
                                  .context = viewer,
                                  .total = total};
    return &viewer->progress;
}

bool viewer_was_cancelled(Viewer *viewer)
{
    if (viewer->progress.cancelled && !viewer->any_key_cancels)
        viewer_warn(viewer, "Cancelled");
    return viewer->progress.cancelled;
}

TimeDisplay viewer_time_display(const Viewer *viewer)
{
    return (TimeDisplay){trace_unit(viewer->trace), viewer_option(viewer, OPTION_UNIT),
                         viewer->zero};
}

ShortText viewer_moment(const Viewer *viewer, Time time)
{
    return ruler_format_moment(viewer_time_display(viewer), time);
}

ShortText viewer_exact(const Viewer *viewer, Time time)
{
    const TimeDisplay display = viewer_time_display(viewer);
    if (display.fixed_unit != UNIT_COUNT || display.zero != 0)
        return ruler_format_moment(display, time);
    return times_format_exact(time, display.trace_unit);
}

ShortText viewer_length(const Viewer *viewer, Time length)
{
    return ruler_format_length(viewer_time_display(viewer), length);
}

FittedText viewer_name(const Viewer *viewer, NameId name)
{
    return text_shorten(trace_name(viewer->trace, trace_canonical_name(viewer->trace, name)),
                        NAME_WIDTH);
}

ShortText viewer_key_for(const Viewer *viewer, const char *action)
{
    return settings_hint(viewer->settings, action);
}
