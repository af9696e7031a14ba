/* Where the time of one path went: parts that add up to it exactly. */
#ifndef BTFTOP_QUERY_CHAINS_PATH_PARTS_H
#define BTFTOP_QUERY_CHAINS_PATH_PARTS_H

#include "query/chains/paths.h"
#include "query/jobs/blame.h"

typedef struct {
    const Entity *member; /* that ran, or that the data waited for */
    bool is_gap;
    TimeRange range;
    /* Of a run: its job, the process that it ran in (NULL if unknown), and its causes. */
    int64_t instance;
    const Entity *process;
    Blame causes;
} PathPart;

/* In the order of time. A gap without length is left out, and an open path may end with a gap. All
 * zeros is empty. */
typedef VECTOR(PathPart) PathParts;

/* Fills an empty list. False if it was cancelled, or if the sample is none of this chain. */
bool path_parts_split(const Trace *trace, const Chain *chain, const Sample *sample,
                      PathParts *parts, Progress *progress);
void path_parts_free(PathParts *parts);

#endif
