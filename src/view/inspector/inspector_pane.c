#include "view/inspector/inspector_pane.h"

#include <inttypes.h>

#include "view/inspector/inspector.h"
#include "view/sentences.h"

enum { TIME_WIDTH = 9, LEAST_BAR_WIDTH = 6, OFFSETS_FROM_WIDTH = 58, MOST_SENTENCE_LINES = 2 };

static void add_event_line(const Inspection *inspection, Buffer *line, uint64_t ordinal,
                           bool with_offset)
{
    const Event event = event_store_get(&inspection->scene->trace->events, ordinal);
    const Event last = event_store_get(&inspection->scene->trace->events,
                                       inspection->events[inspection->event_count - 1]);
    const int digits = strlen(text_short("%" PRIu64, last.line).text);
    const Time offset = times_between(scene_cursor(inspection->scene), event.time);
    const ShortText shown =
        text_short("%s%s", offset > 0 ? "+" : "",
                   offset != 0 ? scene_length(inspection->scene, offset).text : "");
    buffer_printf(line, DIM "%*" PRIu64 " ", digits, event.line);
    if (with_offset)
        buffer_printf(line, "%*s%s ", MAX(TIME_WIDTH + 1 - text_width(shown.text), 0), "",
                      shown.text);
    buffer_add_byte(line, ' ');
    sentences_add_event_line(inspection->scene, line, &event);
}

static void draw_events(Frame *frame, Rect rect)
{
    const Inspection *inspection = inspector_read(frame->scene);
    Buffer text = {0};
    const int count = inspection->event_count;
    /* A sentence of two lines takes the place of the first. */
    const int first = count > rect.height && inspection->events[0] != inspection->current_event;
    for (int line = 0; line < MIN(rect.height, count); line++) {
        const uint64_t ordinal = inspection->events[first + line];
        Pen pen = frame_pen(frame, rect, line);
        if (ordinal == inspection->current_event)
            pen_fill(&pen, ROLE_SELECTION, ' ');
        frame_add_hotspot(frame, (Rect){rect.x, pen.y, rect.width, 1}, inspector_go_to_event,
                          ordinal);
        buffer_set(&text, " ");
        add_event_line(inspection, &text, ordinal, rect.width >= OFFSETS_FROM_WIDTH);
        pen_markup(&pen, buffer_text(&text));
    }
    buffer_free(&text);
}

static void draw_both_shares(Frame *frame, Pen pen, const Link *link, Time largest)
{
    const Time change = link->share - link->old_share;
    pen_right(&pen, ROLE_DIM, TIME_WIDTH + 1,
              link->old_share > 0 ? scene_length(frame->scene, link->old_share).text : "–");
    pen_right(&pen, ROLE_TEXT, TIME_WIDTH + 1,
              link->share > 0 ? scene_length(frame->scene, link->share).text : "–");
    pen_right(
        &pen, change > 0 ? ROLE_ERROR : ROLE_DIM, TIME_WIDTH + 2,
        text_short("%s%s", change > 0 ? "+" : "", scene_length(frame->scene, change).text).text);
    pen.x++;
    if (link->share > 0)
        widgets_draw_bar(&pen, frame_cause_style(frame, link->cause, link->entity),
                         pen.right - pen.x - 1, 1.0 * link->share / largest);
}

static void draw_link(Frame *frame, Pen pen, size_t index, int label_width, Time largest)
{
    const Link *link = &inspector_read(frame->scene)->links.items[index];
    const bool selected = index == frame->scene->here->link;
    if (selected)
        pen_fill(&pen, ROLE_SELECTION, ' ');
    frame_add_hotspot(frame, (Rect){pen.x, pen.y, pen.right - pen.x, 1}, inspector_follow_link,
                      index);
    pen_text(&pen, ROLE_ACCENT, selected ? ">" : " ");
    if (link->share == TIME_UNKNOWN) {
        pen_printf(&pen, selected ? ROLE_STRONG : ROLE_DIM, "→ %s", link->label.text);
        return;
    }
    pen_left(&pen, selected ? ROLE_STRONG : ROLE_TEXT, label_width, link->label.text);
    if (inspector_read(frame->scene)->old_process != NULL) {
        draw_both_shares(frame, pen, link, largest);
        return;
    }
    pen_right(&pen, ROLE_TEXT, TIME_WIDTH + 1, scene_length(frame->scene, link->share).text);
    pen.x++;
    widgets_draw_bar(&pen, frame_cause_style(frame, link->cause, link->entity),
                     pen.right - pen.x - 1, 1.0 * link->share / largest);
}

/* Returns how many it had room for. */
static size_t draw_links(Frame *frame, Rect rect)
{
    const Inspection *inspection = inspector_read(frame->scene);
    const bool has_titles = inspection->old_process != NULL && rect.height > 1;
    const size_t height = MAX(rect.height - has_titles, 1);
    const size_t selected = frame->scene->here->link != LINK_NONE ? frame->scene->here->link : 0;
    const size_t top = selected >= height ? selected + 1 - height : 0;
    int label_width = 0;
    Time largest = 1;
    for (size_t i = 0; i < inspection->links.count; i++)
        largest = MAX(largest, inspection->links.items[i].share);
    for (size_t i = 0; i < inspection->links.count; i++)
        if (inspection->links.items[i].share != TIME_UNKNOWN)
            label_width = MAX(label_width, text_width(inspection->links.items[i].label.text));
    label_width =
        MIN(label_width, rect.width -
                             (inspection->old_process != NULL ? 3 * TIME_WIDTH + 2
                                                              : TIME_WIDTH + LEAST_BAR_WIDTH) -
                             3);
    if (has_titles) {
        Pen pen = frame_pen(frame, rect, 0);
        pen.x += 1 + label_width;
        pen_printf(&pen, ROLE_DIM, "%*s%*s%*s", TIME_WIDTH + 1, "old", TIME_WIDTH + 1, "new",
                   TIME_WIDTH + 2, "change");
    }
    for (size_t i = top; i < MIN(inspection->links.count, top + height); i++)
        draw_link(frame, frame_pen(frame, rect, has_titles + i - top), i, label_width, largest);
    return height;
}

static void draw_markup(Frame *frame, Rect rect, int line, const Buffer *markup)
{
    Pen pen = frame_pen(frame, rect, line);
    pen.x++;
    pen_markup(&pen, buffer_text(markup));
}

static Rect below(Rect rect, int lines)
{
    return (Rect){rect.x, rect.y + lines, rect.width, MAX(rect.height - lines, 0)};
}

/*
 * A sentence gets a second line only while that pushes no other off, unless it is the selected one.
 * Returns how many it drew.
 */
static size_t draw_summary(Frame *frame, Rect rect)
{
    const Inspection *inspection = inspector_read(frame->scene);
    const size_t selected = frame->scene->here->link;
    rect = below(rect, frame_draw_wrapped(frame, rect, 0, buffer_text(&inspection->headline)));
    const size_t room = MAX(rect.height, 1);
    const bool needs_two =
        selected < inspection->links.count && room > 1 &&
        pen_markup_width(inspection->links.items[selected].label.text) >= rect.width;
    const size_t slots = room - needs_two;
    const size_t top = selected != LINK_NONE && selected >= slots ? selected + 1 - slots : 0;
    size_t index = top;
    for (; index < inspection->links.count && rect.height > 0; index++) {
        const size_t others = inspection->links.count - index - 1 + (needs_two && index < selected);
        const int later = index == selected
                              ? 0
                              : MIN(others, index == 0 && selected == LINK_NONE ? room / 2 : room);
        const Rect lines = {rect.x, rect.y, rect.width,
                            CLAMP(rect.height - later, 1, MOST_SENTENCE_LINES)};
        Pen pen = frame_pen(frame, lines, 0);
        if (index == selected) {
            pen_fill(&pen, ROLE_SELECTION, ' ');
            pen_text(&pen, ROLE_ACCENT, ">");
        }
        const int taken = frame_draw_wrapped(frame, lines, inspection->lead_width,
                                             inspection->links.items[index].label.text);
        frame_add_hotspot(frame, (Rect){rect.x, rect.y, rect.width, taken}, inspector_follow_link,
                          index);
        rect = below(rect, taken);
    }
    if (rect.height * rect.width >
        pen_markup_width(buffer_text(&inspection->details)) + 2 * TIME_WIDTH)
        frame_draw_wrapped(frame, rect, 0, buffer_text(&inspection->details));
    return index - top;
}

/* On the rule, where it costs no line. */
static void draw_caption(Frame *frame, Rect rule, int x, size_t room)
{
    const Inspection *inspection = inspector_read(frame->scene);
    Pen pen = frame_pen(frame, rule, 0);
    pen.x = x;
    if (inspection->job_line.length > 0) {
        pen_text(&pen, ROLE_DIM, " ");
        pen_markup(&pen, buffer_text(&inspection->job_line));
        pen_text(&pen, ROLE_DIM, " ");
    }
    const ShortText more =
        text_short(" %s: %zu more ", scene_key_for(frame->scene, "next-pane").text,
                   inspection->links.count - room);
    if (inspection->links.count > room && pen.x + text_width(more.text) < pen.right) {
        pen.x = pen.right - text_width(more.text) - 1;
        pen_text(&pen, ROLE_DIM, more.text);
    }
}

void inspector_pane_draw(Frame *frame, Rect pane)
{
    const Inspection *inspection = inspector_read(frame->scene);
    if (pane.height == 0)
        return;
    widgets_draw_rule(frame_pen(frame, pane, 0),
                      frame->scene->here->link != LINK_NONE ? ROLE_ACCENT : ROLE_DIM, "Inspector");
    const int fitting = pane.width - pen_markup_width(buffer_text(&inspection->job_line)) - 3;
    if (inspection->is_summary) {
        draw_caption(frame, pane, 13, draw_summary(frame, below(pane, 1)));
        return;
    }
    const bool has_links = inspection->links.count > 0;
    const int split = has_links ? pane.width / 2 : pane.width;
    /* Where the sentence fits in one half, the causes get the pane's whole height. */
    const bool beside = inspection->comparison.length == 0 &&
                        MAX(pen_markup_width(buffer_text(&inspection->headline)),
                            pen_markup_width(buffer_text(&inspection->details))) < split - 1;
    const Rect text = below((Rect){pane.x, pane.y, beside ? split : pane.width, pane.height}, 1);
    const Rect sentence = {text.x, text.y, text.width, text.height > 3 ? MOST_SENTENCE_LINES : 1};
    const int head =
        1 + MAX(frame_draw_wrapped(frame, sentence, 0, buffer_text(&inspection->headline)), 1);
    draw_markup(frame, text, head - 1, &inspection->details);
    if (inspection->comparison.length > 0 || (inspection->path != NULL && !beside)) {
        /* These parts need the whole width, and tell more than the events nearby. */
        const Rect rest = below(text, head);
        const int said = frame_draw_wrapped(
            frame, (Rect){rest.x, rest.y, rest.width, MIN(rest.height, 1 + (rest.height > 4))}, 0,
            buffer_text(&inspection->comparison));
        draw_caption(frame, pane, MAX(MIN(pane.width / 2 + 1, fitting), 13),
                     draw_links(frame, below(rest, said)));
        return;
    }
    const Rect left = below((Rect){pane.x, text.y, split, text.height}, head);
    draw_markup(frame, left, 0, &inspection->remark);
    draw_events(frame, below(left, inspection->remark.length > 0));
    const Rect right =
        below((Rect){split + 1, text.y, pane.width - split - 1, text.height}, beside ? 0 : head);
    if (has_links) {
        grid_fill(&frame->grid, (Rect){split, right.y, 1, right.height},
                  glyphs_get(frame->grid.glyphs, GLYPH_VERTICAL), frame->theme.styles[ROLE_RULE]);
        draw_links(frame, right);
    }
    draw_caption(frame, pane, MAX(MIN(pane.width / 2 + 1, fitting), 13), right.height);
}

static void add_plain_line(Buffer *out, const char *markup)
{
    if (markup[0] == '\0')
        return;
    pen_strip_markup(markup, out);
    buffer_add_byte(out, '\n');
}

void inspector_pane_write_text(const Inspection *inspection, Buffer *out)
{
    const Buffer *const lines[] = {&inspection->headline, &inspection->details, &inspection->remark,
                                   &inspection->job_line, &inspection->comparison};
    Buffer line = {0};
    for (size_t i = 0; i < (inspection->is_summary ? 1 : COUNT_OF(lines)); i++)
        add_plain_line(out, buffer_text(lines[i]));
    for (size_t i = 0; i < inspection->links.count; i++) {
        const Link *link = &inspection->links.items[i];
        if (inspection->is_summary) {
            add_plain_line(out, link->label.text);
            continue;
        }
        buffer_printf(
            out, "  %s%s%s\n", link->label.text, link->share != TIME_UNKNOWN ? ": " : "",
            link->share != TIME_UNKNOWN
                ? times_format_exact(link->share, trace_unit(inspection->scene->trace)).text
                : "");
    }
    for (size_t i = 0; i < inspection->event_count; i++) {
        buffer_set(&line, "");
        add_event_line(inspection, &line, inspection->events[i], true);
        add_plain_line(out, buffer_text(&line));
    }
    buffer_free(&line);
}
