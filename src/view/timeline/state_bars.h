/* A row's states and instants as glyphs, and the legend for them. */
#ifndef BTFTOP_VIEW_TIMELINE_STATE_BARS_H
#define BTFTOP_VIEW_TIMELINE_STATE_BARS_H

#include "view/timeline/chart.h"

void state_bars_draw_row(const Chart *chart, const Row *row, int y);
void state_bars_draw_legend(Frame *frame, Pen *pen);

#endif
