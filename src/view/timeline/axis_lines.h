/* Above the chart: the overview of the whole trace, and the ruler. */
#ifndef BTFTOP_VIEW_TIMELINE_AXIS_LINES_H
#define BTFTOP_VIEW_TIMELINE_AXIS_LINES_H

#include "view/timeline/chart.h"

void axis_lines_draw(const Chart *chart);

#endif
