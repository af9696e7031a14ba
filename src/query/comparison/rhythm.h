/*
 * How regularly a process comes to run. A "silence" is a stretch in which none of its jobs is on a
 * core, whatever the reason: it may not be activated, or it may be kept waiting.
 */
#ifndef BTFTOP_QUERY_COMPARISON_RHYTHM_H
#define BTFTOP_QUERY_COMPARISON_RHYTHM_H

#include "query/figures/statistics.h"

typedef struct {
    /* The usual time from job to job, with some jitter allowed; TIME_UNKNOWN if there is none. */
    Time period;
    TimeRange first, last; /* the silences at the two ends of the run */
    TimeRange longest;     /* of the silences between those two */
    uint64_t silences;     /* how many lie between those two */
    bool is_deleted;       /* it ceased to exist without ending a job */
} Rhythm;

/* The statistics must be those of the whole run, whose span is `run`. */
Rhythm rhythm_measure(const EntityStatistics *process, TimeRange run, Progress *progress);
/* The same as the rhythm's period, without a walk. */
Time rhythm_period(const EntityStatistics *process);

#endif
