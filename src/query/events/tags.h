/* The tags that are worth stopping at: a long series of samples counts once. */
#ifndef BTFTOP_QUERY_EVENTS_TAGS_H
#define BTFTOP_QUERY_EVENTS_TAGS_H

#include "base/progress.h"
#include "base/vector.h"
#include "index/trace.h"

typedef struct {
    uint64_t ordinal;
    uint64_t samples; /* how many it stands for */
} TagStop;

typedef VECTOR(TagStop) TagStops;

/* Fills an empty list, in order. False if it was cancelled or memory ran out. */
bool tags_find_stops(const Trace *trace, TagStops *stops, Progress *progress);
/* The index of the first that is not before the ordinal. */
size_t tags_from(const TagStops *stops, uint64_t ordinal);

#endif
