/* How a chart's columns divide time. */
#ifndef BTFTOP_QUERY_CHART_AXIS_H
#define BTFTOP_QUERY_CHART_AXIS_H

#include "base/times.h"

/* Cell k covers [origin + k × scale, origin + (k + 1) × scale), as far as the trace does. */
typedef struct {
    Time origin, scale;
    int columns;
    TimeRange trace;
} Axis;

/* Two significant digits: round enough to read, and it wastes at most a tenth of the width. */
Time axis_scale_to_fit(Time length, int columns);

/* Whether they have the same columns, however far their traces reach. */
bool axis_equals(const Axis *a, const Axis *b);
Time axis_start(const Axis *axis, int column);
/* The part of a column that lies in the trace. */
TimeRange axis_range(const Axis *axis, int column);
/* May be negative or past the last column; very far ones are cut to ±1,000,000. */
int axis_column(const Axis *axis, Time time);

#endif
