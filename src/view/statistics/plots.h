/* The selected metric as a histogram, and over time. The table must have a row and a metric. */
#ifndef BTFTOP_VIEW_STATISTICS_PLOTS_H
#define BTFTOP_VIEW_STATISTICS_PLOTS_H

#include "view/shell.h"

void plots_update(Shell *shell, Rect rect);
void plots_draw(Frame *frame, Rect rect);

#endif
