#include "view/frame.h"

void frame_free(Frame *frame)
{
    grid_free(&frame->grid);
    VECTOR_FREE(&frame->hotspots);
}

void frame_apply_settings(Frame *frame)
{
    const ColorDepth depth = scene_option(frame->scene, OPTION_COLORS);
    const GlyphSet glyphs = scene_option(frame->scene, OPTION_GLYPHS);
    frame->theme = theme_reduce(&frame->scene->settings->theme,
                                depth != DEPTH_AUTO ? depth : frame->usual_depth);
    frame->grid.glyphs = glyphs != GLYPHS_AUTO ? glyphs : frame->usual_glyphs;
}

void frame_clear(Frame *frame)
{
    frame->hotspots.count = frame->legend = 0;
    grid_clear(&frame->grid, frame->theme.styles[ROLE_TEXT]);
}

Pen frame_pen(Frame *frame, Rect rect, int line)
{
    return (Pen){&frame->grid, &frame->theme, rect.x, line < rect.height ? rect.y + line : -1,
                 rect.x + rect.width};
}

Pen frame_pen_from_bottom(Frame *frame, int line)
{
    const Grid *grid = &frame->grid;
    return frame_pen(frame, (Rect){0, grid->height - line, grid->width, grid->height > line}, 0);
}

void frame_add_hotspot(Frame *frame, Rect rect, ActionRun *run, int64_t variant)
{
    VECTOR_PUSH(&frame->hotspots, (Hotspot){rect, run, variant});
}

void frame_draw_list_line(Frame *frame, Pen pen, size_t index, size_t selected)
{
    frame_add_hotspot(frame, (Rect){pen.x, pen.y, pen.right - pen.x, 1}, NULL, index - selected);
    if (index != selected)
        return;
    pen_fill(&pen, ROLE_SELECTION, ' ');
    if (frame->is_plain_text)
        pen_text(&pen, ROLE_TEXT, ">");
}

static Style from_palette(const Theme *theme, uint32_t number)
{
    return theme->palette_size > 0
               ? (Style){theme->palette[number % theme->palette_size], COLOR_KEEP, 0}
               : theme->styles[ROLE_CROWD];
}

Style frame_process_style(const Frame *frame, const Entity *process)
{
    return from_palette(&frame->theme,
                        labels_of(&frame->scene->document->labels, process->id).number);
}

Style frame_family_style(const Frame *frame, uint32_t family)
{
    return from_palette(&frame->theme, family - 1);
}

Style frame_running_style(const Frame *frame, const Entity *process)
{
    const Theme *theme = &frame->theme;
    return process->idle ? theme->styles[ROLE_OFF]
           : theme->runs_in_own_color && theme->palette_size > 0
               ? frame_process_style(frame, process)
               : theme->styles[ROLE_RUNNING];
}

Style frame_cause_style(const Frame *frame, Cause cause, const Entity *entity)
{
    if (cause == CAUSE_ITSELF || cause == CAUSE_PROCESS)
        return (cause == CAUSE_ITSELF ? frame_running_style : frame_process_style)(frame, entity);
    return frame->theme.styles[cause == CAUSE_POLLING   ? ROLE_POLLING
                               : cause == CAUSE_WAITING ? ROLE_WAITING
                                                        : ROLE_DIM];
}

/* Between words, since "17…" would be read for 179 ms; but a long name is better cut than gone. */
static void draw_last_line(Pen *pen, const Buffer *markup)
{
    enum { LONGEST_FIGURE = 20 };
    const int room = pen->right - pen->x;
    Buffer rest = {0};
    Buffer line = {0};
    buffer_add(&rest, buffer_span(markup));
    pen_wrap_markup(&rest, MAX(room - 1, 1), &line);
    buffer_add_string(&line, PLAIN "…");
    const bool is_cut = pen_markup_width(buffer_text(markup)) > room &&
                        pen_markup_width(buffer_text(&line)) + LONGEST_FIGURE > room;
    pen_markup(pen, buffer_text(is_cut ? &line : markup));
    buffer_free(&rest);
    buffer_free(&line);
}

int frame_draw_wrapped(Frame *frame, Rect rect, int indent, const char *markup)
{
    Buffer rest = {0};
    Buffer line = {0};
    int count = 0;
    for (buffer_set(&rest, markup); rest.length > 0 && count < rect.height; count++) {
        Pen pen = frame_pen(frame, rect, count);
        pen.x += 1 + (count > 0 ? indent : 0);
        if (count + 1 == rect.height) {
            draw_last_line(&pen, &rest);
        } else {
            pen_wrap_markup(&rest, MAX(pen.right - pen.x - 1, 1), &line);
            pen_markup(&pen, buffer_text(&line));
        }
    }
    buffer_free(&rest);
    buffer_free(&line);
    return count;
}
