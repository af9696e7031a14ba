#include "view/timeline/layout.h"

#include "view/inspector/inspector.h"

enum { AXIS_LINES = 3, LEAST_SCROLLING_LINES = 3 };

static void clear(void *content)
{
    TimelineLayout *layout = content;
    VECTOR_FREE(&layout->rows);
}

static const SlotKind LAYOUT = {sizeof(TimelineLayout), clear};

static void place_parts(TimelineLayout *layout, const Scene *scene)
{
    const Rect body = scene->body;
    const int wanted = CLAMP(scene->rows->label_width, LEAST_LABEL_WIDTH, MOST_LABEL_WIDTH);
    const int labels = MIN(wanted, body.width < 60 ? body.width * 2 / 5 : MAX(body.width / 4, 27));
    const int x = labels + 1;
    const int width = MAX(body.width - x, 0);
    const int axis = body.height > AXIS_LINES + 1 ? AXIS_LINES : 0;
    const int inspector = inspector_height(scene);
    const int rows = body.height - axis - inspector;
    layout->overview = (Rect){x, body.y, width, axis > 0};
    layout->ruler = (Rect){x, body.y + 1, width, axis > 0 ? 2 : 0};
    layout->labels = (Rect){0, body.y + axis, labels, rows};
    layout->bars = (Rect){x, body.y + axis, width, rows};
    layout->inspector = (Rect){0, body.y + axis + rows, body.width, inspector};
}

void layout_update(Shell *shell)
{
    const Scene *scene = &shell->scene;
    TimelineLayout *layout = slots_get(&shell->states, &LAYOUT);
    /* The labels' width depends on the rows, and those can depend on the window. */
    for (int pass = 0; pass < 2; pass++) {
        place_parts(layout, scene);
        navigation_adapt(shell->navigation, layout->bars.width);
        rows_update(
            shell->rows,
            (RowsContext){scene->trace, scene->document->edition, scene_option(scene, OPTION_SORT),
                          viewport_window(&scene->here->viewport), layout->bars.height,
                          scene->document->has_finished, scene->pairing, &scene->document->chains,
                          scene->document->assessing.serial + shell->pairing.version,
                          scene->document->labels.by_entity.count});
    }
}

const TimelineLayout *layout_read(const Scene *scene)
{
    return slots_read(scene->states, &LAYOUT);
}

const PlacedRow *layout_row_at(const TimelineLayout *layout, int line)
{
    for (size_t i = 0; i < layout->rows.count; i++)
        if (line >= layout->rows.items[i].line &&
            line < layout->rows.items[i].line + layout->rows.items[i].row.height)
            return &layout->rows.items[i];
    return NULL;
}

const PlacedRow *layout_row_of(const TimelineLayout *layout, const Entity *entity)
{
    for (size_t i = 0; entity != NULL && i < layout->rows.count; i++)
        if (layout->rows.items[i].row.entity == entity)
            return &layout->rows.items[i];
    return NULL;
}

Rect layout_below_first(Rect part, const PlacedRow *placed)
{
    return (Rect){part.x, part.y + placed->line + 1, part.width, placed->row.height - 1};
}

static void place_scrolling(TimelineLayout *layout, const Rows *rows, int lines)
{
    layout->rows.count = 0;
    int line = 0;
    for (size_t next = rows->top; next < rows->list.count && line < lines; next++) {
        size_t index = next;
        while (line == 0 && layout->bars.height > 2 &&
               !row_list_is_heading(&rows->list.items[index]))
            index--;
        PlacedRow placed = {rows->list.items[index], index, line};
        placed.row.is_paired &= line + 1 < lines;
        placed.line = line += placed.row.is_paired;
        /* A plot with its foot cut off would mislead, but a heat map fits itself in. */
        if (index != next || (placed.row.entity != NULL && line + placed.row.height > lines))
            placed.row.height = 1;
        placed.row.height = MIN(placed.row.height, lines - line);
        line += placed.row.height;
        VECTOR_PUSH(&layout->rows, placed);
    }
}

/* The evidence, then the selected row if that would otherwise be lost. Returns how many. */
static size_t list_wanted(const TimelineLayout *layout, const Rows *rows,
                          const Entity *wanted[ROWS_MOST_EVIDENCE + 1])
{
    const Entity *selected = rows_selected_entity(rows);
    size_t count = 0;
    bool wants_selected =
        selected != NULL && (rows->staging.makes_way || layout_row_of(layout, selected) != NULL);
    for (; count < ROWS_MOST_EVIDENCE && rows->staging.evidence[count] != ENTITY_NONE; count++) {
        wanted[count] = trace_entity(rows->built_for.trace, rows->staging.evidence[count]);
        wants_selected &= wanted[count] != selected;
    }
    if (wants_selected)
        wanted[count++] = selected;
    return rows_can_dock(rows) ? count : 0;
}

void layout_place_rows(Shell *shell)
{
    TimelineLayout *layout = slots_get(&shell->states, &LAYOUT);
    Rows *rows = shell->rows;
    const int height = layout->bars.height;
    const Entity *wanted[ROWS_MOST_EVIDENCE + 1];
    int heights[ROWS_MOST_EVIDENCE + 1] = {0}; /* of those that are docked */
    int docked = 0;
    place_scrolling(layout, rows, height);
    const size_t count = list_wanted(layout, rows, wanted);
    /* Docking one row may cover another, so each begins the search anew. */
    for (size_t i = 0; i < count; i++) {
        const PlacedRow *shown = layout_row_of(layout, wanted[i]);
        const Row single = row_list_single(rows, wanted[i]);
        const int full = single.height + single.is_paired;
        const int room = height - LEAST_SCROLLING_LINES - 1 - docked;
        if (heights[i] > 0 || room < 1 ||
            (shown != NULL && (shown->row.height + shown->row.is_paired == full || full > room)))
            continue;
        docked += heights[i] = full <= room ? full : 1;
        place_scrolling(layout, rows, height - 1 - docked);
        i = SIZE_MAX;
    }
    layout->dock_rule = docked > 0 ? height - 1 - docked : -1;
    for (size_t i = 0; i < count; i++) {
        if (heights[i] == 0)
            continue;
        PlacedRow placed = {row_list_single(rows, wanted[i]), rows_find(rows, wanted[i]),
                            height - docked};
        placed.row.is_paired &= heights[i] > 1;
        placed.line += placed.row.is_paired;
        placed.row.height = heights[i] - placed.row.is_paired;
        docked -= heights[i];
        VECTOR_PUSH(&layout->rows, placed);
    }
}
