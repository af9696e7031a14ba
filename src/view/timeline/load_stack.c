#include "view/timeline/load_stack.h"

#include "ui/plot.h"
#include "view/timeline/core_shares.h"

enum { MOST_NAMED = 12, INDENT = 4, PERCENT_WIDTH = 5 };

typedef struct {
    EntityId process;
    double share;
} Total;

typedef VECTOR(Total) Totals;

static int compare_totals(const void *a, const void *b)
{
    const Total *left = a;
    const Total *right = b;
    return left->share != right->share ? COMPARE(right->share, left->share)
                                       : COMPARE(left->process, right->process);
}

/* Of the processes that are among the largest in some cell; the largest in the window first. */
static void rank_processes(const Chart *chart, const Entity *core, Totals *totals)
{
    Map numbers = {0};
    for (int column = 0; column < chart->layout->bars.width; column++) {
        const Occupancy *cell = core_shares_at(chart->scene, core, column);
        for (size_t i = 0;
             cell != NULL && i < OCCUPANCY_MOST_SHARES && cell->processes[i] != ENTITY_NONE; i++) {
            const uint64_t number = map_get(&numbers, (MapKey){cell->processes[i], 0});
            if (number != 0 && number <= totals->count) {
                totals->items[number - 1].share += cell->shares[i];
                continue;
            }
            VECTOR_PUSH(totals, (Total){cell->processes[i], cell->shares[i]});
            map_put(&numbers, (MapKey){cell->processes[i], 0}, totals->count);
        }
    }
    VECTOR_SORT(totals, compare_totals);
    map_free(&numbers);
}

static PlotLayer layer_of(const Chart *chart, EntityId process, size_t rank, double top)
{
    return (PlotLayer){
        top, frame_process_style(chart->frame, trace_entity(chart->scene->trace, process)),
        GLYPH_SHADES - rank % (GLYPH_SHADES - 1)};
}

static void draw_column(const Chart *chart, const Plot *plot, int column, const Entity *core,
                        const Totals *named)
{
    const Occupancy *cell = core_shares_at(chart->scene, core, column);
    const Cell *states = &chart->cells[column];
    PlotLayer layers[MOST_NAMED + 1];
    size_t count = 0;
    double top = 0;
    for (size_t rank = 0; cell != NULL && rank < named->count; rank++)
        for (size_t i = 0; i < OCCUPANCY_MOST_SHARES; i++)
            if (cell->processes[i] == named->items[rank].process)
                layers[count++] = layer_of(chart, cell->processes[i], rank, top += cell->shares[i]);
    const double load = states->span > 0 ? 1.0 * cells_load(core, states) / states->span : 0;
    layers[count++] = (PlotLayer){MAX(load, top), chart->frame->theme.styles[ROLE_OVERVIEW], 1};
    plot_draw_stack(plot, column, layers, count);
}

static void draw_key(const Chart *chart, Rect labels, int line, PlotLayer layer, const char *name)
{
    Pen pen = frame_pen(chart->frame, labels, line);
    pen.x += MIN(INDENT, labels.width / 6);
    grid_put(
        pen.grid, pen.x, pen.y,
        glyphs_shade(pen.grid->glyphs, pen.theme->palette_size > 0 ? GLYPH_SHADES : layer.shade),
        layer.style);
    pen.x += 2;
    pen_left(&pen, ROLE_DIM, pen.right - pen.x - PERCENT_WIDTH - 1, name);
}

void load_stack_draw(const Chart *chart, const PlacedRow *placed)
{
    const Entity *core = placed->row.entity;
    const Plot plot = {&chart->frame->grid, &chart->frame->theme,
                       layout_below_first(chart->layout->bars, placed)};
    const Rect labels = layout_below_first(chart->layout->labels, placed);
    const size_t lines = labels.height;
    Totals named = {0};
    rank_processes(chart, core, &named);
    const bool has_others =
        named.count > MIN(lines, MOST_NAMED) || named.count > OCCUPANCY_MOST_SHARES;
    named.count = MIN(named.count, MIN(lines - has_others, MOST_NAMED));
    chart_summarize(chart, entity_track(core, TRACK_STATES), &chart->scene->here->viewport.axis,
                    chart->cells, NULL);
    for (int column = 0; column < plot.area.width; column++)
        draw_column(chart, &plot, column, core, &named);
    for (size_t rank = 0; rank < named.count; rank++)
        draw_key(chart, labels, lines - 1 - rank,
                 layer_of(chart, named.items[rank].process, rank, 0),
                 labels_of(&chart->scene->document->labels, named.items[rank].process).name);
    if (has_others)
        draw_key(chart, labels, lines - 1 - named.count,
                 (PlotLayer){0, chart->frame->theme.styles[ROLE_OVERVIEW], 1}, "others");
    for (int end = 0; end < 2; end++) {
        Pen pen = frame_pen(chart->frame, labels, end * (labels.height - 1));
        pen.x = pen.right - PERCENT_WIDTH - 1;
        pen_right(&pen, ROLE_DIM, PERCENT_WIDTH, end == 0 ? "100%" : "0%");
    }
    VECTOR_FREE(&named);
}
