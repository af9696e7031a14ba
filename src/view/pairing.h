/* What corresponds to what in two runs: entities by name, and times by a pair of anchors. */
#ifndef BTFTOP_VIEW_PAIRING_H
#define BTFTOP_VIEW_PAIRING_H

#include "base/map.h"
#include "base/vector.h"
#include "index/trace.h"

/* All zeros is empty. Both traces have the same unit. */
typedef struct {
    const Trace *old, *new;
    Map to_old, to_new;
    VECTOR(const Entity *) gone; /* cores and processes that only the old run has */
    bool is_aligned;             /* on something else than their starts */
    Time old_anchor, new_anchor;
    MapKey made_from; /* the versions of the two runs */
    uint64_t version; /* grows each time */
} Pairing;

/* Matches the entities anew if either run's version is another, and returns whether it was. */
bool pairing_update(Pairing *pairing, const Trace *old, const Trace *new, MapKey versions);
void pairing_free(Pairing *pairing);

/* These two take and may return NULL. */
const Entity *pairing_old_entity(const Pairing *pairing, const Entity *new);
const Entity *pairing_new_entity(const Pairing *pairing, const Entity *old);
Time pairing_old_time(const Pairing *pairing, Time new);
Time pairing_new_time(const Pairing *pairing, Time old);

#endif
