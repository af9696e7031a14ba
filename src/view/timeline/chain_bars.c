#include "view/timeline/chain_bars.h"

#include <limits.h>

enum { TALLEST = 6 };

static GridCell *cell_at(const Chart *chart, int column, int y)
{
    return column >= 0 && column < chart->layout->bars.width
               ? grid_at(&chart->frame->grid, chart->layout->bars.x + column, y)
               : NULL;
}

static void put(const Chart *chart, int column, int y, Glyph glyph, Style style)
{
    if (cell_at(chart, column, y) != NULL)
        grid_put(&chart->frame->grid, chart->layout->bars.x + column, y,
                 glyphs_get(chart->frame->grid.glyphs, glyph), style);
}

/* Beyond the chart, the column just outside of it. */
static int column_of(const Chart *chart, Time time)
{
    return CLAMP(axis_column(&chart->scene->here->viewport.axis, time), -1,
                 chart->layout->bars.width);
}

static int last_column_of(const Chart *chart, TimeRange range)
{
    return column_of(chart, MAX(times_add(range.to, -1), range.from));
}

static Style style_of(const Chart *chart, const PathPart *part)
{
    return part->process != NULL ? frame_running_style(chart->frame, part->process)
                                 : chart->frame->theme.styles[ROLE_SIGNAL];
}

/* Runs come last, so that a short one is not lost in a gap's cell. */
static void draw_parts(const Chart *chart, const PathParts *parts, int y)
{
    for (size_t i = 0; i < 2 * parts->count; i++) {
        const bool is_first_pass = i < parts->count;
        const PathPart *part = &parts->items[is_first_pass ? i : i - parts->count];
        if (part->is_gap != is_first_pass)
            continue;
        for (int column = column_of(chart, part->range.from);
             column <= last_column_of(chart, part->range); column++)
            put(chart, column, y, part->is_gap ? GLYPH_HORIZONTAL : GLYPH_RUNNING,
                part->is_gap ? chart->frame->theme.styles[ROLE_ACCENT] : style_of(chart, part));
    }
}

static void draw_reactions(const Chart *chart, const ChainFigures *chain, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    const Style *styles = chart->frame->theme.styles;
    const Time limit =
        assessment_limit(chart->scene->document->assessment, chain, NULL, METRIC_REACTION);
    size_t first = chain_figures_count_before(chain, axis->origin);
    for (int column = 0; column < axis->columns; column++) {
        const size_t end = chain_figures_count_before(chain, axis_start(axis, column + 1));
        const TimeRange latest =
            end > 0 ? chain->reactions.items[end - 1] : (TimeRange){TIME_MIN, TIME_MIN};
        const Time length =
            first < end ? chain_figures_longest(chain, first, end) : times_length(latest);
        const Style style =
            styles[limit != TIME_UNKNOWN && length > limit ? ROLE_ERROR : ROLE_SIGNAL];
        if (first < end)
            grid_put(
                &chart->frame->grid, chart->layout->bars.x + column, y,
                glyphs_share(chart->frame->grid.glyphs,
                             1.0 * length / MAX(chain_figures_worst(chain, METRIC_REACTION), 1),
                             TALLEST),
                style);
        else if (latest.to > axis_start(axis, column))
            put(chart, column, y,
                column == last_column_of(chart, latest) ? GLYPH_SPAN_END : GLYPH_HORIZONTAL, style);
        first = end;
    }
}

void chain_bars_draw(const Chart *chart, size_t index, int y)
{
    const ChainFigures *chain = document_chain(chart->scene->document, index);
    Pen pen = frame_pen(chart->frame, chart->layout->bars, y - chart->layout->bars.y);
    if (chart->inspection->path != NULL && chart->inspection->chain == index)
        draw_parts(chart, chart->inspection->path, y);
    else if (chain != NULL && chain->reactions.count > 0)
        draw_reactions(chart, chain, y);
    else if (chain != NULL && chain->chain.count > 0)
        pen_printf(&pen, ROLE_DIM, " no path ends within the %s",
                   document_names(chart->scene->document)->noun);
    else
        pen_text(&pen, ROLE_DIM, chain == NULL ? " not measured yet" : " cannot be measured");
}

static void dim_others(const Chart *chart, int first, int last, int y)
{
    for (int column = 0; column < chart->layout->bars.width; column++) {
        GridCell *cell = cell_at(chart, column, y);
        if (cell != NULL && (column < first || column > last))
            cell->style.foreground = chart->frame->theme.styles[ROLE_OFF].foreground;
    }
}

/* From below the end of the member before. The member's other jobs stay, since one of them may just
 * have missed the data. */
static void draw_link(const Chart *chart, int from, int to, int y)
{
    for (int column = from; column < to; column++) {
        const GridCell *cell = cell_at(chart, column, y);
        if (cell != NULL && (cell->character == ' ' || column == from || column + 1 == to))
            put(chart, column, y,
                column == from     ? GLYPH_CORNER
                : column + 1 == to ? GLYPH_ARROW
                                   : GLYPH_HORIZONTAL,
                chart->frame->theme.styles[ROLE_ACCENT]);
    }
}

static void mark_run(const Chart *chart, const PathPart *run, int link_from, int y)
{
    const int first = column_of(chart, run->range.from);
    const int last = last_column_of(chart, run->range);
    dim_others(chart, first, last, y);
    for (int column = first; column <= last; column++) {
        GridCell *cell = cell_at(chart, column, y);
        if (cell != NULL && (first == last || cell->character == ' '))
            put(chart, column, y, GLYPH_RUNNING, style_of(chart, run));
        else if (cell != NULL && run->member->kind == KIND_RUNNABLE)
            cell->style.foreground = style_of(chart, run).foreground;
    }
    if (link_from != INT_MIN)
        draw_link(chart, MIN(link_from, first - 1), first, y);
    else
        put(chart, first - 1, y, GLYPH_SPAN_START, chart->frame->theme.styles[ROLE_ACCENT]);
}

void chain_bars_mark_path(const Chart *chart)
{
    const PathParts *parts = chart->inspection->path;
    const Rows *rows = chart->scene->rows;
    size_t index = 0;
    if (parts == NULL)
        return;
    while (index < rows->list.count && !(rows->list.items[index].is_chain &&
                                         rows->list.items[index].chain == chart->inspection->chain))
        index++;
    int link_from = parts->count > 0 && parts->items[0].is_gap
                        ? column_of(chart, parts->items[0].range.from)
                        : INT_MIN;
    for (size_t i = 0; i < parts->count; i++) {
        const PathPart *run = &parts->items[i];
        if (run->is_gap)
            continue;
        index++;
        for (size_t line = 0; line < chart->layout->rows.count; line++) {
            const PlacedRow *placed = &chart->layout->rows.items[line];
            if (placed->index == index && placed->row.group == GROUP_CHAINS &&
                placed->row.entity == run->member)
                mark_run(chart, run, link_from, chart->layout->bars.y + placed->line);
        }
        link_from = last_column_of(chart, run->range);
    }
}
