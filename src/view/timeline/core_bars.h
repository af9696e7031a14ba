/* A core's row: who ran, in that task's colour and with its name. */
#ifndef BTFTOP_VIEW_TIMELINE_CORE_BARS_H
#define BTFTOP_VIEW_TIMELINE_CORE_BARS_H

#include "view/timeline/chart.h"

/* Leaves the cells in the chart. Returns whether who ran in any of them is not yet known. */
bool core_bars_draw(const Chart *chart, const Entity *core, int y);

#endif
