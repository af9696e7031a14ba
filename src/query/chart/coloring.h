/* Shares a few colours out among many processes, so that neighbours on a core differ. */
#ifndef BTFTOP_QUERY_CHART_COLORING_H
#define BTFTOP_QUERY_CHART_COLORING_H

#include "index/trace.h"

enum { COLORING_COLORS = 16 };

/* A colour for each id up to `count`. The caller frees them. */
uint8_t *coloring_choose(const Trace *trace, EntityId count);

/* Keeps that choice in an index file. */
void coloring_attach(const Trace *trace, ImageWriter *writer);

#endif
