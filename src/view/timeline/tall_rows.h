/* The plot below a tall row: a core's load by task, a metric job by job, or a signal's values. */
#ifndef BTFTOP_VIEW_TIMELINE_TALL_ROWS_H
#define BTFTOP_VIEW_TIMELINE_TALL_ROWS_H

#include "view/timeline/chart.h"

/* What a row's n-th plot shows; NULL if it has fewer. */
const char *tall_rows_title(const Entity *entity, size_t kind);
/* METRIC_COUNT if that plot is of none. */
Metric tall_rows_metric(const Entity *entity, size_t kind);

void tall_rows_update(Shell *shell);
void tall_rows_draw(const Chart *chart, const PlacedRow *placed);

#endif
