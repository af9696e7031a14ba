/* What the inspector says of a task between two inferred jobs. */
#ifndef BTFTOP_VIEW_INSPECTOR_SLEEP_DESCRIPTION_H
#define BTFTOP_VIEW_INSPECTOR_SLEEP_DESCRIPTION_H

#include "view/inspector/inspection.h"

/* For a task that has no job at the cursor. */
void sleep_description_add(Inspection *inspection, const Entity *task);

#endif
