/* The job at the cursor, and where its time went. */
#ifndef BTFTOP_VIEW_INSPECTOR_JOB_CAUSES_H
#define BTFTOP_VIEW_INSPECTOR_JOB_CAUSES_H

#include "query/jobs/activation.h"
#include "view/inspector/inspection.h"

/* Its question is a JobQuestion. */
extern const Inquiry JOB_CAUSES;

/* current_job_at() the cursor, within a frame's budget. */
bool job_causes_find(const Inspection *inspection, const Entity *entity, const int64_t *instance,
                     Alive *found, uint64_t *others);
/* Adds the job that a change belongs to, or that it is still being explained. */
void job_causes_add(Inspection *inspection, const Entity *process, const Alive *change);
/* The same for the change that has this time and index. */
void job_causes_add_at(Inspection *inspection, const Entity *process, Time time, uint64_t index);
/* The same for job_causes_find()'s job. The entity may be NULL, or no process. */
void job_causes_add_current(Inspection *inspection, const Entity *entity, const int64_t *instance);

/* A link to what is inferred to have woken a job, such as "woken by Sensor". */
void job_causes_link_wake(Inspection *inspection, const Activation *wake, const char *lead);

#endif
