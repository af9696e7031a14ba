/*
 * Which row is on which line of the chart. The first line keeps the heading of a group that is
 * scrolled. A preemption's rows that are out of view are docked on the last lines, below a rule,
 * so that stepping shows all three without scrolling.
 */
#include "view/drawing.h"

enum { LEAST_HEIGHT_TO_DOCK = 8 };

bool row_lines_can_dock(const Viewer *viewer)
{
    return viewer->layout.chart.height >= LEAST_HEIGHT_TO_DOCK;
}

int row_lines_scrolling(const Viewer *viewer)
{
    const int docked = viewer->timeline.docked_count;
    return viewer->layout.chart.height - (docked > 0 ? docked + 1 : 0);
}

size_t row_lines_at(const Viewer *viewer, int line)
{
    const Rows *rows = &viewer->rows;
    const int scrolling = row_lines_scrolling(viewer);
    size_t index = rows->top + line;
    if (line >= scrolling)
        index = line > scrolling ? viewer->timeline.docked[line - scrolling - 1] : SIZE_MAX;
    while (line == 0 && viewer->layout.chart.height > 2 && index < rows->list.count &&
           rows->list.items[index].entity != NULL)
        index--;
    return index < rows->list.count ? index : SIZE_MAX;
}

static bool is_shown(const Viewer *viewer, size_t index)
{
    for (int line = 0; line < viewer->layout.chart.height; line++)
        if (row_lines_at(viewer, line) == index)
            return true;
    return false;
}

void row_lines_dock(Viewer *viewer)
{
    TimelineState *state = &viewer->timeline;
    const Inspection *inspection = &viewer->inspection;
    const Rows *rows = &viewer->rows;
    state->docked_count = 0;
    if (inspection->victim == NULL || !row_lines_can_dock(viewer))
        return;
    const size_t wanted[MOST_DOCKED_ROWS] = {
        rows_find(rows, inspection->core), rows_find(rows, inspection->victim),
        rows_find(rows, inspection->preemptor),
        is_shown(viewer, rows->selected) ? rows->selected : SIZE_MAX};
    /* Docking one row may cover another. */
    for (int pass = 0; pass < MOST_DOCKED_ROWS; pass++)
        for (int i = 0; i < MOST_DOCKED_ROWS; i++)
            if (wanted[i] != SIZE_MAX && !is_shown(viewer, wanted[i]))
                state->docked[state->docked_count++] = wanted[i];
}
