/* Overruns, outliers and drift: what the times of jobs and calls show. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_JOB_TIMES_H
#define BTFTOP_QUERY_DIAGNOSIS_JOB_TIMES_H

#include "query/diagnosis/examination.h"

/* Also finds the periods, and the process most at risk. Reports overruns whatever the deadlines. */
void job_times_examine(Examination *examination);

#endif
