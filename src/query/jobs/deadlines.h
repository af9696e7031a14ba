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

/* How many jobs of the process pass that limit within the range. */
uint64_t deadlines_count_misses(const Trace *trace, const Entity *process, Time limit,
                                TimeRange range, Progress *progress);

typedef struct {
    Time limit;
    uint64_t misses;
    Time longest; /* that one of those jobs lived */
} DeadlineTally;

/* The same for several limits in one walk. Set the limits; the rest starts as zeros. */
void deadlines_tally(const Trace *trace, const Entity *process, TimeRange range,
                     DeadlineTally *tallies, size_t count, Progress *progress);

#endif
