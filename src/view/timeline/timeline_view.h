/* The Timeline view: a row for each entity, and the inspector. */
#ifndef BTFTOP_VIEW_TIMELINE_TIMELINE_VIEW_H
#define BTFTOP_VIEW_TIMELINE_TIMELINE_VIEW_H

#include "view/view.h"

extern const View TIMELINE_VIEW;

/* Makes the row of a process or a runnable tall, with that plot. */
void timeline_view_plot_net_time(Shell *shell, const Entity *entity);

#endif
