/* The priority inversions of FreeRTOS, which it shows by lending a priority. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_INHERITANCES_H
#define BTFTOP_QUERY_DIAGNOSIS_INHERITANCES_H

#include "query/diagnosis/examination.h"

void inheritances_examine(Examination *examination);
/*
 * Whether an inferred wait for a lock hurts the waiter. Short ones are a kernel at work, and every
 * system with a shared lock has them.
 */
bool inheritances_does_harm(const Examination *examination, const Entity *waiter,
                            const Occurrence *wait);

#endif
