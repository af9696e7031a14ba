/* Who had a core within the cells of an axis. That takes a walk over each cell's changes, so the
 * answers are kept, and the work comes in slices. */
#ifndef BTFTOP_QUERY_CHART_OCCUPANCY_H
#define BTFTOP_QUERY_CHART_OCCUPANCY_H

#include "base/progress.h"
#include "base/vector.h"
#include "index/track_cursor.h"
#include "query/chart/cells.h"
#include "query/chart/labels.h"

enum { OCCUPANCY_MOST_SHARES = 6 };

/* Idle tasks have no share. */
typedef struct {
    /* The largest first; ENTITY_NONE after the last. */
    EntityId processes[OCCUPANCY_MOST_SHARES];
    float shares[OCCUPANCY_MOST_SHARES];
    uint32_t family; /* one that ran much more than any single process; else 0 */
                     /* What it was made from. */
    uint64_t changes;
    Time end;
} Occupancy;

/* It belongs to one trace. Set the labels; the rest starts as zeros. */
typedef struct {
    const Labels *labels;
    VECTOR(Occupancy) cells;
    Map numbers, scales;
    /* The cell that is being walked. */
    MapKey key;
    TrackCursor cursor;
    Time reached;
    VECTOR(Time) times; /* by entity */
    VECTOR(EntityId) seen;
} Occupancies;

/* Works out the cells that have at least that many changes. False if the progress ran out first. */
bool occupancy_fill(Occupancies *occupancies, const Entity *core, const Axis *axis,
                    uint64_t least_changes, Progress *progress);
/* NULL if it has not been worked out. Valid until the next filling. */
const Occupancy *occupancy_at(const Occupancies *occupancies, const Entity *core, const Axis *axis,
                              int column);
/* Forgets all, if it has grown large. */
void occupancy_trim(Occupancies *occupancies);
void occupancy_free(Occupancies *occupancies);

#endif
