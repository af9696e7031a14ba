/* What the timeline is drawn with, for one frame. */
#ifndef BTFTOP_VIEW_TIMELINE_CHART_H
#define BTFTOP_VIEW_TIMELINE_CHART_H

#include "view/timeline/layout.h"

typedef struct {
    Frame *frame;
    const Scene *scene;
    const TimelineLayout *layout;
    const Inspection *inspection;
    /* Room for one row's cells. */
    Cell *cells, *instants;
    CellOccupants *occupants;
    ValueCell *values;
} Chart;

/* Where a row's name begins. Where names are cut short, they need the room more than the margins
 * do, which the pen keeps otherwise. */
static inline int chart_name_column(const Chart *chart, Pen *pen, const Row *row)
{
    const bool roomy =
        pen->right >= chart->scene->rows->label_width || pen->right >= MOST_LABEL_WIDTH;
    pen->right -= roomy;
    return MIN(2 * row->depth + (roomy ? 1 : -1), pen->right / 3) + 2;
}

#endif
