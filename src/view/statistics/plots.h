/* The selected row's plots: a metric as a histogram and over time, or a core's load. */
#ifndef BTFTOP_VIEW_STATISTICS_PLOTS_H
#define BTFTOP_VIEW_STATISTICS_PLOTS_H

#include "view/shell.h"
#include "view/statistics/sorted_table.h"

/* The rectangle has no height if there is no room, or no row with plots. */
void plots_update(Shell *shell, Rect rect);
void plots_draw(Frame *frame, Rect rect);

/* Selects the next bar or column that has something in it. */
void plots_step(Shell *shell, Rect rect, PlotId plot, int direction);
/* Whether the selected one is still there, as of the latest update. */
bool plots_can_open(const Scene *scene);
/* Goes to the jobs of the selected one, or to its stretch of the core. */
void plots_open(Shell *shell);

#endif
