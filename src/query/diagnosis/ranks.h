/* Who outranks whom, from who was seen to preempt whom, and from the model's priorities. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_RANKS_H
#define BTFTOP_QUERY_DIAGNOSIS_RANKS_H

#include "query/diagnosis/examination.h"

/* All zeros is empty. It learns about a process when first asked. */
typedef struct {
    /* (victim, position from 1) to the preemptor; (victim, 0) to their count plus one. */
    Map preemptors;
    Map pairs; /* (victim, preemptor) */
    Map answers;
} Ranks;

/* Whether the first is known to outrank the second. */
bool ranks_is_above(Ranks *ranks, const Examination *examination, const Entity *higher,
                    const Entity *lower);
void ranks_free(Ranks *ranks);

#endif
