/* What one column of a row sums up. */
#ifndef BTFTOP_QUERY_CHART_CELL_H
#define BTFTOP_QUERY_CHART_CELL_H

#include "index/trace.h"

typedef struct {
    uint64_t time[STATE_COUNT]; /* summed over instances */
    uint64_t excess; /* of the time on a core: what is counted again because instances overlap */
    uint64_t changes;
    uint64_t preemptions; /* only from cells_total() */
    uint64_t span;        /* how much of the cell lies in the trace, and is not unknown */
    bool blip;            /* something ran here for no time at all */
} Cell;

/* A core's cell with more changes than this is a crowd, and has no main occupant. */
enum { CELLS_MOST_OCCUPANT_CHANGES = 16 };

typedef struct {
    EntityId main;  /* who had the most of it; an idle task only if nobody else ran */
    EntityId minor; /* who had the least, if there was another */
} CellOccupants;

typedef struct {
    ValueRange range; /* of the numbers that it held */
    Note last;
    uint64_t writes;
    bool has_value;
} ValueCell;

#endif
