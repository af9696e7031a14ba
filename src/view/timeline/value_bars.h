/* A signal's row: its values where there is room to write them, and else a plot. */
#ifndef BTFTOP_VIEW_TIMELINE_VALUE_BARS_H
#define BTFTOP_VIEW_TIMELINE_VALUE_BARS_H

#include "view/timeline/chart.h"

void value_bars_draw(const Chart *chart, const Entity *signal, int y);

/* On the lines below its first: the least and the greatest of each cell, with an axis. */
void value_bars_draw_tall(const Chart *chart, const PlacedRow *placed);
void value_bars_draw_level(const Chart *chart, const Entity *queue, int y);

#endif
