/* The priority inversions of FreeRTOS, which it shows by lending a priority. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_INHERITANCES_H
#define BTFTOP_QUERY_DIAGNOSIS_INHERITANCES_H

#include "query/diagnosis/examination.h"

void inheritances_examine(Examination *examination);

#endif
