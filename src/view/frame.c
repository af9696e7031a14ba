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
    frame->hotspots.count = 0;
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

Style frame_process_style(const Frame *frame, const Entity *process)
{
    const Theme *theme = &frame->theme;
    if (theme->palette_size == 0)
        return theme->styles[ROLE_CROWD];
    const uint32_t number = labels_of(&frame->scene->document->labels, process->id).number;
    return (Style){theme->palette[number % theme->palette_size], COLOR_KEEP, 0};
}
