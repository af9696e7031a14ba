/* What is drawn over a row's bars. These use up the chart's cells. */
#ifndef BTFTOP_VIEW_TIMELINE_BAR_OVERLAYS_H
#define BTFTOP_VIEW_TIMELINE_BAR_OVERLAYS_H

#include "view/timeline/chart.h"

/* Writes on each hold that has the room whose it is. */
void bar_overlays_name_holders(const Chart *chart, const Entity *semaphore, int y);
/* Marks where the task has an inherited priority. Returns whether it has any in view. */
bool bar_overlays_mark_boosts(const Chart *chart, const Entity *task, int y);

#endif
