/* Queues that grow, or stay full. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_BACKLOGS_H
#define BTFTOP_QUERY_DIAGNOSIS_BACKLOGS_H

#include "query/diagnosis/examination.h"

void backlogs_examine(Examination *examination);

#endif
