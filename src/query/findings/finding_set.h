/* All findings of a trace: those that the index stores, and the missed deadlines. */
#ifndef BTFTOP_QUERY_FINDINGS_FINDING_SET_H
#define BTFTOP_QUERY_FINDINGS_FINDING_SET_H

#include "index/trace.h"

typedef struct {
    const Trace *trace;
    const FindingList *misses; /* NULL: none */
} FindingSet;

/* Never NULL. */
const FindingList *finding_set_list(FindingSet set, FindingCode code);
uint64_t finding_set_count(FindingSet set, Severity severity);

#endif
