/* Two runs side by side. Loads and rates make traces of different lengths comparable. */
#ifndef BTFTOP_QUERY_COMPARISON_COMPARISON_H
#define BTFTOP_QUERY_COMPARISON_COMPARISON_H

#include "query/rules/assessment.h"

typedef enum { QUANTITY_TIME, QUANTITY_SHARE, QUANTITY_RATE, QUANTITY_COUNT } Quantity;

typedef struct {
    const char *kind, *name;
    const Entity *entity; /* in the new run; NULL for a chain, and for a count of jobs */
    ShortText metric;     /* "load", "response_max" */
    Quantity quantity;
    double old, new; /* a time is in the comparison's unit; NAN if the trace does not tell */
    double change;   /* in percent of the old; infinite from 0; NAN if either is unknown */
    bool is_regression;
    const Sample *unfinished; /* the new run's job that is behind the figure, or NULL */
    TimeUnit new_unit;        /* that job's */
} Difference;

typedef struct {
    const char *kind, *name;
    bool added; /* or else removed */
    const EntityStatistics *entity;
} Turnover;

typedef struct {
    const Trace *trace;
    const Assessment *assessment; /* both by the same rules */
} Run;

/* One requirement on one entity or chain whose status is not the same in both runs. */
typedef struct {
    const Verdict *old, *new; /* the first is NULL if the old run has none */
    bool is_regression;
} VerdictChange;

/* All zeros is empty. It points into both traces. */
typedef struct {
    TimeUnit unit;                  /* the finer of the two */
    VECTOR(Difference) differences; /* the largest change first */
    VECTOR(Turnover) turnover;
    VECTOR(VerdictChange) verdicts;
    size_t regressions, shared; /* the second counts the entities that both runs have */
} Comparison;

/*
 * A worst response or net time, or a core's load, that grew by over `limit` percent regressed; an
 * unfinished job counts with its age. So did a process that no longer completes a job, a chain's
 * worst time that grew as much, and a requirement that was met and no longer is.
 */
void comparison_make(Run old, Run new, double limit, Comparison *comparison);
void comparison_free(Comparison *comparison);

#endif
