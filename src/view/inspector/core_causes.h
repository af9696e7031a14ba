/* Who had a core within a stretch of time. */
#ifndef BTFTOP_VIEW_INSPECTOR_CORE_CAUSES_H
#define BTFTOP_VIEW_INSPECTOR_CORE_CAUSES_H

#include "view/inspector/inspection.h"

/* Adds them as causes, or that they are still being worked out. */
void core_causes_add(Inspection *inspection, const Entity *core, TimeRange range);
/* For a focus on a stretch. */
void core_causes_describe(Inspection *inspection, const Entity *core, TimeRange range);

/* Its question is a StretchQuestion. */
extern const Inquiry CORE_CAUSES;

#endif
