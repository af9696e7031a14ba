#include "view/timeline/core_bars.h"

#include "view/timeline/core_shares.h"

enum { TALLEST = 7, MIXED_ONE_IN = 5 };

/* A cell that is this busy belongs to a solid bar, so the scheduler's tiny gaps don't fray it. */
static const double SOLID_SHARE = 0.7;
/* And so does the cell in which a bar begins or ends, from this share on. */
static const double EDGE_SHARE = 0.5;

typedef struct {
    const Chart *chart;
    const Entity *core;
    const Cell *cells;
    const CellOccupants *occupants;
    int columns, x, y;
    bool is_dense; /* most cells are crowded, and the few bars would only be confetti among them */
    bool is_mixed; /* so many cells hide someone that a sliver for each would be a fence */
} CoreRow;

static double share_of(const CoreRow *row, int column)
{
    const Cell *cell = &row->cells[column];
    return cell->span > 0 ? 1.0 * cells_load(row->core, cell) / cell->span : 0;
}

/* Someone who ran in this cell and shows in neither neighbour would otherwise vanish. */
static EntityId hidden_in(const CoreRow *row, int column)
{
    const EntityId minor = row->occupants[column].minor;
    const bool shown = (column > 0 && row->occupants[column - 1].main == minor) ||
                       (column + 1 < row->columns && row->occupants[column + 1].main == minor);
    return shown ? ENTITY_NONE : minor;
}

/* The process whose solid bar covers the column, or ENTITY_NONE. */
static EntityId bar_at(const CoreRow *row, int column)
{
    if (column < 0 || column >= row->columns || (row->is_dense && row->cells[column].changes > 0) ||
        row->cells[column].changes > CELLS_MOST_OCCUPANT_CHANGES ||
        row->cells[column].time[STATE_OVERLAP] > 0 ||
        (row->is_mixed && hidden_in(row, column) != ENTITY_NONE) ||
        share_of(row, column) < (row->cells[column].changes == 1 ? EDGE_SHARE : SOLID_SHARE))
        return ENTITY_NONE;
    return row->occupants[column].main;
}

static void draw_partial(const CoreRow *row, int column)
{
    const Chart *chart = row->chart;
    const Cell *cell = &row->cells[column];
    const Entity *main = trace_entity(chart->scene->trace, row->occupants[column].main);
    const GlyphSet glyphs = chart->frame->grid.glyphs;
    const Style *styles = chart->frame->theme.styles;
    const Occupancy *dense = cell->changes > CORE_SHARES_DENSE_CHANGES
                                 ? core_shares_at(chart->scene, row->core, column)
                                 : NULL;
    const Style style = dense != NULL && dense->family != 0
                            ? frame_family_style(chart->frame, dense->family)
                        : main != NULL && !main->idle ? frame_process_style(chart->frame, main)
                                                      : styles[ROLE_CROWD];
    const int x = row->x + column;
    const bool is_edge =
        cell->changes == 1 && main != NULL && cell->time[STATE_OVERLAP] == 0 &&
        (bar_at(row, column - 1) == main->id || bar_at(row, column + 1) == main->id);
    if (is_edge)
        return;
    if (cell->time[STATE_OVERLAP] > 0)
        grid_put(&chart->frame->grid, x, row->y, glyphs_get(glyphs, GLYPH_OVERLAP),
                 styles[ROLE_WARNING]);
    else if (share_of(row, column) > 0)
        grid_put(&chart->frame->grid, x, row->y,
                 glyphs_share(glyphs, share_of(row, column), TALLEST), style);
    else if (cell->blip && (main == NULL || !main->idle))
        grid_put(&chart->frame->grid, x, row->y, glyphs_get(glyphs, GLYPH_SLIVER), style);
    else if (cell->time[STATE_IDLE] > 0)
        grid_put(&chart->frame->grid, x, row->y, glyphs_get(glyphs, GLYPH_OFF), styles[ROLE_OFF]);
}

static void draw_label(const CoreRow *row, EntityId process, int from, int to, Style style)
{
    /* In the longest stretch that no sliver interrupts. */
    int best = from;
    int best_width = 0;
    for (int start = from, column = from; column <= to; column++) {
        if (column < to && hidden_in(row, column) == ENTITY_NONE)
            continue;
        if (column - start > best_width) {
            best = start;
            best_width = column - start;
        }
        start = column + 1;
    }
    const ShortText label =
        labels_shorten(&row->chart->scene->document->labels, process, best_width);
    grid_text(&row->chart->frame->grid, row->x + best, row->y, row->x + best + best_width,
              span_of(label.text), style);
}

static void draw_bar(const CoreRow *row, EntityId process, int from, int to)
{
    const Chart *chart = row->chart;
    const GlyphSet glyphs = chart->frame->grid.glyphs;
    const bool colored = chart->frame->theme.palette_size > 0;
    const Style own = frame_process_style(chart->frame, trace_entity(chart->scene->trace, process));
    const Style label = chart_name_style(chart, own);
    const EntityId before = bar_at(row, from - 1);
    /* Where colour can't tell two bars apart, an edge does. */
    const bool edged =
        before != ENTITY_NONE &&
        frame_process_style(chart->frame, trace_entity(chart->scene->trace, before)).foreground ==
            own.foreground;
    for (int column = from; column < to; column++) {
        const Entity *hidden = trace_entity(chart->scene->trace, hidden_in(row, column));
        Style style = label;
        uint32_t character = ' ';
        if (hidden != NULL || (edged && column == from)) {
            character = glyphs_get(glyphs, GLYPH_SLIVER);
        } else if (!colored) {
            character = glyphs_get(glyphs, GLYPH_SOLID);
            style = own;
        }
        grid_put(&chart->frame->grid, row->x + column, row->y, character, style);
    }
    draw_label(row, process, from + edged, to, label);
}

static bool is_dense(const Cell *cells, int columns)
{
    int balance = 0;
    for (int column = 0; column < columns; column++)
        balance += cells[column].changes > CORE_SHARES_DENSE_CHANGES ? 1
                   : cells[column].changes > 0                       ? -1
                                                                     : 0;
    return balance > 0;
}

/* Returns whether a cell is left that is too crowded to tell who ran. */
static bool name_crowded_cells(const Chart *chart, const Entity *core, int columns)
{
    bool has_crowd = false;
    for (int column = 0; column < columns; column++) {
        if (chart->cells[column].changes <= CELLS_MOST_OCCUPANT_CHANGES)
            continue;
        const Occupancy *known = core_shares_at(chart->scene, core, column);
        chart->occupants[column].main = known != NULL ? known->processes[0] : ENTITY_NONE;
        has_crowd |= known == NULL;
    }
    return has_crowd;
}

bool core_bars_draw(const Chart *chart, const Entity *core, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    chart_summarize(chart, entity_track(core, TRACK_STATES), axis, chart->cells, chart->occupants);
    const bool has_crowd = name_crowded_cells(chart, core, axis->columns);
    CoreRow row = {chart,
                   core,
                   chart->cells,
                   chart->occupants,
                   axis->columns,
                   chart->layout->bars.x,
                   y,
                   is_dense(chart->cells, axis->columns),
                   false};
    int hiding = 0;
    for (int column = 0; column < row.columns; column++)
        hiding += hidden_in(&row, column) != ENTITY_NONE;
    row.is_mixed = hiding * MIXED_ONE_IN > row.columns;
    for (int column = 0, end = 1; column < row.columns; column = end++) {
        const EntityId process = bar_at(&row, column);
        while (process != ENTITY_NONE && bar_at(&row, end) == process)
            end++;
        if (process != ENTITY_NONE)
            draw_bar(&row, process, column, end);
        else
            draw_partial(&row, column);
    }
    return has_crowd;
}
