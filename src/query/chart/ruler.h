/* Where a time axis gets its ticks, and what they say. */
#ifndef BTFTOP_QUERY_CHART_RULER_H
#define BTFTOP_QUERY_CHART_RULER_H

#include "query/chart/cells.h"

typedef struct {
    TimeUnit trace_unit;
    TimeUnit fixed_unit; /* UNIT_COUNT: whichever suits */
    Time zero;           /* times count from here */
} TimeDisplay;

typedef struct {
    TimeDisplay display;
    Time first, step;
    TimeUnit unit;
    /* Long times, such as those since 1970, are labelled as offsets from this round one. */
    bool has_base;
    Time base;
} Ruler;

/* A character of a label takes this many of the axis's columns. */
Ruler ruler_plan(const Axis *axis, TimeDisplay display, int columns_per_character);
ShortText ruler_label(const Ruler *ruler, Time time);

/* A moment with all its digits, and a length of time rounded for reading. */
ShortText ruler_format_moment(TimeDisplay display, Time time);
ShortText ruler_format_length(TimeDisplay display, Time length);

#endif
