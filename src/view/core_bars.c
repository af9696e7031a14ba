/* A core's row: who ran, in that task's colour and with its name. */
#include "view/drawing.h"

enum { TALLEST = 7, DENSE_CHANGES = 6, MIXED_ONE_IN = 5 };

/* A cell that is this busy belongs to a solid bar, so the scheduler's tiny gaps don't fray it. */
static const double SOLID_SHARE = 0.7;
/* And so does the cell in which a bar begins or ends, from this share on. */
static const double EDGE_SHARE = 0.5;

typedef struct {
    Viewer *viewer;
    const Entity *core;
    const Cell *cells;
    const CellOccupants *occupants;
    int columns, x, y;
    bool is_mixed; /* so many cells hide someone that a sliver for each would be a fence */
} CoreRow;

Style core_bars_style(const Viewer *viewer, const Entity *process)
{
    const Theme *theme = &viewer->theme;
    if (theme->palette_size == 0)
        return theme->styles[ROLE_CROWD];
    const uint32_t number = labels_of(&viewer->labels, process->id).number;
    return (Style){theme->palette[number % theme->palette_size], COLOR_KEEP, 0};
}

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
    if (column < 0 || column >= row->columns || row->cells[column].time[STATE_OVERLAP] > 0 ||
        (row->is_mixed && hidden_in(row, column) != ENTITY_NONE) ||
        share_of(row, column) < (row->cells[column].changes == 1 ? EDGE_SHARE : SOLID_SHARE))
        return ENTITY_NONE;
    return row->occupants[column].main;
}

static void draw_partial(const CoreRow *row, int column)
{
    Viewer *viewer = row->viewer;
    const Cell *cell = &row->cells[column];
    const Entity *main = trace_entity(viewer->trace, row->occupants[column].main);
    const GlyphSet glyphs = viewer->grid.glyphs;
    const Style *styles = viewer->theme.styles;
    const Style style =
        main != NULL && !main->idle ? core_bars_style(viewer, main) : styles[ROLE_CROWD];
    const int x = row->x + column;
    const bool is_edge =
        cell->changes == 1 && main != NULL && cell->time[STATE_OVERLAP] == 0 &&
        (bar_at(row, column - 1) == main->id || bar_at(row, column + 1) == main->id);
    if (is_edge)
        return;
    if (cell->time[STATE_OVERLAP] > 0)
        grid_put(&viewer->grid, x, row->y, glyphs_get(glyphs, GLYPH_OVERLAP), styles[ROLE_WARNING]);
    else if (share_of(row, column) > 0)
        grid_put(&viewer->grid, x, row->y, glyphs_share(glyphs, share_of(row, column), TALLEST),
                 style);
    else if (cell->blip && (main == NULL || !main->idle))
        grid_put(&viewer->grid, x, row->y, glyphs_get(glyphs, GLYPH_SLIVER), style);
    else if (cell->time[STATE_IDLE] > 0)
        grid_put(&viewer->grid, x, row->y, glyphs_get(glyphs, GLYPH_OFF), styles[ROLE_OFF]);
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
    const ShortText label = labels_shorten(&row->viewer->labels, process, best_width);
    grid_text(&row->viewer->grid, row->x + best, row->y, row->x + best + best_width,
              span_of(label.text), style);
}

static void draw_bar(const CoreRow *row, EntityId process, int from, int to)
{
    Viewer *viewer = row->viewer;
    const GlyphSet glyphs = viewer->grid.glyphs;
    const bool colored = viewer->theme.palette_size > 0;
    const Style own = core_bars_style(viewer, trace_entity(viewer->trace, process));
    const Style label =
        colored ? (Style){viewer->theme.styles[ROLE_LABEL].foreground, own.foreground, 0}
                : (Style){own.foreground, viewer->theme.styles[ROLE_TEXT].background,
                          ATTRIBUTE_REVERSE};
    const EntityId before = bar_at(row, from - 1);
    /* Where colour can't tell two bars apart, an edge does. */
    const bool edged =
        before != ENTITY_NONE &&
        core_bars_style(viewer, trace_entity(viewer->trace, before)).foreground == own.foreground;
    for (int column = from; column < to; column++) {
        const Entity *hidden = trace_entity(viewer->trace, hidden_in(row, column));
        Style style = label;
        uint32_t character = ' ';
        if (hidden != NULL || (edged && column == from)) {
            character = glyphs_get(glyphs, GLYPH_SLIVER);
        } else if (!colored) {
            character = glyphs_get(glyphs, GLYPH_SOLID);
            style = own;
        }
        grid_put(&viewer->grid, row->x + column, row->y, character, style);
    }
    draw_label(row, process, from + edged, to, label);
}

/* Where most cells are crowded, the few that are not would only be confetti among them. */
static bool blur_if_dense(const Cell *cells, CellOccupants *occupants, int columns)
{
    int balance = 0;
    for (int column = 0; column < columns; column++)
        balance += cells[column].changes > DENSE_CHANGES ? 1 : cells[column].changes > 0 ? -1 : 0;
    for (int column = 0; balance > 0 && column < columns; column++)
        if (cells[column].changes > 0)
            occupants[column] = (CellOccupants){0};
    return balance > 0;
}

bool core_bars_draw(Viewer *viewer, const Entity *core, int y)
{
    const Axis *axis = &viewer->viewport.axis;
    TimelineState *state = &viewer->timeline;
    cells_summarize(viewer->trace, entity_track(core, TRACK_STATES), axis, state->cells.items,
                    state->occupants.items);
    const bool is_dense = blur_if_dense(state->cells.items, state->occupants.items, axis->columns);
    CoreRow row = {viewer,
                   core,
                   state->cells.items,
                   state->occupants.items,
                   axis->columns,
                   viewer->layout.chart.x,
                   y,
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
    return is_dense;
}
