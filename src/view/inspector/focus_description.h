/* What the inspector says about the focus. */
#ifndef BTFTOP_VIEW_INSPECTOR_FOCUS_DESCRIPTION_H
#define BTFTOP_VIEW_INSPECTOR_FOCUS_DESCRIPTION_H

#include "view/inspector/inspection.h"

void focus_description_add(Inspection *inspection, const Focus *focus);

#endif
