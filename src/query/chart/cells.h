/*
 * Exact summaries of a track over equal spans of time. Nothing is sampled. Time that a lost event
 * has made unknown counts for no state, and is no part of a span, so a load is a share of the rest.
 */
#ifndef BTFTOP_QUERY_CHART_CELLS_H
#define BTFTOP_QUERY_CHART_CELLS_H

#include "index/trace.h"
#include "query/findings/finding_set.h"

/* Cell k covers [origin + k × scale, origin + (k + 1) × scale), as far as the trace does. */
typedef struct {
    Time origin, scale;
    int columns;
    TimeRange trace;
} Axis;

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

/* Two significant digits: round enough to read, and it wastes at most a tenth of the width. */
Time cells_scale_to_fit(Time length, int columns);

/* Whether they have the same columns, however far their traces reach. */
bool cells_axes_equal(const Axis *a, const Axis *b);
Time cells_start(const Axis *axis, int column);
/* The part of a column that lies in the trace. */
TimeRange cells_range(const Axis *axis, int column);
/* May be negative or past the last column; very far ones are cut to ±1,000,000. */
int cells_column(const Axis *axis, Time time);

/* Each fills one item for each column. `occupants` is for a core's track, or else NULL. */
void cells_summarize(const Trace *trace, const Track *track, const Axis *axis, Cell *cells,
                     CellOccupants *occupants);
void cells_summarize_values(const Trace *trace, const Entity *signal, const Axis *axis,
                            ValueCell *cells);

/* One summary of a whole range, with the changes at both of its ends. */
Cell cells_total(const Track *track, TimeRange range);

/* The most severe error or warning in a column; SEVERITY_COUNT if there is none. */
Severity cells_worst_finding(FindingSet findings, const Axis *axis, int column);

/* STATE_NONE if no state has any time. */
State cells_longest_state(const Cell *cell);
/* Whether a long bar begins or ends in the cell, given how long its two neighbours ran. */
bool cells_is_bar_edge(const Cell *cell, uint64_t before, uint64_t after);
/* The time in which at least one instance is on a core. */
uint64_t cells_on_core(const Cell *cell);
/* The time that counts as load: on a core, busy, or held. It is never more than the span. */
uint64_t cells_load(const Entity *entity, const Cell *cell);

#endif
