/* What tells processes apart inside a core's bars: a short name, and a number for a colour. */
#ifndef BTFTOP_QUERY_CHART_LABELS_H
#define BTFTOP_QUERY_CHART_LABELS_H

#include "base/vector.h"
#include "index/trace.h"

typedef struct {
    const char *name; /* without a prefix that all tasks share */
    uint32_t number;  /* in order of appearance, so that it stays while the trace grows */
} ProcessLabel;

/* All zeros is empty. */
typedef struct {
    VECTOR(ProcessLabel) by_entity;
    VECTOR(const char *) sorted;
} Labels;

/* Catches up with the trace's entities. Free the labels before using them on another trace. */
void labels_update(Labels *labels, const Trace *trace);
void labels_free(Labels *labels);

/* A process that came after the last update has an empty name. */
ProcessLabel labels_of(const Labels *labels, EntityId process);

/* The name in at most `width` columns, and unlike any other so cut; empty if it cannot be. */
ShortText labels_shorten(const Labels *labels, EntityId process, int width);

#endif
