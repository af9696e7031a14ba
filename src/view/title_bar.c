#include "view/title_bar.h"

#include "base/paths.h"

enum { TAB_COUNT = VIEW_HELP, LEAST_NAME_WIDTH = 14, GAUGE_WIDTH = 10 };

static const char *const TAB_ACTIONS[TAB_COUNT] = {"timeline", "events", "statistics", "findings",
                                                   "info"};

typedef enum { TABS_WHOLE, TABS_SHORT, TABS_KEYS_ONLY } TabStyle;

static ShortText tab_text(const Frame *frame, const View *const *views, ViewId view, TabStyle style)
{
    Key key = 0;
    const bool has_key = settings_key_of(
        frame->scene->settings,
        action_find(frame->scene->settings->actions, span_of(TAB_ACTIONS[view])), 0, &key);
    const char *title =
        style != TABS_WHOLE && view == VIEW_STATISTICS ? "Stats" : views[view]->title;
    if (!has_key)
        return text_short("%s", title);
    return style == TABS_KEYS_ONLY && view != frame->scene->here->view
               ? keys_label(key)
               : text_short("%s %s", keys_label(key).text, title);
}

static int tabs_width(const Frame *frame, const View *const *views, TabStyle style)
{
    int width = 0;
    for (int view = 0; view < TAB_COUNT; view++)
        width += text_width(tab_text(frame, views, view, style).text) + 2;
    return width;
}

static void draw_tabs(Frame *frame, const View *const *views, Pen pen, TabStyle style)
{
    for (int view = 0; view < TAB_COUNT; view++) {
        const int start = pen.x;
        const int current = frame->scene->here->view;
        pen_printf(&pen, view == current ? ROLE_STRONG : ROLE_DIM, " %s ",
                   tab_text(frame, views, view, style).text);
        const Action *action =
            action_find(frame->scene->settings->actions, span_of(TAB_ACTIONS[view]));
        frame_add_hotspot(frame, (Rect){start, pen.y, pen.x - start, 1}, action->run,
                          action->variant);
    }
}

/* What must be seen, whatever else has to go. */
static void add_alerts(const Frame *frame, Buffer *markup)
{
    const IndexStatus *status = &frame->scene->document->status;
    const uint64_t errors = finding_set_count(frame->scene->document->findings, SEVERITY_ERROR);
    const uint64_t warnings = finding_set_count(frame->scene->document->findings, SEVERITY_WARNING);
    if (finding_set_distrust(frame->scene->trace) != NULL)
        buffer_add_string(markup, ALARM " not to be trusted ");
    else if (frame->scene->old != NULL && finding_set_distrust(frame->scene->old->trace) != NULL)
        buffer_add_string(markup, ALARM " old is not to be trusted ");
    if (status->failure != NULL)
        buffer_add_string(markup, ALARM " partial ");
    else if (status->state == INDEX_RUNNING && status->is_live)
        buffer_add_string(markup, frame->scene->here->sticks_to_end ? CAUTION " live, following "
                                                                    : CAUTION " live ");
    const DocumentState *old = frame->scene->old != NULL ? frame->scene->old->document : NULL;
    if (old != NULL && (old->status.failure != NULL || !old->has_finished))
        buffer_add_string(markup,
                          old->has_finished ? ALARM " old is partial " : CAUTION " reading old ");
    if (frame->scene->document->misses.has_failed)
        buffer_add_string(markup, ALARM " deadlines unchecked ");
    else if (frame->scene->document->assessing.has_failed)
        buffer_add_string(markup, ALARM " rules unchecked ");
    else if (document_is_judging(frame->scene->document) && frame->scene->document->has_finished)
        buffer_add_string(markup, CAUTION " checking rules ");
    const Diagnoses *diagnoses = frame->scene->document->diagnoses;
    if (diagnoses != NULL && diagnoses->count > 0)
        buffer_printf(markup, ALARM " %s %s ", text_count(diagnoses->count).text,
                      diagnoses->count == 1 ? "diagnosis" : "diagnoses");
    if (errors > 0)
        buffer_printf(markup, ALARM " %s ", text_plural(errors, "error").text);
    if (warnings > 0)
        buffer_printf(markup, CAUTION " %s ", text_plural(warnings, "warning").text);
    /* No view lists them, yet a line that the old run lost can pass for a difference. */
    const uint64_t old_warnings =
        old != NULL ? finding_set_count(old->findings, SEVERITY_WARNING) : 0;
    if (old_warnings > 0)
        buffer_printf(markup, CAUTION " old: %s ", text_plural(old_warnings, "warning").text);
}

static void draw_counts(const Frame *frame, Pen *pen)
{
    const ShortText counts[] = {
        text_plural(trace_event_count(frame->scene->trace), "event"),
        text_plural(frame->scene->document->kind_counts[KIND_CORE], "core"),
        text_plural(frame->scene->document->kind_counts[KIND_TASK], "task"),
        times_format(times_length(trace_span(frame->scene->trace)),
                     trace_unit(frame->scene->trace)),
    };
    for (size_t i = 0; i < COUNT_OF(counts) && pen->x + 3 + text_width(counts[i].text) < pen->right;
         i++)
        pen_printf(pen, ROLE_DIM, "%s%s", i == 0 ? " " : " · ", counts[i].text);
}

void title_bar_draw(Frame *frame, const View *const *views)
{
    const char *path = frame->scene->document->name;
    const Scene *old = frame->scene->old;
    Buffer names = {0};
    if (old != NULL)
        buffer_printf(&names, "%s → ", paths_last_part(old->document->name));
    buffer_add_string(&names, paths_last_part(path));
    const char *name = buffer_text(&names);
    const bool reading = frame->scene->document->status.state == INDEX_RUNNING &&
                         !frame->scene->document->status.is_live;
    Buffer alerts = {0};
    add_alerts(frame, &alerts);
    const int alerts_width =
        pen_markup_width(buffer_text(&alerts)) + (reading ? GAUGE_WIDTH + 7 : 0);

    Pen pen = frame_pen(frame, (Rect){0, 0, frame->grid.width, 1}, 0);
    pen_fill(&pen, ROLE_BAR, ' ');
    pen_text(&pen, ROLE_BRAND, " btftop ");
    const int wanted = pen.x + MIN(text_width(name), 2 * LEAST_NAME_WIDTH) + 2 + alerts_width;
    TabStyle style = TABS_WHOLE;
    while (style < TABS_KEYS_ONLY && wanted + tabs_width(frame, views, style) > pen.right)
        style++;
    Pen tabs = pen;
    tabs.x = pen.right = MAX(pen.right - tabs_width(frame, views, style), pen.x + LEAST_NAME_WIDTH);
    pen_printf(
        &pen, ROLE_STRONG, " %s ",
        text_shorten(name, MAX(pen.right - pen.x - alerts_width - 2, LEAST_NAME_WIDTH / 2)).text);
    if (reading)
        widgets_draw_gauge(&pen, GAUGE_WIDTH, MAX(frame->scene->document->status.fraction, 0));
    pen_markup(&pen, buffer_text(&alerts));
    draw_counts(frame, &pen);
    draw_tabs(frame, views, tabs, style);
    buffer_free(&alerts);
    buffer_free(&names);
}
