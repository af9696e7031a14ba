#include "view/timeline/heat_map.h"

typedef struct {
    VECTOR(float) loads; /* band by band */
    /* What they were made from. */
    Axis axis;
    size_t cores, bands;
    uint64_t events;
    int bands_per_line;
} HeatMap;

static void clear(void *content)
{
    HeatMap *map = content;
    VECTOR_FREE(&map->loads);
}

static const SlotKind MAP = {sizeof(HeatMap), clear};

static size_t first_in_band(const HeatMap *map, size_t band)
{
    return band * map->cores / map->bands;
}

static void measure(const Scene *scene, HeatMap *map)
{
    const size_t columns = map->axis.columns;
    Cell *cells = memory_alloc(columns * sizeof *cells);
    map->loads.count = map->bands * columns;
    memset(VECTOR_RESERVE(&map->loads, map->loads.count), 0, map->loads.count * sizeof(float));
    for (size_t i = 0, band = 0; i < map->cores; i++) {
        const Entity *core = scene->rows->catalog.items[i].entity;
        band += i == first_in_band(map, band + 1);
        const size_t members = first_in_band(map, band + 1) - first_in_band(map, band);
        cells_summarize(scene->trace, entity_track(core, TRACK_STATES), &map->axis, cells, NULL);
        for (size_t column = 0; column < columns; column++)
            map->loads.items[band * columns + column] +=
                cells[column].span > 0
                    ? 1.0 * cells_load(core, &cells[column]) / cells[column].span / members
                    : -1;
    }
    memory_free(cells);
}

void heat_map_update(Shell *shell)
{
    const Scene *scene = &shell->scene;
    const TimelineLayout *layout = layout_read(scene);
    const Catalog *catalog = &scene->rows->catalog;
    const Frame *frame = shell->work.frame;
    HeatMap *map = document_cache(shell->document, &MAP);
    HeatMap wanted = {.loads = map->loads,
                      .axis = scene->here->viewport.axis,
                      .events = trace_event_count(scene->trace),
                      .bands_per_line =
                          frame->theme.heat_size > 0 && frame->grid.glyphs != GLYPHS_ASCII ? 2 : 1};
    size_t bands = 0;
    for (size_t i = 0; i < layout->rows.count; i++)
        if (row_list_is_heading(&layout->rows.items[i].row))
            bands += (layout->rows.items[i].row.height - 1) * wanted.bands_per_line;
    while (bands > 0 && wanted.cores < catalog->count &&
           catalog->items[wanted.cores].entity->kind == KIND_CORE)
        wanted.cores++;
    if (wanted.cores == 0)
        return;
    wanted.bands = MIN(bands, wanted.cores);
    const bool is_same = wanted.cores == map->cores && wanted.bands == map->bands &&
                         wanted.events == map->events && axis_equals(&wanted.axis, &map->axis);
    *map = wanted;
    if (!is_same)
        measure(scene, map);
}

const Entity *heat_map_core_at(const Scene *scene, int line)
{
    const HeatMap *map = slots_read(&scene->document->caches, &MAP);
    const size_t index =
        map->bands > 0 ? first_in_band(map, map->bands_per_line * line) : map->cores;
    return index < map->cores ? scene->rows->catalog.items[index].entity : NULL;
}

/* Steps are finer toward a full load, since that is where the trouble is. */
static int step_of(double load, int steps)
{
    return load <= 0 || steps < 2
               ? 0
               : CLAMP(1 + (load + load * load * load * load) / 2 * (steps - 1), 1, steps - 1);
}

static Color color_of(const Theme *theme, double load)
{
    return load < 0 ? theme->styles[ROLE_TEXT].background
                    : theme->heat[step_of(load, theme->heat_size)];
}

static void draw_cell(Frame *frame, int x, int y, double upper, double lower, bool has_halves)
{
    const Theme *theme = &frame->theme;
    if (!has_halves)
        grid_put(&frame->grid, x, y,
                 glyphs_shade(frame->grid.glyphs, step_of(upper, GLYPH_SHADES + 1)),
                 theme->styles[ROLE_CROWD]);
    else if (upper >= 0)
        grid_put(&frame->grid, x, y, U'▀',
                 (Style){color_of(theme, upper), color_of(theme, lower), 0});
}

static void draw_key(const Chart *chart, const HeatMap *map, const PlacedRow *placed)
{
    static const int PERCENTS[] = {0, 25, 50, 75, 90, 100};
    Pen pen = frame_pen(chart->frame, chart->layout->bars, placed->line);
    pen_text(&pen, ROLE_DIM, "load ");
    for (size_t i = 0; i < COUNT_OF(PERCENTS) && pen.x + 1 < pen.right; i++) {
        draw_cell(chart->frame, pen.x++, pen.y, PERCENTS[i] / 100.0, PERCENTS[i] / 100.0,
                  map->bands_per_line > 1);
        pen_printf(&pen, ROLE_DIM, "%d%s  ", PERCENTS[i], i + 1 == COUNT_OF(PERCENTS) ? "%" : "");
    }
    if (map->cores > map->bands)
        pen_printf(&pen, ROLE_DIM, " mean of up to %zu",
                   (map->cores + map->bands - 1) / map->bands);
}

void heat_map_draw(const Chart *chart, const PlacedRow *placed)
{
    const HeatMap *map = slots_read(&chart->scene->document->caches, &MAP);
    const Rect area = layout_below_first(chart->layout->bars, placed);
    const size_t columns = map->axis.columns;
    draw_key(chart, map, placed);
    for (int line = 0; line < area.height && heat_map_core_at(chart->scene, line) != NULL; line++) {
        const size_t first = columns * map->bands_per_line * line;
        const bool has_lower = map->bands_per_line > 1 && first + columns < map->loads.count;
        Pen pen = frame_pen(chart->frame, layout_below_first(chart->layout->labels, placed), line);
        pen_right(&pen, ROLE_DIM, pen.right - 1,
                  trace_entity_name(chart->scene->trace, heat_map_core_at(chart->scene, line)));
        for (int column = 0; column < area.width; column++)
            draw_cell(chart->frame, area.x + column, area.y + line,
                      map->loads.items[first + column],
                      has_lower ? map->loads.items[first + columns + column] : -1,
                      map->bands_per_line > 1);
    }
}
