#include "query/findings/finding_set.h"

const FindingList *finding_set_list(FindingSet set, FindingCode code)
{
    return code == FINDING_DEADLINE && set.misses != NULL ? set.misses
                                                          : trace_findings(set.trace, code);
}

uint64_t finding_set_count(FindingSet set, Severity severity)
{
    uint64_t count = 0;
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++)
        if (FINDING_INFO[code].severity == severity)
            count += finding_set_list(set, code)->count;
    return count;
}
