/* The Statistics view, and its own actions. */
#ifndef BTFTOP_VIEW_STATISTICS_STATISTICS_VIEW_H
#define BTFTOP_VIEW_STATISTICS_STATISTICS_VIEW_H

#include "report/tables.h"
#include "view/view.h"

extern const View STATISTICS_VIEW;

ActionRun statistics_view_next_metric, statistics_view_next_scope, statistics_view_invert,
    statistics_view_step_bar;

/* The variant is a TableId. */
ActionRun statistics_view_show;

/* NULL if the table has no rows. */
const TableRow *statistics_view_selected(const Scene *scene);

#endif
