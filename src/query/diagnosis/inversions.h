/* Priority inversions: a lock's holder is kept off its core while another waits for it. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_INVERSIONS_H
#define BTFTOP_QUERY_DIAGNOSIS_INVERSIONS_H

#include "query/diagnosis/examination.h"

void inversions_examine(Examination *examination);

#endif
