/* Tasks and objects that keep being created, and are never deleted. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_LEAKS_H
#define BTFTOP_QUERY_DIAGNOSIS_LEAKS_H

#include "query/diagnosis/examination.h"

void leaks_examine(Examination *examination);

#endif
