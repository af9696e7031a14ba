#include "ui/widgets.h"

void widgets_draw_bar(Pen *pen, Style style, int width, double share)
{
    const int eighths = share > 0 ? MAX(share * width * GLYPH_HEIGHTS + 0.5, 1) : 0;
    for (int i = 0; i < width && pen->x < pen->right; i++)
        grid_put(
            pen->grid, pen->x++, pen->y,
            glyphs_width(pen->grid->glyphs, CLAMP(eighths - i * GLYPH_HEIGHTS, 0, GLYPH_HEIGHTS)),
            style);
}

void widgets_draw_gauge(Pen *pen, int width, double fraction)
{
    pen_text(pen, ROLE_DIM, "[");
    widgets_draw_bar(pen, pen_style(pen, ROLE_ACCENT), width, fraction);
    pen_text(pen, ROLE_DIM, "]");
    pen_printf(pen, ROLE_TEXT, " %2.0f%%", MIN(100 * fraction, 99));
}

void widgets_draw_rule(Pen pen, Role role, const char *title)
{
    pen_fill(&pen, ROLE_RULE, glyphs_get(pen.grid->glyphs, GLYPH_HORIZONTAL));
    pen.x++;
    pen_printf(&pen, role, " %s ", title);
}

void widgets_move_in_list(size_t *selected, size_t *top, size_t count, int height, int64_t lines)
{
    const int64_t last = MAX(count, 1) - 1;
    const int64_t from = *selected;
    const int64_t line = CLAMP(from + lines, 0, last);
    const int64_t first = *top;
    *selected = line;
    *top = MAX(MIN(CLAMP(first, line - MAX(height, 1) + 1, line), last + 1 - height), 0);
}
