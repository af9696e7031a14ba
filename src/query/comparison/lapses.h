/*
 * Work that the old run did and the new one does not. No worst time shows that: a task that has
 * stopped has no slow job, and even lowers its core's load.
 */
#ifndef BTFTOP_QUERY_COMPARISON_LAPSES_H
#define BTFTOP_QUERY_COMPARISON_LAPSES_H

#include "query/comparison/differences.h"

typedef struct {
    Run old, new;
    double limit; /* in percent; infinite if nothing is gated */
    Comparison *comparison;
    Progress *progress;
} LapseSearch;

/* For a process that both runs have. */
void lapses_find(const LapseSearch *search, const EntityStatistics *old,
                 const EntityStatistics *new);
/* For the comparison's turnover: each entry becomes a lapse or an omission. */
void lapses_find_in_turnover(const LapseSearch *search);

#endif
