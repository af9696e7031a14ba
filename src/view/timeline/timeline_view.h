/* The Timeline view: a row for each entity, and the inspector. */
#ifndef BTFTOP_VIEW_TIMELINE_TIMELINE_VIEW_H
#define BTFTOP_VIEW_TIMELINE_TIMELINE_VIEW_H

#include "view/view.h"

extern const View TIMELINE_VIEW;

typedef VECTOR(const Entity *) EntityList;

/* Appends those that the composed view shows, also within a family or the heat map. */
void timeline_view_list_entities(const Scene *scene, EntityList *entities);

/* Makes the row of a process or a runnable tall, with that plot. */
void timeline_view_plot_net_time(Shell *shell, const Entity *entity);

#endif
