/* The old run's rows, each above its namesake of the new run. */
#ifndef BTFTOP_VIEW_TIMELINE_OLD_ROWS_H
#define BTFTOP_VIEW_TIMELINE_OLD_ROWS_H

#include "view/shell.h"
#include "view/timeline/chart.h"

/* Moves the old run's window along, and works out its crowded cells. */
void old_rows_update(Shell *shell, Progress *budget);
void old_rows_draw(const Chart *chart);

#endif
