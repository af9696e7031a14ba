/* The chart as a picture. It is drawn from cells, so its size does not depend on the trace's. */
#include "base/quoting.h"
#include "export/export.h"
#include "query/catalog.h"
#include "query/chart/labels.h"
#include "query/chart/ruler.h"

enum {
    LABEL_WIDTH = 250,
    CHART_WIDTH = 1100,
    MARGIN = 16,
    TOP = 78,
    ROW_HEIGHT = 22,
    BAR_HEIGHT = 16,
    CHARACTER_WIDTH = 7,
    LABEL_CHARACTERS = 27,
    MOST_CELLS = CHART_WIDTH / 2,
    MOST_CORES = 128,
    MOST_OTHER_ROWS = 64,
};

static const char *const PALETTE[] = {"#6baed6", "#fdae6b", "#74c476", "#d4a0e0",
                                      "#e7cb52", "#5fd0c5", "#f49ac1", "#9e9ac8",
                                      "#b5cf6b", "#d6a77a", "#9ecae1", "#fc9272"};
static const char CROWD_COLOR[] = "#7f9db9";
static const char ERROR_COLOR[] = "#d62728";
static const char TAG_COLOR[] = "#1f77b4";

/* Height tells the states apart as well as colour. */
static const struct {
    const char *legend, *color;
    int height;
} LOOKS[STATE_COUNT] = {
    [STATE_RUNNING] = {"running, held", "#3a9d4f", BAR_HEIGHT},
    [STATE_POLLING] = {"polling, contended", "#d9534f", 12},
    [STATE_READY] = {"ready, suspended", "#e0a020", 5},
    [STATE_ACTIVE] = {"active", "#b9a26b", 2},
    [STATE_WAITING] = {"waiting, blocked", "#5b8fd6", 3},
    [STATE_PARKING] = {"parking", "#a96bc9", 8},
    [STATE_OFF] = {"off, free", "#d5d5d5", 1},
};

typedef struct {
    const char *color; /* NULL: nothing */
    int height;
    bool from_bottom;
    EntityId occupant;
} Shape;

typedef struct {
    const Entity *entity;
    uint64_t load;
    size_t position;
} Row;

typedef struct {
    const Trace *trace;
    FindingSet findings;
    FILE *out;
    Axis axis;
    double cell_width;
    Labels labels;
    VECTOR(Row) rows;
    size_t rows_left_out;
    Cell cells[MOST_CELLS];
    CellOccupants occupants[MOST_CELLS];
} Picture;

static int compare_loads(const void *a, const void *b)
{
    const Row *left = a;
    const Row *right = b;
    return left->load != right->load ? COMPARE(right->load, left->load)
                                     : COMPARE(left->position, right->position);
}

static int compare_positions(const void *a, const void *b)
{
    const Row *left = a;
    const Row *right = b;
    return COMPARE(left->position, right->position);
}

static void choose_rows(Picture *picture, const Export *export)
{
    Catalog catalog = {0};
    size_t cores = 0;
    catalog_list(picture->trace, &catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        const Entity *entity = catalog.items[i].entity;
        const Cell total = cells_total(entity_track(entity, TRACK_STATES), export->range);
        const uint64_t load = cells_load(entity, &total);
        if (entity->kind == KIND_CORE)
            VECTOR_PUSH(&picture->rows, (Row){entity, ++cores <= MOST_CORES ? UINT64_MAX : 0, i});
        else if ((entity_is_process(entity) || entity->kind == KIND_SEMAPHORE) &&
                 load + total.changes + total.time[STATE_READY] + total.time[STATE_ACTIVE] > 0)
            VECTOR_PUSH(&picture->rows, (Row){entity, load, i});
    }
    VECTOR_FREE(&catalog);
    VECTOR_SORT(&picture->rows, compare_loads);
    const size_t kept = MIN(picture->rows.count, MIN(cores, MOST_CORES) + MOST_OTHER_ROWS);
    picture->rows_left_out = picture->rows.count - kept;
    picture->rows.count = kept;
    VECTOR_SORT(&picture->rows, compare_positions);
}

static double x_of_time(const Picture *picture, Time time)
{
    const double offset = times_between(picture->axis.origin, time);
    return LABEL_WIDTH + offset / picture->axis.scale * picture->cell_width;
}

static void write_text(const Picture *picture, double x, int y, const char *attributes,
                       const char *text)
{
    fprintf(picture->out, "<text x=\"%.1f\" y=\"%d\"%s>", x, y, attributes);
    quoting_write_xml(picture->out, text);
    fputs("</text>\n", picture->out);
}

static void write_box(const Picture *picture, double x, int y, double width, int height,
                      const char *color)
{
    fprintf(picture->out, "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n",
            x, y, width, height, color);
}

/* The share that ran; but the cell in which a long bar begins or ends keeps the bar's height. */
static int height_of(const Picture *picture, const Entity *entity, int column)
{
    const Cell *cell = &picture->cells[column];
    const double load = cells_load(entity, cell);
    if (load == 0)
        return 2;
    if (column > 0 && column + 1 < picture->axis.columns &&
        cells_is_bar_edge(cell, cells_load(entity, cell - 1), cells_load(entity, cell + 1)))
        return BAR_HEIGHT;
    return CLAMP(load / cell->span * BAR_HEIGHT + 0.5, 2, BAR_HEIGHT);
}

static Shape shape_of(const Picture *picture, const Entity *entity, int column)
{
    const Cell *cell = &picture->cells[column];
    const double load = cells_load(entity, cell);
    const int height = height_of(picture, entity, column);
    if (entity->kind == KIND_CORE) {
        const EntityId occupant = picture->occupants[column].main;
        const char *color =
            occupant != ENTITY_NONE
                ? PALETTE[labels_of(&picture->labels, occupant).number % COUNT_OF(PALETTE)]
                : CROWD_COLOR;
        return (Shape){load > 0 ? color : NULL,
                       height > BAR_HEIGHT * 3 / 4 && occupant != ENTITY_NONE ? BAR_HEIGHT : height,
                       true, occupant};
    }
    if (cell->time[STATE_POLLING] > 0)
        return (Shape){LOOKS[STATE_POLLING].color, MIN(height, LOOKS[STATE_POLLING].height), true,
                       ENTITY_NONE};
    if (load > 0 || cell->blip)
        return (Shape){LOOKS[STATE_RUNNING].color, height, true, ENTITY_NONE};
    const State state = cells_longest_state(cell);
    return (Shape){LOOKS[state].color, LOOKS[state].height, false, ENTITY_NONE};
}

static bool shapes_equal(Shape a, Shape b)
{
    return a.color == b.color && a.height == b.height && a.from_bottom == b.from_bottom &&
           a.occupant == b.occupant;
}

static void write_row(Picture *picture, const Entity *entity, int y)
{
    const Track *states = entity_track(entity, TRACK_STATES);
    const Cell total = cells_total(states, picture->axis.trace);
    const double load = cells_load(entity, &total);
    write_text(picture, MARGIN + (entity->kind == KIND_CALL) * MARGIN, y + 12,
               entity->kind == KIND_CORE ? " font-weight=\"bold\"" : "",
               text_shorten(trace_entity_name(picture->trace, entity), LABEL_CHARACTERS).text);
    if (states != NULL && total.span > 0 && !entity->is_signalling)
        write_text(picture, LABEL_WIDTH - 8, y + 12, " text-anchor=\"end\" fill=\"#777\"",
                   load > 0 && 200 * load < total.span
                       ? "<1%"
                       : text_short("%.0f%%", 100 * load / total.span).text);
    const Track *shown = states != NULL ? states : entity_track(entity, TRACK_INSTANTS);
    cells_summarize(picture->trace, shown, &picture->axis, picture->cells,
                    entity->kind == KIND_CORE && states != NULL ? picture->occupants : NULL);
    for (int column = 0, end = 1; column < picture->axis.columns; column = end++) {
        picture->cells[column].blip |= states == NULL && picture->cells[column].changes > 0;
        const Shape shape = shape_of(picture, entity, column);
        while (end < picture->axis.columns && states != NULL &&
               shapes_equal(shape, shape_of(picture, entity, end)))
            end++;
        const double x = LABEL_WIDTH + column * picture->cell_width;
        const double width =
            MIN((end - column) * picture->cell_width, LABEL_WIDTH + CHART_WIDTH + 1 - x);
        if (shape.color != NULL)
            write_box(picture, x, y + (BAR_HEIGHT - shape.height) / (shape.from_bottom ? 1 : 2),
                      width, shape.height, shape.color);
        const ShortText label =
            labels_shorten(&picture->labels, shape.occupant, (width - 4) / CHARACTER_WIDTH);
        if (shape.color != NULL && shape.height == BAR_HEIGHT && label.text[0] != '\0')
            write_text(picture, x + 2, y + 12, "", label.text);
    }
}

static void write_ruler(Picture *picture, TimeDisplay display, int bottom)
{
    const Axis *axis = &picture->axis;
    const Ruler ruler = ruler_plan(axis, display, CHARACTER_WIDTH / picture->cell_width + 1);
    if (ruler.has_base)
        write_text(picture, MARGIN, TOP - 24, " fill=\"#555\"",
                   ruler_format_moment(display, ruler.base).text);
    for (Time tick = ruler.first; tick <= axis->trace.to && tick < TIME_MAX;
         tick = times_add(tick, ruler.step)) {
        write_box(picture, x_of_time(picture, tick), TOP - 18, 1, bottom - TOP + 18, "#e6e6e6");
        write_text(picture, x_of_time(picture, tick), TOP - 24,
                   " text-anchor=\"middle\" fill=\"#555\"", ruler_label(&ruler, tick).text);
    }
    cells_summarize(picture->trace, &picture->trace->tag_instants, axis, picture->cells, NULL);
    for (int column = 0; column < axis->columns; column++) {
        const bool faulty = cells_worst_finding(picture->findings, axis, column) != SEVERITY_COUNT;
        if (faulty || picture->cells[column].changes > 0)
            write_box(picture, LABEL_WIDTH + column * picture->cell_width, TOP - (faulty ? 18 : 13),
                      2, faulty ? 13 : 8, faulty ? ERROR_COLOR : TAG_COLOR);
    }
}

static double write_legend_item(const Picture *picture, double x, int y, Shape shape,
                                const char *text)
{
    write_box(picture, x, y + (BAR_HEIGHT - shape.height) / 2, shape.from_bottom ? 2 : 18,
              shape.height, shape.color);
    x += shape.from_bottom ? 8 : 24;
    write_text(picture, x, y + 12, " fill=\"#555\"", text);
    return x + (text_width(text) + 3) * CHARACTER_WIDTH;
}

static void write_legend(const Picture *picture, int y)
{
    double x = MARGIN;
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        x = write_legend_item(picture, x, y,
                              (Shape){.color = LOOKS[state].color, .height = LOOKS[state].height},
                              LOOKS[state].legend);
    x = write_legend_item(picture, x, y, (Shape){.color = CROWD_COLOR, .height = 10}, "many tasks");
    x = write_legend_item(picture, x, y,
                          (Shape){.color = ERROR_COLOR, .height = 13, .from_bottom = true},
                          "error, warning");
    write_legend_item(picture, x, y, (Shape){.color = TAG_COLOR, .height = 8, .from_bottom = true},
                      "tag");
}

static void write_title(const Picture *picture, const Export *export, TimeDisplay display)
{
    const char *slash = strrchr(export->trace_path, '/');
    Buffer title = {0};
    buffer_printf(&title, "%s: %s to %s", slash != NULL ? slash + 1 : export->trace_path,
                  ruler_format_moment(display, export->range.from).text,
                  ruler_format_moment(display, export->range.to).text);
    if (picture->rows_left_out > 0)
        buffer_printf(&title, " (without the least busy %s)",
                      text_plural(picture->rows_left_out, "row").text);
    write_text(picture, MARGIN, 26, " font-size=\"15\" font-weight=\"bold\"", buffer_text(&title));
    buffer_free(&title);
}

void svg_write(const Export *export, FILE *stream)
{
    Picture *picture = memory_alloc(sizeof *picture);
    const TimeDisplay display = {.trace_unit = trace_unit(export->trace), .fixed_unit = UNIT_COUNT};
    const Time length = MAX(times_length(export->range), 1);
    const Time scale = length / MOST_CELLS + 1;
    const double exact_columns = 1.0 * length / scale;
    picture->trace = export->trace;
    picture->findings = (FindingSet){export->trace, export->misses, export->ruled};
    picture->out = stream;
    picture->axis = (Axis){export->range.from, scale, length / scale + 1, export->range};
    picture->cell_width = CHART_WIDTH / exact_columns;
    labels_update(&picture->labels, export->trace, true);
    choose_rows(picture, export);
    const int width = LABEL_WIDTH + CHART_WIDTH + 3 * MARGIN;
    const int bottom = TOP + ROW_HEIGHT * picture->rows.count;
    const int height = bottom + ROW_HEIGHT + 2 * MARGIN;
    fprintf(
        stream,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
        "width=\"%d\" "
        "height=\"%d\" viewBox=\"0 0 %d %d\" font-family=\"DejaVu Sans Mono, Consolas, monospace\" "
        "font-size=\"11.5\" fill=\"#1a1a1a\" shape-rendering=\"crispEdges\">\n",
        width, height, width, height);
    write_box(picture, 0, 0, width, height, "#fff");
    write_title(picture, export, display);
    write_ruler(picture, display, bottom);
    for (size_t i = 0; i < picture->rows.count; i++)
        write_row(picture, picture->rows.items[i].entity, TOP + ROW_HEIGHT * i);
    write_legend(picture, bottom + MARGIN);
    fputs("</svg>\n", stream);
    labels_free(&picture->labels);
    VECTOR_FREE(&picture->rows);
    memory_free(picture);
}
