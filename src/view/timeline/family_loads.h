/* The summed loads of the families in view, cell by cell. Like the cores' shares, they are worked
 * out within a budget. */
#ifndef BTFTOP_VIEW_TIMELINE_FAMILY_LOADS_H
#define BTFTOP_VIEW_TIMELINE_FAMILY_LOADS_H

#include "query/chart/family_cells.h"
#include "view/shell.h"

void family_loads_update(Shell *shell, Progress *budget);
/* One for each column, for a folded family that is in view. */
const FamilyCell *family_loads_of(const Scene *scene, const Row *family);

#endif
