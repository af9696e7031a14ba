/* What tells processes apart inside a core's bars: a short name, and a number for a colour. */
#ifndef BTFTOP_QUERY_CHART_LABELS_H
#define BTFTOP_QUERY_CHART_LABELS_H

#include "base/vector.h"
#include "index/trace.h"

typedef struct {
    const char *name; /* without a prefix that all tasks share */
    uint32_t number;  /* of its colour, which a palette takes modulo its size */
    uint32_t family;  /* from 1, by appearance; 0 if it has none, or the trace is not complete */
} ProcessLabel;

/* All zeros is empty. */
typedef struct {
    VECTOR(ProcessLabel) by_entity;
    VECTOR(const char *) sorted;
    uint32_t family_count;
    bool is_final;
    bool is_borrowed; /* its colours and families are partly another run's */
} Labels;

/*
 * Catches up with the trace's entities. Colours go by appearance; once the trace is complete, and
 * if there are too few to go round, so that neighbours on a core differ. Free the labels before
 * using them on another trace.
 */
void labels_update(Labels *labels, const Trace *trace, bool is_complete);
void labels_free(Labels *labels);

/* A process that came after the last update has an empty name. */
ProcessLabel labels_of(const Labels *labels, EntityId process);

/* The name in at most `width` columns, and unlike any other so cut; empty if it cannot be. */
ShortText labels_shorten(const Labels *labels, EntityId process, int width);

#endif
