/* Processes that have broken with their habits for good: they no longer block, or no longer wake.
 */
#ifndef BTFTOP_QUERY_DIAGNOSIS_HALTS_H
#define BTFTOP_QUERY_DIAGNOSIS_HALTS_H

#include "query/diagnosis/examination.h"
#include "query/figures/samples.h"

/* `net` is of its unfinished job. Its habits must be known. */
void halts_check_runaway(Examination *examination, const Entity *process, const Sample *net);
/* After the habits of all processes are known. */
void halts_find_stopped(Examination *examination);

#endif
