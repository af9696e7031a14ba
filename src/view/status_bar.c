#include "view/status_bar.h"

#include "query/events/search.h"
#include "view/measure.h"

static void draw_measure(Frame *frame, Pen *pen)
{
    const TimeRange range = measure_range(frame->scene);
    pen_text(pen, ROLE_DIM,
             frame->scene->here->measure.state == MEASURE_OPEN ? "measuring " : "measured ");
    pen_text(pen, ROLE_STRONG,
             times_format_exact(times_length(range), trace_unit(frame->scene->trace)).text);
    pen_printf(
        pen, ROLE_DIM, " = %s, from %s to %s", scene_length(frame->scene, times_length(range)).text,
        scene_moment(frame->scene, range.from).text, scene_moment(frame->scene, range.to).text);
}

static const char *describe_change(SourceChange change)
{
    return change == SOURCE_TRUNCATED  ? "was truncated"
           : change == SOURCE_REPLACED ? "was replaced"
                                       : "has changed";
}

/* The first that there is to say. Returns a pen for the rest of the line. */
static Pen draw_status(Frame *frame, const Message *message, const Prompt *prompt)
{
    Pen pen = frame_pen_from_bottom(frame, 2);
    pen.x++;
    if (message->text.length > 0)
        pen_text(&pen, message->role, buffer_text(&message->text));
    else if (prompt->kind == PROMPT_EVENT_FILTER)
        pen_text(&pen, ROLE_DIM, SEARCH_FILTER_SYNTAX);
    else if (prompt->kind == PROMPT_COMMAND)
        pen_text(&pen, ROLE_DIM, "A time (12.5ms, +200us, 12ms..14ms) or an action; Tab completes");
    else if (prompt->kind != PROMPT_CLOSED && prompt->kind != PROMPT_SEARCH)
        pen_text(&pen, ROLE_DIM,
                 "A|B or A B for either; a capital makes case count; Ctrl-R for a regex");
    else if (prompt->kind != PROMPT_CLOSED)
        pen_text(&pen, ROLE_DIM, "A capital makes case count; Ctrl-R toggles a regular expression");
    else if (frame->scene->document->change != SOURCE_UNCHANGED)
        pen_printf(&pen, ROLE_WARNING, "The file %s; %s reloads it",
                   describe_change(frame->scene->document->change),
                   scene_key_for(frame->scene, "reload").text);
    else if (frame->scene->filters[frame->scene->here->view].length > 0)
        pen_printf(&pen, ROLE_ACCENT, "filter: %s (%s clears it)",
                   buffer_text(&frame->scene->filters[frame->scene->here->view]),
                   scene_key_for(frame->scene, "leave").text);
    else if (frame->scene->here->measure.state != MEASURE_NONE)
        draw_measure(frame, &pen);
    return pen;
}

/* "zoom-in/zoom-out zoom" becomes "w/s zoom". Empty if none of the actions has a key. */
static void add_hint(const Frame *frame, const char *hint, Buffer *markup, const Action **first)
{
    Span rest = span_of(hint);
    Span names = span_take_word(&rest);
    buffer_set(markup, "");
    *first = NULL;
    while (names.length > 0) {
        const Span name = {names.start, MIN(strcspn(names.start, "/"), names.length)};
        const Action *action = action_find(frame->scene->settings->actions, name);
        Key key = 0;
        if (settings_key_of(frame->scene->settings, action, 0, &key))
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
static int draw_hint_list(Frame *frame, Pen *pen, const char *const *hints, int room)
{
    Buffer markup = {0};
    int used = 0;
    for (; *hints != NULL; hints++) {
        const Action *action = NULL;
        add_hint(frame, *hints, &markup, &action);
        const int width = pen_markup_width(buffer_text(&markup));
        if (action == NULL || used + width > room)
            continue;
        used += width;
        if (pen != NULL) {
            frame_add_hotspot(frame, (Rect){pen->x, pen->y, width - 2, 1}, action->run,
                              action->variant);
            pen_markup(pen, buffer_text(&markup));
        }
    }
    buffer_free(&markup);
    return used;
}

static void draw_hints(Frame *frame, const View *view, Pen *pen)
{
    static const char *const ALWAYS[] = {"help help", "quit quit", NULL};
    const int room = pen->right - pen->x;
    draw_hint_list(frame, pen, view->hints, room - draw_hint_list(frame, NULL, ALWAYS, room));
    draw_hint_list(frame, pen, ALWAYS, pen->right - pen->x);
}

static void draw_prompt(Frame *frame, const Prompt *prompt, Pen *pen)
{
    static const char *const LEADS[PROMPT_KIND_COUNT] = {"",       ":",        "/",
                                                         "rows: ", "events: ", "filter: "};
    pen_text(pen, ROLE_STRONG, LEADS[prompt->kind]);
    Buffer head = {0};
    buffer_add(&head, (Span){buffer_text(&prompt->text), prompt->caret});
    Span shown = buffer_span(&head);
    while (shown.length > 0 && pen->x + text_width(shown.start) >= pen->right - 1)
        text_take_character(&shown);
    pen_text(pen, ROLE_TEXT, shown.start);
    GridCell *caret = grid_at(&frame->grid, pen->x, pen->y);
    pen_text(pen, ROLE_TEXT, buffer_text(&prompt->text) + prompt->caret);
    if (caret != NULL)
        caret->style.attributes ^= ATTRIBUTE_REVERSE;
    buffer_free(&head);
}

void status_bar_draw(Frame *frame, const View *view, const Message *message, const Prompt *prompt)
{
    Pen pen = draw_status(frame, message, prompt);
    if (view->draw_legend != NULL && prompt->kind == PROMPT_CLOSED)
        view->draw_legend(frame, &pen);
    pen = frame_pen_from_bottom(frame, 1);
    pen_fill(&pen, ROLE_BAR, ' ');
    pen.x++;
    if (prompt->kind != PROMPT_CLOSED)
        draw_prompt(frame, prompt, &pen);
    else
        draw_hints(frame, view, &pen);
}
