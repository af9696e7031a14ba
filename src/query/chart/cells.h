/*
 * Exact summaries of a track over equal spans of time. Nothing is sampled. Time that a lost event
 * has made unknown counts for no state, and is no part of a span, so a load is a share of the rest.
 */
#ifndef BTFTOP_QUERY_CHART_CELLS_H
#define BTFTOP_QUERY_CHART_CELLS_H

#include "query/chart/axis.h"
#include "query/chart/cell.h"
#include "query/findings/finding_set.h"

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
