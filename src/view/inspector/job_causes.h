/* The job at the cursor, and where its time went. */
#ifndef BTFTOP_VIEW_INSPECTOR_JOB_CAUSES_H
#define BTFTOP_VIEW_INSPECTOR_JOB_CAUSES_H

#include "view/inspector/inspection.h"

/* Its question is a JobQuestion. */
extern const Inquiry JOB_CAUSES;

/* current_job_at() the cursor, within a frame's budget. */
bool job_causes_find(const Inspection *inspection, const Entity *entity, const int64_t *instance,
                     Alive *found, uint64_t *others);
/* Adds the job that a change belongs to, or that it is still being explained. */
void job_causes_add(Inspection *inspection, const Entity *process, const Alive *change);

#endif
