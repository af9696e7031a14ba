/* What two runs are compared into, and the steps that the parts of a comparison share. */
#ifndef BTFTOP_QUERY_COMPARISON_DIFFERENCES_H
#define BTFTOP_QUERY_COMPARISON_DIFFERENCES_H

#include "query/rules/assessment.h"

typedef enum { QUANTITY_TIME, QUANTITY_SHARE, QUANTITY_RATE, QUANTITY_COUNT } Quantity;

/* Work that the old run did and the new one does not. */
typedef enum {
    LAPSE_NONE,
    LAPSE_NO_JOB,  /* the process completes no job any more */
    LAPSE_STOPPED, /* it does not run again before the run ends */
    LAPSE_PAUSED,

} Lapse;

typedef struct {
    const char *kind, *name;
    const Entity *entity; /* in the new run; NULL for a chain, and for a process that is gone */
    ShortText metric;     /* "load", "response_max" */
    Quantity quantity;
    double old, new; /* a time is in the comparison's unit; NAN if the trace does not tell */
    double change;   /* in percent of the old; infinite from 0; NAN if either is unknown */
    bool is_gated, is_regression;
    const Sample *unfinished; /* the new run's job that is behind the figure, or NULL */
    Lapse lapse;
    TimeRange silence; /* of a process that stopped or paused */
    TimeUnit new_unit; /* of that job and that silence */
} Difference;

typedef struct {
    const char *kind, *name;
    bool added; /* or else removed */
    const EntityStatistics *entity;
} Turnover;

typedef struct {
    const Trace *trace;
    const Assessment *assessment; /* both by the same rules, and of the whole trace */
} Run;

/* One requirement on one entity or chain whose status changed, or that is violated worse. */
typedef struct {
    const Verdict *old, *new; /* the first is NULL if the old run has none */
    bool is_regression;
} VerdictChange;

/* Why the gate passes over something that a reader may expect it to judge. */
typedef enum {
    OMISSION_CORE_RENAMED,
    OMISSION_ONLY_OLD,
    OMISSION_ONLY_NEW,
    OMISSION_RUN_TOO_SHORT,
    OMISSION_STOPPED_IN_BOTH,
    OMISSION_DELETED,
    OMISSION_NOT_PERIODIC,
    OMISSION_LONGER_PERIOD,
    OMISSION_NO_JOBS,
    OMISSION_ONE_SIDED,
    OMISSION_STILL_VIOLATED,
    OMISSION_NO_DATA,
    OMISSION_COUNT
} OmissionReason;

typedef struct {
    OmissionReason reason;
    const char *kind, *name;
    const char *detail; /* a metric or a requirement's condition; NULL for the whole entity */
} Omission;

/* All zeros is empty. It points into both traces. */
typedef struct {
    TimeUnit unit;                  /* the finer of the two */
    VECTOR(Difference) differences; /* the largest change first */
    VECTOR(Turnover) turnover;
    VECTOR(VerdictChange) verdicts;
    VECTOR(Omission) omissions;
    size_t gated; /* the figures and requirements that could have been regressions */
    size_t regressions;
    size_t violated; /* the new run's requirements that are */
} Comparison;

/* Whether `new` is more than `limit` percent above `old`. */
bool differences_exceed(double old, double new, double limit);
/*
 * Whether something happens more than `limit` percent more often, by more than chance explains.
 * `lengths` is the new run's length divided by the old one's.
 */
bool differences_are_more_frequent(uint64_t old, uint64_t new, double lengths, double limit);
/* In that unit. */
double differences_run_length(Run run, TimeUnit unit);

/*
 * Works out the change, and judges it unless the limit is infinite. A difference that comes with
 * `is_regression` set is one at any finite limit.
 */
void differences_add(Comparison *comparison, Difference difference, double limit);
void differences_omit(Comparison *comparison, OmissionReason reason, const Trace *trace,
                      const Entity *entity, const char *detail);

#endif
