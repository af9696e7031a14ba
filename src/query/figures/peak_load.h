/* A core's busiest stretch. */
#ifndef BTFTOP_QUERY_FIGURES_PEAK_LOAD_H
#define BTFTOP_QUERY_FIGURES_PEAK_LOAD_H

#include "index/trace.h"

typedef struct {
    TimeRange range;
    double load; /* NAN for a range without length */
} LoadStretch;

LoadStretch peak_load_over(const Entity *core, TimeRange range);
/* The twentieth of the range in which the core is busiest; of those within 0.1%, the first. */
LoadStretch peak_load_find(const Trace *trace, const Entity *core, TimeRange range);

#endif
