/* Missed deadlines. A miss lies where time passes the deadline, so a job need not finish. */
#ifndef BTFTOP_QUERY_JOBS_DEADLINES_H
#define BTFTOP_QUERY_JOBS_DEADLINES_H

#include "base/progress.h"
#include "query/jobs/deadline_rules.h"

/* All zeros is none. The list's count is exact, even if memory did not hold every miss. */
typedef struct {
    FindingList list;
    VECTOR(Finding) found;
    Arena arena;
} DeadlineMisses;

/* Every miss in what has been indexed. Replaces the contents. False if it was cancelled, or if
 * memory did not even suffice to count. */
bool deadlines_find_misses(const Trace *trace, const DeadlineRules *rules, DeadlineMisses *misses,
                           Progress *progress);
void deadlines_free_misses(DeadlineMisses *misses);

#endif
