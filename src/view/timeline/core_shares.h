/* Who had the cores in view, cell by cell. Each frame goes on where the last one stopped. */
#ifndef BTFTOP_VIEW_TIMELINE_CORE_SHARES_H
#define BTFTOP_VIEW_TIMELINE_CORE_SHARES_H

#include "query/chart/occupancy.h"
#include "view/shell.h"

/* A cell with more changes than this is dense, and is worked out. */
enum { CORE_SHARES_DENSE_CHANGES = 6 };

void core_shares_update(Shell *shell, Progress *budget);
/* The two parts of that, for a run whose cores are in another's layout. */
void core_shares_begin_frame(Shell *shell);
void core_shares_fill(Shell *shell, const Entity *core, bool is_tall, Progress *budget);
/* NULL for a cell that has few changes in a low row, or that is still to be worked out. */
const Occupancy *core_shares_at(const Scene *scene, const Entity *core, int column);

#endif
