/* Entities whose names differ only in a number, such as CS[11] to CS[28]. */
#ifndef BTFTOP_QUERY_CHART_FAMILIES_H
#define BTFTOP_QUERY_CHART_FAMILIES_H

#include "base/span.h"

/* A kind with more entities than the first has families; the second is their least size. */
enum { FAMILIES_FROM_ENTITIES = 24, FAMILIES_LEAST_MEMBERS = 3 };

/* What is left without the numbers and addresses at its end; never empty for a name that is not. */
Span families_stem(const char *name);

#endif
