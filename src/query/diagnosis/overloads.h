/* Cores that have no time to spare for long. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_OVERLOADS_H
#define BTFTOP_QUERY_DIAGNOSIS_OVERLOADS_H

#include "query/diagnosis/examination.h"

/* Needs the periods and the overruns. Also finds the busiest core. */
void overloads_examine(Examination *examination, const Map *background_tasks);

#endif
