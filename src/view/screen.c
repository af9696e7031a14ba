/* What every view has around it: the status line, and the key hints or the prompt. */
#include "view/commands.h"
#include "view/drawing.h"

enum { PROGRESS_BAR_WIDTH = 20 };

static Rect line_from_bottom(const Viewer *viewer, int line)
{
    return (Rect){0, viewer->grid.height - line, viewer->grid.width, viewer->grid.height > line};
}

void screen_draw_rule(Viewer *viewer, Rect rect, Role role, const char *title)
{
    Pen pen = viewer_pen(viewer, rect, 0);
    pen_fill(&pen, ROLE_RULE, glyphs_get(viewer->grid.glyphs, GLYPH_HORIZONTAL));
    pen.x++;
    pen_printf(&pen, role, " %s ", title);
}

void screen_draw_list_line(Viewer *viewer, Pen pen, size_t index, size_t selected)
{
    viewer_add_hotspot(viewer, (Rect){pen.x, pen.y, pen.right - pen.x, 1}, SPOT_LINE,
                       index - selected);
    if (index != selected)
        return;
    pen_fill(&pen, ROLE_SELECTION, ' ');
    if (viewer->setup.is_plain_text)
        pen_text(&pen, ROLE_TEXT, ">");
}

void screen_move_in_list(size_t *selected, size_t *top, size_t count, int height, int64_t lines)
{
    const int64_t last = MAX(count, 1) - 1;
    const int64_t from = *selected;
    const int64_t line = CLAMP(from + lines, 0, last);
    const int64_t first = *top;
    *selected = line;
    *top = MAX(MIN(CLAMP(first, line - MAX(height, 1) + 1, line), last + 1 - height), 0);
}

void screen_draw_bar(Pen *pen, Style style, int width, double share)
{
    const int eighths = share > 0 ? MAX(share * width * GLYPH_HEIGHTS + 0.5, 1) : 0;
    for (int i = 0; i < width && pen->x < pen->right; i++)
        grid_put(
            pen->grid, pen->x++, pen->y,
            glyphs_width(pen->grid->glyphs, CLAMP(eighths - i * GLYPH_HEIGHTS, 0, GLYPH_HEIGHTS)),
            style);
}

void screen_draw_gauge(Pen *pen, int width, double fraction)
{
    pen_text(pen, ROLE_DIM, "[");
    screen_draw_bar(pen, pen_style(pen, ROLE_ACCENT), width, fraction);
    pen_text(pen, ROLE_DIM, "]");
    pen_printf(pen, ROLE_TEXT, " %2.0f%%", MIN(100 * fraction, 99));
}

void screen_draw_progress(Viewer *viewer, double fraction)
{
    Pen pen = viewer_pen(viewer, line_from_bottom(viewer, 2), 0);
    pen_fill(&pen, ROLE_TEXT, ' ');
    pen_printf(&pen, ROLE_TEXT, " %s ", viewer->work_title);
    screen_draw_gauge(&pen, PROGRESS_BAR_WIDTH, fraction);
    pen_markup(&pen, "  " STRONG "Esc" DIM " cancels");
}

static void draw_measure(Viewer *viewer, Pen *pen)
{
    const TimeRange range = measure_range(viewer);
    pen_text(pen, ROLE_DIM, viewer->measure.state == MEASURE_OPEN ? "measuring " : "measured ");
    pen_text(pen, ROLE_STRONG,
             times_format_exact(times_length(range), trace_unit(viewer->trace)).text);
    pen_printf(pen, ROLE_DIM, " = %s, from %s to %s",
               viewer_length(viewer, times_length(range)).text,
               viewer_moment(viewer, range.from).text, viewer_moment(viewer, range.to).text);
}

static const char *describe_change(SourceChange change)
{
    return change == SOURCE_TRUNCATED  ? "was truncated"
           : change == SOURCE_REPLACED ? "was replaced"
                                       : "has changed";
}

/* The first that there is to say. A short message leaves room for the legend. */
static void draw_status(Viewer *viewer)
{
    Pen pen = viewer_pen(viewer, line_from_bottom(viewer, 2), 0);
    pen.x++;
    if (viewer->message.length > 0)
        pen_text(&pen, viewer->message_role, buffer_text(&viewer->message));
    else if (viewer->prompt.kind == PROMPT_EVENT_FILTER)
        pen_text(&pen, ROLE_DIM, SEARCH_FILTER_SYNTAX);
    else if (viewer->prompt.kind == PROMPT_COMMAND)
        pen_text(&pen, ROLE_DIM, "A time (12.5ms, +200us) or an action; Tab completes");
    else if (viewer->prompt.kind != PROMPT_CLOSED)
        pen_text(&pen, ROLE_DIM, "A capital makes case count; Ctrl-R toggles a regular expression");
    else if (viewer->status.change != SOURCE_UNCHANGED)
        pen_printf(&pen, ROLE_WARNING, "The file %s; %s reloads it",
                   describe_change(viewer->status.change), viewer_key_for(viewer, "reload").text);
    else if (viewer->measure.state != MEASURE_NONE)
        draw_measure(viewer, &pen);
    if (viewer->view == VIEW_TIMELINE && viewer->prompt.kind == PROMPT_CLOSED)
        bars_draw_legend(viewer, &pen);
}

/* "zoom-in/zoom-out zoom" becomes "w/s zoom". Empty if the first action has no key. */
static void add_hint(const Viewer *viewer, const char *hint, Buffer *markup, const Action **first)
{
    Span rest = span_of(hint);
    Span names = span_take_word(&rest);
    buffer_set(markup, "");
    *first = NULL;
    while (names.length > 0) {
        const Span name = {names.start, MIN(strcspn(names.start, "/"), names.length)};
        const Action *action = actions_find(name);
        Key key = 0;
        if (settings_key_of(viewer->settings, action, 0, &key))
            buffer_printf(markup, "%s" STRONG "%s", *first != NULL ? DIM "/" : "",
                          keys_label(key).text);
        if (*first == NULL && markup->length > 0)
            *first = action;
        names = span_skip(names, MIN(name.length + 1, names.length));
    }
    if (markup->length > 0)
        buffer_printf(markup, PLAIN " %s  ", rest.start);
}

/* Draws the hints that fit; with no pen, only measures them. */
static int draw_hint_list(Viewer *viewer, Pen *pen, const char *const *hints, int room)
{
    Buffer markup = {0};
    int used = 0;
    for (; *hints != NULL; hints++) {
        const Action *action = NULL;
        add_hint(viewer, *hints, &markup, &action);
        const int width = pen_markup_width(buffer_text(&markup));
        if (action == NULL || used + width > room)
            continue;
        used += width;
        if (pen != NULL) {
            viewer_add_hotspot(viewer, (Rect){pen->x, pen->y, width - 2, 1}, SPOT_ACTION,
                               action - ACTIONS);
            pen_markup(pen, buffer_text(&markup));
        }
    }
    buffer_free(&markup);
    return used;
}

static void draw_hints(Viewer *viewer, Pen *pen)
{
    static const char *const ALWAYS[] = {"help help", "quit quit", NULL};
    const int room = pen->right - pen->x + 2;
    draw_hint_list(viewer, pen, VIEWS[viewer->view]->hints,
                   room - draw_hint_list(viewer, NULL, ALWAYS, room));
    pen->right += 2;
    draw_hint_list(viewer, pen, ALWAYS, pen->right - pen->x);
}

static void draw_prompt(Viewer *viewer, Pen *pen)
{
    static const char *const LEADS[PROMPT_KIND_COUNT] = {"", ":", "/", "rows: ", "events: "};
    const Prompt *prompt = &viewer->prompt;
    pen_text(pen, ROLE_STRONG, LEADS[prompt->kind]);
    Buffer head = {0};
    buffer_add(&head, (Span){buffer_text(&prompt->text), prompt->caret});
    Span shown = buffer_span(&head);
    while (shown.length > 0 && pen->x + text_width(shown.start) >= pen->right - 1)
        text_take_character(&shown);
    pen_text(pen, ROLE_TEXT, shown.start);
    GridCell *caret = grid_at(&viewer->grid, pen->x, pen->y);
    pen_text(pen, ROLE_TEXT, buffer_text(&prompt->text) + prompt->caret);
    if (caret != NULL)
        caret->style.attributes ^= ATTRIBUTE_REVERSE;
    buffer_free(&head);
}

void screen_draw(Viewer *viewer)
{
    Grid *grid = &viewer->grid;
    viewer->hotspots.count = 0;
    grid_clear(grid, viewer->theme.styles[ROLE_TEXT]);
    VIEWS[viewer->view]->draw(viewer);
    title_draw(viewer);
    draw_status(viewer);
    Pen pen = viewer_pen(viewer, line_from_bottom(viewer, 1), 0);
    pen_fill(&pen, ROLE_BAR, ' ');
    pen.x++;
    if (viewer->prompt.kind != PROMPT_CLOSED)
        draw_prompt(viewer, &pen);
    else
        draw_hints(viewer, &pen);
}
