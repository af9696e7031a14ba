#include "view/timeline/span_marks.h"

static void put(const Chart *chart, int column, int y, uint32_t character, Style style)
{
    if (column >= 0 && column < chart->layout->bars.width)
        grid_put(&chart->frame->grid, chart->layout->bars.x + column, y, character, style);
}

static bool shows(const Chart *chart, int column, int y, uint32_t character)
{
    const GridCell *cell = grid_at(&chart->frame->grid, chart->layout->bars.x + column, y);
    return cell != NULL && cell->character == character;
}

/* The ruler's other marks stay. */
static void draw_on_ruler(const Chart *chart, int first, int last, int y)
{
    const GlyphSet glyphs = chart->frame->grid.glyphs;
    for (int column = MAX(first, 0); column <= MIN(last, chart->layout->bars.width - 1); column++) {
        const bool is_tick = shows(chart, column, y, glyphs_get(glyphs, GLYPH_TICK));
        const Glyph glyph = column == first  ? GLYPH_SPAN_START
                            : column == last ? GLYPH_SPAN_END
                            : is_tick        ? GLYPH_TICK
                                             : GLYPH_HORIZONTAL;
        if (is_tick || shows(chart, column, y, glyphs_get(glyphs, GLYPH_HORIZONTAL)))
            put(chart, column, y, glyphs_get(glyphs, glyph),
                chart->frame->theme.styles[ROLE_ACCENT]);
    }
}

static void draw_limit(const Chart *chart, int ruler_y)
{
    const Inspection *inspection = chart->inspection;
    const Rect bars = chart->layout->bars;
    const int column = axis_column(&chart->scene->here->viewport.axis,
                                   times_add(inspection->bracket.from, inspection->limit));
    const Role role = times_length(inspection->bracket) > inspection->limit ? ROLE_ERROR : ROLE_DIM;
    const uint32_t line = glyphs_get(chart->frame->grid.glyphs, GLYPH_LIMIT);
    const PlacedRow *own =
        inspection->chain == SIZE_MAX ? layout_row_of(chart->layout, inspection->bracketed) : NULL;
    if (column < 0)
        return;
    for (int y = bars.y; y < bars.y + bars.height; y++) {
        const GridCell *cell = grid_at(&chart->frame->grid, bars.x + column, y);
        const PlacedRow *placed = layout_row_at(chart->layout, y - bars.y);
        const bool is_bar =
            placed != NULL && placed->row.entity != NULL && placed->row.entity->kind == KIND_CORE;
        if (cell != NULL && placed != NULL &&
            ((cell->character == ' ' && !is_bar) || (placed == own && y == bars.y + own->line)))
            put(chart, column, y, line, chart->frame->theme.styles[role]);
    }
    const ShortText label = text_short(" %s %s%s ",
                                       inspection->chain != SIZE_MAX   ? "limit"
                                       : inspection->limit_is_deadline ? "deadline"
                                                                       : "period",
                                       scene_length(chart->scene, inspection->limit).text,
                                       column >= bars.width ? " →" : "");
    const int width = text_width(label.text);
    Pen pen = frame_pen(chart->frame, (Rect){bars.x, ruler_y, bars.width, ruler_y >= 0}, 0);
    put(chart, column, ruler_y, line, chart->frame->theme.styles[role]);
    pen.x +=
        MAX(column + 1 + width <= bars.width ? column + 1 : MIN(column, bars.width) - width, 0);
    pen_text(&pen, role, label.text);
}

void span_marks_draw(const Chart *chart)
{
    const Inspection *inspection = chart->inspection;
    const Axis *axis = &chart->scene->here->viewport.axis;
    const Rect ruler = chart->layout->ruler;
    const PlacedRow *placed = layout_row_of(chart->layout, inspection->bracketed);
    if (inspection->bracketed == NULL)
        return;
    const int first = axis_column(axis, inspection->bracket.from);
    const int last =
        axis_column(axis, MAX(times_add(inspection->bracket.to, -1), inspection->bracket.from));
    const int ruler_y = ruler.height > 0 ? ruler.y + 1 : -1;
    draw_on_ruler(chart, first, last, ruler_y);
    if (inspection->limit != TIME_UNKNOWN)
        draw_limit(chart, ruler_y);
    if (placed == NULL || inspection->chain != SIZE_MAX)
        return;
    Style style = chart->frame->theme.styles[ROLE_STRONG];
    if (inspection->bracketed->kind == KIND_CORE)
        style.background = chart->frame->theme.styles[ROLE_TEXT].background;
    put(chart, first - 1, chart->layout->bars.y + placed->line, '[', style);
    put(chart, last + 1, chart->layout->bars.y + placed->line, ']', style);
}
