#include "view/timeline/value_bars.h"

#include "ui/plot.h"

enum { TALLEST = 7, CELLS_PER_VALUE = 6, LEAST_FULL_LEVEL = 4 };

static void draw_values(const Chart *chart, Pen pen, const ValueCell *cells, const Cell *reads,
                        int columns)
{
    const int left = pen.x;
    int read = 0;
    for (int column = 0; column < columns; column++)
        read += reads[column].changes > 0;
    for (int column = 0; column < columns; column++) {
        pen.x = left + column;
        if (cells[column].writes > 0)
            pen_glyph(&pen, ROLE_SIGNAL, GLYPH_THUMB);
        else if (reads[column].changes > 0 && read * CELLS_PER_VALUE <= columns)
            pen_glyph(&pen, ROLE_INSTANT, GLYPH_NOTICE);
        else if (cells[column].has_value)
            pen_glyph(&pen, ROLE_SIGNAL, GLYPH_HORIZONTAL);
    }
    for (int column = 0, end = 1; column < columns; column = end++) {
        while (end < columns && cells[end].writes == 0 &&
               cells[end].has_value == cells[column].has_value)
            end++;
        ShortText scratch;
        const char *value =
            symbols_note(trace_symbols(chart->scene->trace), cells[column].last, &scratch);
        pen.x = left + column + (cells[column].writes > 0);
        /* A number with digits missing would be another number. */
        if (cells[column].has_value &&
            (pen.x + text_width(value) <= left + end || !isfinite(cells[column].range.low)))
            grid_text(pen.grid, pen.x, pen.y, left + end, span_of(value),
                      pen_style(&pen, ROLE_TEXT));
    }
}

/* Of a cell's least and greatest, shows the further from the cell before, so that spikes stay. */
static void draw_plot(Pen pen, const ValueCell *cells, int columns)
{
    ValueRange all = VALUE_RANGE_EMPTY;
    for (int column = 0; column < columns; column++)
        value_ranges_widen(&all, cells[column].range);
    double before = all.low;
    for (int column = 0; column < columns; column++, pen.x++) {
        const ValueRange range = cells[column].range;
        if (range.low > range.high) {
            if (cells[column].has_value)
                grid_put(pen.grid, pen.x, pen.y,
                         glyphs_get(pen.grid->glyphs,
                                    cells[column].writes > 0 ? GLYPH_THUMB : GLYPH_HORIZONTAL),
                         pen_style(&pen, ROLE_SIGNAL));
            continue;
        }
        const double value = range.high - before >= before - range.low ? range.high : range.low;
        const double height = all.high / 2 - all.low / 2;
        const double share = height > 0 ? (value / 2 - all.low / 2) / height : 0.5;
        grid_put(pen.grid, pen.x, pen.y, glyphs_share(pen.grid->glyphs, share, TALLEST),
                 pen_style(&pen, ROLE_SIGNAL));
        before = range.low / 2 + range.high / 2;
    }
}

void value_bars_draw(const Chart *chart, const Entity *signal, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    ValueCell *cells = chart->values;
    const Pen pen = {&chart->frame->grid, &chart->frame->theme, chart->layout->bars.x, y,
                     chart->frame->grid.width};
    const uint64_t columns = axis->columns;
    uint64_t writes = 0;
    cells_summarize_values(chart->scene->trace, signal, axis, cells);
    for (int column = 0; column < axis->columns; column++)
        writes += cells[column].writes;
    if (writes * CELLS_PER_VALUE > columns) {
        draw_plot(pen, cells, axis->columns);
        return;
    }
    chart_summarize(chart, entity_track(signal, TRACK_INSTANTS), axis, chart->instants, NULL);
    draw_values(chart, pen, cells, chart->instants, axis->columns);
}

/* Each cell has its highest level, from zero up, so that no brief item is lost. */
void value_bars_draw_level(const Chart *chart, const Entity *queue, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    const ValueCell *cells = chart->values;
    Pen pen = {&chart->frame->grid, &chart->frame->theme, 0, y, chart->frame->grid.width};
    double highest = 0;
    int peak = 0;
    cells_summarize_values(chart->scene->trace, queue, axis, chart->values);
    for (int column = 0; column < axis->columns; column++) {
        peak = cells[column].range.high > highest ? column : peak;
        highest = MAX(highest, cells[column].range.high);
    }
    for (int column = 0; column < axis->columns; column++) {
        pen.x = chart->layout->bars.x + column;
        if (cells[column].range.high > 0)
            grid_put(pen.grid, pen.x, y,
                     glyphs_share(pen.grid->glyphs,
                                  cells[column].range.high / MAX(highest, LEAST_FULL_LEVEL),
                                  TALLEST),
                     pen_style(&pen, ROLE_HELD));
        else if (cells[column].writes > 0)
            pen_glyph(&pen, ROLE_HELD, GLYPH_READ);
    }
    if (highest < 2)
        return;
    /* The row has no axis, so its peak is written beside it. */
    const ShortText label = text_short("%.0f", highest);
    const int width = text_width(label.text);
    pen.x = chart->layout->bars.x + (peak >= width ? peak - width : peak + 1);
    pen_text(&pen, ROLE_TEXT, label.text);
}

static void label_value(const Chart *chart, Rect labels, int line, double value)
{
    Pen pen = frame_pen(chart->frame, labels, line);
    pen_right(&pen, ROLE_DIM, labels.width - 1, text_short("%.10g", value).text);
}

void value_bars_draw_tall(const Chart *chart, const PlacedRow *placed)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    const Plot plot = {&chart->frame->grid, &chart->frame->theme,
                       layout_below_first(chart->layout->bars, placed)};
    const Rect labels = layout_below_first(chart->layout->labels, placed);
    ValueRange all = VALUE_RANGE_EMPTY;
    cells_summarize_values(chart->scene->trace, placed->row.entity, axis, chart->values);
    for (int column = 0; column < axis->columns; column++)
        value_ranges_widen(&all, chart->values[column].range);
    if (all.low > all.high) {
        Pen pen = frame_pen(chart->frame, plot.area, plot.area.height / 2);
        pen_text(&pen, ROLE_DIM, " no value in this window is a number");
        return;
    }
    /* Halves, since the difference of two doubles may not fit one. */
    const double height = all.high / 2 - all.low / 2;
    for (int column = 0; column < axis->columns; column++) {
        const ValueRange range = chart->values[column].range;
        const double last =
            note_value(&trace_symbols(chart->scene->trace)->notes, chart->values[column].last);
        const double values[] = {
            range.low, last >= range.low && last <= range.high ? last : range.low, range.high};
        double shares[COUNT_OF(values)];
        for (size_t i = 0; i < COUNT_OF(values); i++)
            shares[i] = height > 0 ? (values[i] / 2 - all.low / 2) / height : 0.5;
        if (range.low <= range.high)
            plot_draw_range(&plot, column, shares[0], shares[1], shares[2],
                            chart->frame->theme.styles[ROLE_SIGNAL]);
    }
    label_value(chart, labels, height > 0 ? 0 : (labels.height - 1) / 2, all.high);
    if (height > 0)
        label_value(chart, labels, labels.height - 1, all.low);
}
