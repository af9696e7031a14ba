/* Stepping through errors and warnings. */
#ifndef BTFTOP_QUERY_FINDINGS_FINDING_STEPS_H
#define BTFTOP_QUERY_FINDINGS_FINDING_STEPS_H

#include "query/findings/finding_set.h"

/* A place in the order of findings, which is by time, line, code and index. */
typedef struct {
    Time time;
    uint64_t line;
    FindingCode code; /* FINDING_CODE_COUNT for a place that is no finding */
    size_t index;
} FindingPlace;

FindingPlace finding_steps_place(FindingSet findings, FindingCode code, size_t index);
/* Moves to the next or previous error or warning. False if there is none. */
bool finding_steps_next(FindingSet findings, FindingPlace *place, bool forward);
/* How many errors and warnings come before the place, and how many there are in all. */
uint64_t finding_steps_rank(FindingSet findings, FindingPlace place, uint64_t *count);

/* How many of them can be stepped to. */
uint64_t finding_steps_kept(FindingSet findings);

#endif
