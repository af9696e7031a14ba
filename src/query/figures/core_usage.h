/* What only a walk along a core can tell: switches, OS overhead, and who preempts whom. */
#ifndef BTFTOP_QUERY_FIGURES_CORE_USAGE_H
#define BTFTOP_QUERY_FIGURES_CORE_USAGE_H

#include "base/map.h"
#include "base/progress.h"
#include "base/vector.h"
#include "index/trace.h"

typedef struct {
    EntityId preemptor; /* ENTITY_NONE if the core stayed empty or idle */
    EntityId victim;
    uint64_t count;
    Time time; /* for which the preemptor then had the core; at a schedule point, the gap */
    bool is_schedule_point; /* the victim itself was next */
} PreemptionPair;

typedef VECTOR(PreemptionPair) PreemptionPairs;

/* All zeros is empty. */
typedef struct {
    PreemptionPairs pairs;
    Map numbers;
} PairTable;

/* The pair with the same parties as `like`, valid until the next call; NULL when memory is gone. */
PreemptionPair *core_usage_pair(PairTable *table, PreemptionPair like);

/* Finds, for each caller's name, the calls that are tagged as overhead. */
typedef struct {
    bool any_tagged;
    Map calls; /* (name, position) to the call */
} OverheadIndex;

void core_usage_index_overhead(const Trace *trace, OverheadIndex *overhead);

typedef struct {
    uint64_t switches, preemptions;
    Time os_overhead; /* TIME_UNKNOWN if the trace tags nothing as overhead */
} CoreUsage;

/* Also adds the core's preemptions to the pairs. */
CoreUsage core_usage_walk(const Trace *trace, const OverheadIndex *overhead, const Entity *core,
                          TimeRange range, PairTable *pairs, Progress *progress);

#endif
