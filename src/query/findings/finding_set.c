#include "query/findings/finding_set.h"

size_t finding_set_rule_index(FindingCode code)
{
    static const FindingCode CODES[RULE_FINDING_COUNT] = {FINDING_REQUIREMENT, FINDING_NO_DATA,
                                                          FINDING_RULE_NOTE};
    size_t index = 0;
    while (index < RULE_FINDING_COUNT && CODES[index] != code)
        index++;
    return index;
}

const FindingList *finding_set_list(FindingSet set, FindingCode code)
{
    if (set.ruled != NULL && finding_set_rule_index(code) < RULE_FINDING_COUNT)
        return &set.ruled[finding_set_rule_index(code)];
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

const Finding *finding_set_distrust(const Trace *trace)
{
    /* The last of these codes names a cause, and the others may only follow from it. */
    for (FindingCode code = FINDING_CODE_COUNT; code-- > 0;)
        if (findings_is_distrust(code) && findings_kept(trace_findings(trace, code)) > 0)
            return findings_at(trace_findings(trace, code), 0);
    return NULL;
}
