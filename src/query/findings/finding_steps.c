#include "query/findings/finding_steps.h"

#include "base/search.h"

FindingPlace finding_steps_place(FindingSet findings, FindingCode code, size_t index)
{
    const Finding *finding = findings_at(finding_set_list(findings, code), index);
    return (FindingPlace){finding->time, finding->line, code, index};
}

static int compare_places(FindingPlace a, FindingPlace b)
{
    if (a.time != b.time)
        return COMPARE(a.time, b.time);
    if (a.code == b.code)
        return COMPARE(a.index, b.index);
    return a.line != b.line ? COMPARE(a.line, b.line) : COMPARE(a.code, b.code);
}

/* How many of one code come before the place, and also at it if `inclusive`. */
static size_t count_before(FindingSet findings, FindingCode code, FindingPlace place,
                           bool inclusive)
{
    size_t low = 0;
    SEARCH_FIRST(low, findings_kept(finding_set_list(findings, code)), middle,
                 compare_places(finding_steps_place(findings, code, middle), place) <
                     (inclusive ? 1 : 0));
    return low;
}

bool finding_steps_next(FindingSet findings, FindingPlace *place, bool forward)
{
    const FindingPlace from = *place;
    bool found = false;
    for (FindingCode code = 0; FINDING_INFO[code].severity != SEVERITY_NOTE; code++) {
        const size_t before = count_before(findings, code, from, forward);
        if (forward ? before == findings_kept(finding_set_list(findings, code)) : before == 0)
            continue;
        const FindingPlace candidate =
            finding_steps_place(findings, code, forward ? before : before - 1);
        if (!found || (compare_places(candidate, *place) < 0) == forward)
            *place = candidate;
        found = true;
    }
    return found;
}

uint64_t finding_steps_rank(FindingSet findings, FindingPlace place, uint64_t *count)
{
    uint64_t rank = 0;
    *count = 0;
    for (FindingCode code = 0; FINDING_INFO[code].severity != SEVERITY_NOTE; code++) {
        rank += count_before(findings, code, place, false);
        *count += finding_set_list(findings, code)->count;
    }
    return rank;
}

uint64_t finding_steps_kept(FindingSet findings)
{
    uint64_t kept = 0;
    for (FindingCode code = 0; FINDING_INFO[code].severity != SEVERITY_NOTE; code++)
        kept += findings_kept(finding_set_list(findings, code));
    return kept;
}
