/* What the inspector says on opening: what is wrong with the system, or that nothing is. */
#ifndef BTFTOP_VIEW_INSPECTOR_SUMMARY_DESCRIPTION_H
#define BTFTOP_VIEW_INSPECTOR_SUMMARY_DESCRIPTION_H

#include "view/inspector/inspection.h"

void summary_description_add(Inspection *inspection);

#endif
