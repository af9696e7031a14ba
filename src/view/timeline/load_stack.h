/* A tall core's load, stacked by task. */
#ifndef BTFTOP_VIEW_TIMELINE_LOAD_STACK_H
#define BTFTOP_VIEW_TIMELINE_LOAD_STACK_H

#include "view/timeline/chart.h"

void load_stack_draw(const Chart *chart, const PlacedRow *placed);

#endif
