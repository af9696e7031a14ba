#include "ui/plot.h"

static bool has_half_cells(const Plot *plot)
{
    return plot->theme->can_tint && plot->grid->glyphs != GLYPHS_ASCII;
}

/* The line counts from the foot. */
static void put(const Plot *plot, int column, int line, uint32_t character, Style style)
{
    grid_put(plot->grid, plot->area.x + column, plot->area.y + plot->area.height - 1 - line,
             character, style);
}

static int step_of(double share, int steps)
{
    return CLAMP(share * steps, 0, steps - 1);
}

static uint32_t part_of_cell(GlyphSet glyphs, double share)
{
    return glyphs_share(glyphs, share > 1 - 0.5 / GLYPH_HEIGHTS ? 1 : share, GLYPH_HEIGHTS);
}

void plot_draw_bar(const Plot *plot, int column, double share, Style style)
{
    const double lines = MIN(share, 1) * plot->area.height;
    for (int line = 0;
         line < plot->area.height && (line == 0 || line + 0.5 / GLYPH_HEIGHTS < lines); line++)
        put(plot, column, line, part_of_cell(plot->grid->glyphs, lines - line), style);
}

void plot_draw_range(const Plot *plot, int column, double low, double mark, double high,
                     Style style)
{
    const int parts = has_half_cells(plot) ? 2 : 1;
    const int steps = plot->area.height * parts;
    const int first = step_of(low, steps);
    const int marked = step_of(mark, steps);
    const int last = step_of(high, steps);
    const Style band = plot->theme->styles[ROLE_OVERVIEW];
    for (int line = first / parts; line <= last / parts; line++) {
        const bool has_mark = marked / parts == line;
        const bool is_whole = first <= 2 * line && last > 2 * line;
        Style own = has_mark ? style : band;
        uint32_t character =
            glyphs_get(plot->grid->glyphs, has_mark ? GLYPH_POINT : GLYPH_VERTICAL);
        if (parts == 2 && has_mark) {
            character = marked % 2 == 1 ? U'▀' : U'▄';
            own.background = is_whole ? band.foreground : own.background;
        } else if (parts == 2) {
            character = is_whole ? U'█' : first > 2 * line ? U'▀' : U'▄';
        }
        put(plot, column, line, character, own);
    }
}

void plot_recolor_top(const Plot *plot, int column, double high, Style style)
{
    GridCell *cell =
        grid_at(plot->grid, plot->area.x + column,
                plot->area.y + plot->area.height - 1 - step_of(high, plot->area.height));
    if (cell != NULL)
        cell->style = (Style){style.foreground, cell->style.background, style.attributes};
}

int plot_draw_level(const Plot *plot, double share, Style style)
{
    const int line = plot->area.height - 1 - step_of(share, plot->area.height);
    for (int column = 0; column < plot->area.width; column++) {
        const GridCell *cell = grid_at(plot->grid, plot->area.x + column, plot->area.y + line);
        if (cell != NULL && cell->character == ' ')
            grid_put(plot->grid, plot->area.x + column, plot->area.y + line,
                     glyphs_get(plot->grid->glyphs, GLYPH_LEVEL), style);
    }
    return line;
}

/* The layer that has the most of a part of the column; `count` if none has any. */
static size_t main_layer(const PlotLayer *layers, size_t count, double from, double to)
{
    size_t main = count;
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        const double part = MIN(layers[i].top, to) - MAX(i > 0 ? layers[i - 1].top : 0, from);
        main = part > most ? i : main;
        most = MAX(most, part);
    }
    return main;
}

void plot_draw_stack(const Plot *plot, int column, const PlotLayer *layers, size_t count)
{
    const GlyphSet glyphs = plot->grid->glyphs;
    const double unit = 1.0 / plot->area.height;
    for (int line = 0; line < plot->area.height; line++) {
        const double foot = line * unit;
        const size_t main = main_layer(layers, count, foot, foot + unit);
        if (main == count)
            return;
        const double filled = (layers[count - 1].top - foot) / unit;
        const size_t lower = main_layer(layers, count, foot, foot + unit / 2);
        const size_t upper = main_layer(layers, count, foot + unit / 2, foot + unit);
        Style style = layers[main].style;
        uint32_t character = part_of_cell(glyphs, filled);
        if (plot->theme->palette_size == 0 && filled > 0.5) {
            character = glyphs_shade(glyphs, layers[main].shade);
        } else if (filled > 1 - 0.5 / GLYPH_HEIGHTS && lower != upper && upper < count &&
                   glyphs == GLYPHS_FULL) {
            /* A cell has two colours, so it shows one border between layers. */
            style = (Style){layers[lower].style.foreground, layers[upper].style.foreground, 0};
            character = part_of_cell(
                glyphs, CLAMP((layers[lower].top - foot) / unit, 1.0 / GLYPH_HEIGHTS, 0.9));
        }
        put(plot, column, line, character, style);
    }
}
