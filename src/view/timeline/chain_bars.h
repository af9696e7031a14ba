/* A chain's row, and the marks of one path on the rows of its members. */
#ifndef BTFTOP_VIEW_TIMELINE_CHAIN_BARS_H
#define BTFTOP_VIEW_TIMELINE_CHAIN_BARS_H

#include "view/timeline/chart.h"

/* Each reaction from its start to its end; where they crowd, the longest as a height. */
void chain_bars_draw(const Chart *chart, size_t index, int y);
/* For the path that the inspector is about, if it is about one. */
void chain_bars_mark_path(const Chart *chart);

#endif
