/* What the inspector says about the selected row at the cursor. */
#ifndef BTFTOP_VIEW_INSPECTOR_ROW_DESCRIPTION_H
#define BTFTOP_VIEW_INSPECTOR_ROW_DESCRIPTION_H

#include "view/inspector/inspection.h"

void row_description_add(Inspection *inspection, const Entity *entity);
/* For a group's heading, or for no row at all. */
void row_description_add_heading(Inspection *inspection);
/* What the trace says of the entity itself: its priority, its description. */
void row_description_add_remark(Inspection *inspection, const Entity *entity);

#endif
