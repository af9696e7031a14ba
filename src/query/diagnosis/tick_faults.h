/* Stretches in which the kernel's tick was held back. Also finds the tick's period. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_TICK_FAULTS_H
#define BTFTOP_QUERY_DIAGNOSIS_TICK_FAULTS_H

#include "query/diagnosis/examination.h"

void tick_faults_examine(Examination *examination);

#endif
