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

typedef struct {
    EntityId process;
    Time time;
} OccupantTime;

/* Adds up who has a core. All zeros before it is first begun. */
typedef struct {
    TrackCursor cursor;
    TrackCursor unknown; /* over the stretches that count for nobody */
    Time reached;
    VECTOR(OccupantTime) times; /* in the order in which they came */
    VECTOR(uint32_t) numbers;   /* by entity: its place among those, from 1 */
} OccupancyWalk;

/* The cursor stands at that time. */
void occupancy_begin_walk(OccupancyWalk *walk, const TrackCursor *cursor, Time time);
/* False if the progress ran out first. */
bool occupancy_walk_on(OccupancyWalk *walk, Time end, Progress *progress);
void occupancy_free_walk(OccupancyWalk *walk);

/* Fills in a zeroed cell's processes, shares and family. The order of the times does not matter. */
void occupancy_sum_up(const Labels *labels, const OccupantTime *times, size_t count, Time length,
                      Occupancy *cell);
/* For a sheet. */
void occupancy_put(Buffer *out, const Occupancy *cell);

/* Set the trace and the labels; the rest starts as zeros. */
typedef struct {
    const Trace *trace;
    const Labels *labels;
    VECTOR(Occupancy) cells;
    Map numbers, scales;
    /* The cell that is being walked. */
    MapKey key;
    OccupancyWalk walk;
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
