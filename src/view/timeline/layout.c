#include "view/timeline/layout.h"

#include "view/inspector/inspector.h"

enum { AXIS_LINES = 3 };

static const SlotKind LAYOUT = {sizeof(TimelineLayout), NULL};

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
        rows_update(shell->rows,
                    (RowsContext){scene->trace, scene->document->edition,
                                  scene_option(scene, OPTION_SORT),
                                  viewport_window(&scene->here->viewport), layout->bars.height});
    }
}

const TimelineLayout *layout_read(const Scene *scene)
{
    return slots_read(scene->states, &LAYOUT);
}

int layout_scrolling_lines(const TimelineLayout *layout)
{
    return layout->bars.height - (layout->docked_count > 0 ? layout->docked_count + 1 : 0);
}

size_t layout_row_at(const TimelineLayout *layout, const Rows *rows, int line)
{
    const int scrolling = layout_scrolling_lines(layout);
    size_t index = rows->top + line;
    if (line >= scrolling)
        index = line > scrolling && line < layout->bars.height
                    ? layout->docked[line - scrolling - 1]
                    : SIZE_MAX;
    while (line == 0 && layout->bars.height > 2 && index < rows->list.count &&
           rows->list.items[index].entity != NULL)
        index--;
    return index < rows->list.count ? index : SIZE_MAX;
}

static bool is_shown(const TimelineLayout *layout, const Rows *rows, size_t index)
{
    for (int line = 0; line < layout->bars.height; line++)
        if (layout_row_at(layout, rows, line) == index)
            return true;
    return false;
}

void layout_dock(Shell *shell, const Inspection *inspection)
{
    TimelineLayout *layout = slots_get(&shell->states, &LAYOUT);
    const Rows *rows = shell->rows;
    layout->docked_count = 0;
    if (inspection->victim == NULL || !rows_can_dock(rows))
        return;
    const size_t wanted[MOST_DOCKED_ROWS] = {
        rows_find(rows, inspection->core), rows_find(rows, inspection->victim),
        rows_find(rows, inspection->preemptor),
        is_shown(layout, rows, rows->selected) ? rows->selected : SIZE_MAX};
    /* Docking one row may cover another. */
    for (int pass = 0; pass < MOST_DOCKED_ROWS; pass++)
        for (int i = 0; i < MOST_DOCKED_ROWS; i++)
            if (wanted[i] != SIZE_MAX && !is_shown(layout, rows, wanted[i]))
                layout->docked[layout->docked_count++] = wanted[i];
}
