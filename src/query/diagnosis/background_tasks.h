/* Tasks that are always ready and take whatever time is left, as an idle task does. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_BACKGROUND_TASKS_H
#define BTFTOP_QUERY_DIAGNOSIS_BACKGROUND_TASKS_H

#include "query/diagnosis/examination.h"

/* Puts each one's id into the map, as (id, 0). */
void background_tasks_find(const Examination *examination, Map *tasks);

#endif
