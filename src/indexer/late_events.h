/* Events that came far out of time order, packed in sorted runs until they are merged. */
#ifndef BTFTOP_INDEXER_LATE_EVENTS_H
#define BTFTOP_INDEXER_LATE_EVENTS_H

#include "base/vector.h"
#include "index/event_store.h"

/* Set the first two; the rest starts as zeros. */
typedef struct {
    Symbols *symbols;
    Spill *spill; /* may be NULL */
    uint64_t count;
    VECTOR(Event) unsorted;
    VECTOR(EventStore *) runs;
    Arena arena;
} LateEvents;

typedef struct LateMerge LateMerge;

void late_events_add(LateEvents *late, const Event *event);
void late_events_free(LateEvents *late);

/* Starts to merge the late events with a store's, by time and then by line. */
LateMerge *late_events_merge(LateEvents *late, const EventStore *store);
/* Returns how many events it wrote: 0 at the end. */
size_t late_events_take(LateMerge *merge, Event *events, size_t room);
void late_events_end_merge(LateMerge *merge);

#endif
