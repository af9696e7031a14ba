/* What the inspector says about an occurrence of a diagnosis. */
#ifndef BTFTOP_VIEW_INSPECTOR_DIAGNOSIS_DESCRIPTION_H
#define BTFTOP_VIEW_INSPECTOR_DIAGNOSIS_DESCRIPTION_H

#include "view/inspector/inspection.h"

void diagnosis_description_add(Inspection *inspection, const Focus *focus);
/* If an inversion begins or ends with this event on a holder's row, adds its evidence. */
void diagnosis_description_add_context(Inspection *inspection, const Entity *holder, Time time);

/* The focus on one occurrence. */
Focus diagnosis_description_focus(const Diagnosis *diagnosis, size_t occurrence);

#endif
