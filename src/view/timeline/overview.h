/* The load over the whole trace. It is cached, since it costs as much as a row for every core. */
#ifndef BTFTOP_VIEW_TIMELINE_OVERVIEW_H
#define BTFTOP_VIEW_TIMELINE_OVERVIEW_H

#include "view/shell.h"

/* The whole trace in the overview's width. */
Axis overview_axis(const Scene *scene);
void overview_update(Shell *shell);
/* One for each of that axis's columns, as of the latest update. */
const float *overview_shares(const Scene *scene);

#endif
