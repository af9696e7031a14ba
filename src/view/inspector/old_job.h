/* Sets the causes of the same job in the old run beside those of the new. */
#ifndef BTFTOP_VIEW_INSPECTOR_OLD_JOB_H
#define BTFTOP_VIEW_INSPECTOR_OLD_JOB_H

#include "view/inspector/inspection.h"

/* For the old run's background. The question is a CounterpartQuestion. */
extern const Inquiry OLD_JOB;

/* Does nothing unless the inspection is about a job. */
void old_job_add(Inspection *inspection, Background *old_background);

#endif
