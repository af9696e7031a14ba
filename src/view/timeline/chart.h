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

#endif
