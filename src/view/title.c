/* The top line: the file, how far it has been read, and the views. */
#include "view/drawing.h"

enum { TAB_COUNT = VIEW_HELP, LEAST_NAME_WIDTH = 14, GAUGE_WIDTH = 10 };

static const char *const TAB_ACTIONS[TAB_COUNT] = {"timeline", "events", "statistics", "findings",
                                                   "info"};

typedef enum { TABS_WHOLE, TABS_SHORT, TABS_KEYS_ONLY } TabStyle;

static ShortText tab_text(const Viewer *viewer, ViewId view, TabStyle style)
{
    Key key = 0;
    const bool has_key =
        settings_key_of(viewer->settings, actions_find(span_of(TAB_ACTIONS[view])), 0, &key);
    const char *title =
        style != TABS_WHOLE && view == VIEW_STATISTICS ? "Stats" : VIEWS[view]->title;
    if (!has_key)
        return text_short("%s", title);
    return style == TABS_KEYS_ONLY && view != viewer->view
               ? keys_label(key)
               : text_short("%s %s", keys_label(key).text, title);
}

static int tabs_width(const Viewer *viewer, TabStyle style)
{
    int width = 0;
    for (int view = 0; view < TAB_COUNT; view++)
        width += text_width(tab_text(viewer, view, style).text) + 2;
    return width;
}

static void draw_tabs(Viewer *viewer, Pen pen, TabStyle style)
{
    for (int view = 0; view < TAB_COUNT; view++) {
        const int start = pen.x;
        const int current = viewer->view;
        pen_printf(&pen, view == current ? ROLE_STRONG : ROLE_DIM, " %s ",
                   tab_text(viewer, view, style).text);
        viewer_add_hotspot(viewer, (Rect){start, pen.y, pen.x - start, 1}, SPOT_ACTION,
                           actions_find(span_of(TAB_ACTIONS[view])) - ACTIONS);
    }
}

/* What must be seen, whatever else has to go. */
static void add_alerts(const Viewer *viewer, Buffer *markup)
{
    const IndexStatus *status = &viewer->status;
    const uint64_t errors = trace_finding_count(viewer->trace, SEVERITY_ERROR);
    const uint64_t warnings = trace_finding_count(viewer->trace, SEVERITY_WARNING);
    if (status->failure != NULL)
        buffer_add_string(markup, ALARM " partial ");
    else if (status->state == INDEX_RUNNING && status->is_live)
        buffer_add_string(markup,
                          viewer->sticks_to_end ? CAUTION " live, following " : CAUTION " live ");
    if (errors > 0)
        buffer_printf(markup, ALARM " %s ", text_plural(errors, "error").text);
    if (warnings > 0)
        buffer_printf(markup, CAUTION " %s ", text_plural(warnings, "warning").text);
}

static void draw_counts(const Viewer *viewer, Pen *pen)
{
    const ShortText counts[] = {
        text_plural(trace_event_count(viewer->trace), "event"),
        text_plural(viewer->kind_counts[KIND_CORE], "core"),
        text_plural(viewer->kind_counts[KIND_TASK], "task"),
        times_format(times_length(trace_span(viewer->trace)), trace_unit(viewer->trace)),
    };
    for (size_t i = 0; i < COUNT_OF(counts) && pen->x + 3 + text_width(counts[i].text) < pen->right;
         i++)
        pen_printf(pen, ROLE_DIM, "%s%s", i == 0 ? " " : " · ", counts[i].text);
}

void title_draw(Viewer *viewer)
{

    const char *path = indexer_name(viewer->indexer);
    const char *name = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
    const bool reading = viewer->status.state == INDEX_RUNNING && !viewer->status.is_live;
    Buffer alerts = {0};
    add_alerts(viewer, &alerts);
    const int alerts_width =
        pen_markup_width(buffer_text(&alerts)) + (reading ? GAUGE_WIDTH + 7 : 0);

    Pen pen = viewer_pen(viewer, (Rect){0, 0, viewer->grid.width, 1}, 0);
    pen_fill(&pen, ROLE_BAR, ' ');
    pen_text(&pen, ROLE_BRAND, " btftop ");
    const int wanted = pen.x + MIN(text_width(name), 2 * LEAST_NAME_WIDTH) + 2 + alerts_width;
    TabStyle style = TABS_WHOLE;
    while (style < TABS_KEYS_ONLY && wanted + tabs_width(viewer, style) > pen.right)
        style++;
    Pen tabs = pen;
    tabs.x = pen.right = MAX(pen.right - tabs_width(viewer, style), pen.x + LEAST_NAME_WIDTH);
    pen_printf(
        &pen, ROLE_STRONG, " %s ",
        text_shorten(name, MAX(pen.right - pen.x - alerts_width - 2, LEAST_NAME_WIDTH / 2)).text);
    if (reading)
        screen_draw_gauge(&pen, GAUGE_WIDTH, MAX(viewer->status.fraction, 0));
    pen_markup(&pen, buffer_text(&alerts));
    draw_counts(viewer, &pen);
    draw_tabs(viewer, tabs, style);
    buffer_free(&alerts);
}
