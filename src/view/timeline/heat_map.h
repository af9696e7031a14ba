/* The loads of more cores than there are lines, below the Cores heading. Where they must,
 * neighbours share a band. */
#ifndef BTFTOP_VIEW_TIMELINE_HEAT_MAP_H
#define BTFTOP_VIEW_TIMELINE_HEAT_MAP_H

#include "view/timeline/chart.h"

void heat_map_update(Shell *shell);
void heat_map_draw(const Chart *chart, const PlacedRow *placed);
/* The first core on that line of the map. */
const Entity *heat_map_core_at(const Scene *scene, int line);

#endif
