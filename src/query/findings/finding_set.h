/* All findings of a trace: those that the index stores, and those from the user's rules. */
#ifndef BTFTOP_QUERY_FINDINGS_FINDING_SET_H
#define BTFTOP_QUERY_FINDINGS_FINDING_SET_H

#include "index/trace.h"

/* Violations, requirements without data, and notes. */
enum { RULE_FINDING_COUNT = 3 };

typedef struct {
    const Trace *trace;
    const FindingList *misses; /* NULL: none */
    const FindingList *ruled;  /* NULL, or RULE_FINDING_COUNT lists */
} FindingSet;

/* Its place among those lists; RULE_FINDING_COUNT for another code. */
size_t finding_set_rule_index(FindingCode code);
/* Never NULL. */
const FindingList *finding_set_list(FindingSet set, FindingCode code);
uint64_t finding_set_count(FindingSet set, Severity severity);
/* The finding which says that the trace's figures are not to be trusted; NULL if there is none. */
const Finding *finding_set_distrust(const Trace *trace);

#endif
