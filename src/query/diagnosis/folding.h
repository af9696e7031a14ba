/* Puts the diagnoses in order, and each one that follows from another under that. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_FOLDING_H
#define BTFTOP_QUERY_DIAGNOSIS_FOLDING_H

#include "query/diagnosis/examination.h"

void folding_arrange(const Examination *examination);

#endif
