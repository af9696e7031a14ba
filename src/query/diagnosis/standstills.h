/* Deadlocks and stuck processes: what no longer runs at the trace's end. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_STANDSTILLS_H
#define BTFTOP_QUERY_DIAGNOSIS_STANDSTILLS_H

#include "query/diagnosis/examination.h"

/* Needs the periods. */
void standstills_examine(Examination *examination);

#endif
