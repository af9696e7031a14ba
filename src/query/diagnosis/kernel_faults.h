/* What FreeRTOS should never let happen: misused mutexes, ignored affinities, missed ticks. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_KERNEL_FAULTS_H
#define BTFTOP_QUERY_DIAGNOSIS_KERNEL_FAULTS_H

#include "query/diagnosis/examination.h"

/* Also notes the tick's period. */
void kernel_faults_examine(Examination *examination);

#endif
