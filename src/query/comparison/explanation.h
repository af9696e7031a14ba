/* Why two runs differ: whose own time or rate changed, and whose response suffered from it. */
#ifndef BTFTOP_QUERY_COMPARISON_EXPLANATION_H
#define BTFTOP_QUERY_COMPARISON_EXPLANATION_H

#include "query/comparison/comparison.h"

typedef enum {
    SHIFT_OF_TIME, /* its own time for each job or run */
    SHIFT_OF_RATE, /* the time from one job to the next */
    SHIFT_OF_LOAD, /* of a task without jobs, where the two cannot be told apart */
} ShiftKind;

/* Times are in the comparison's unit. */
typedef struct {
    ShiftKind kind;
    const Entity *entity; /* in the new run */
    const char *name;
    /* For a runnable, who calls it most; for a process, its most changed runnable; or NULL. */
    const char *related;
    double old, new;
    double load; /* what it adds, as a share of one core */
} Shift;

typedef struct {
    const char *name;
    Metric metric;
    double old, new;     /* the worst */
    const char *culprit; /* who costs each job more than before; NULL if its own time grew most */
    Cause cause;
    double cost;
} Suffering;

/* All zeros is empty. It points into both traces. */
typedef struct {
    VECTOR(Shift) shifts;         /* what adds most load first; then what takes most away */
    VECTOR(Suffering) sufferings; /* the greatest growth first */
} RunExplanation;

/* Only a shift that the spread of the jobs does not explain counts. The runs need their causes. */
void explanation_make(Run old, Run new, TimeUnit unit, RunExplanation *explanation);
void explanation_free(RunExplanation *explanation);

#endif
