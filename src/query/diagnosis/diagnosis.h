/* What btftop concludes about the traced system. doc/diagnoses.md has the rules. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_DIAGNOSIS_H
#define BTFTOP_QUERY_DIAGNOSIS_DIAGNOSIS_H

#include "query/jobs/blame.h"
#include "query/jobs/intervals.h"

/* The most serious first. */
typedef enum {
    DIAGNOSIS_DEADLOCK,
    DIAGNOSIS_RUNAWAY,
    DIAGNOSIS_LEFT_HELD,
    DIAGNOSIS_BACKLOG,
    DIAGNOSIS_STUCK,
    DIAGNOSIS_STOPPED,
    DIAGNOSIS_INVERSION,
    DIAGNOSIS_SCHEDULER_LOCK,
    DIAGNOSIS_TICK_GAP,
    DIAGNOSIS_LEAK,
    DIAGNOSIS_OVERRUN,
    DIAGNOSIS_OVERLOAD,
    DIAGNOSIS_OUTLIER,
    DIAGNOSIS_DRIFT,
    DIAGNOSIS_LOCK_MISUSE,
    DIAGNOSIS_AFFINITY,
    DIAGNOSIS_CODE_COUNT
} DiagnosisCode;

extern const char *const DIAGNOSIS_CODES[DIAGNOSIS_CODE_COUNT];

/* Those that a code does not use are NULL or 0. */
typedef struct {
    TimeRange range;
    Time value;       /* by which the worst is chosen: a response, a net time, a length */
    int64_t instance; /* for an affinity, the mask; for a backlog, the level */
    /* A change of the job in the entity's track, if `has_job`. */
    Time change_time;
    uint64_t change_index;
    const Entity *lock, *holder, *core;
    /* Who kept the holder or the entity from running, and for how long; a runnable's caller; who
     * misused the lock, reads the queue or held back the ticks. */
    const Entity *culprit;
    Time culprit_time;
    bool has_job;
    bool is_open;      /* it lasts until the trace's end */
    bool is_abandoned; /* the lock was left held, or deleted under its holder; nobody reads the
                          queue any more */
    bool is_growing;   /* of a backlog */
    bool is_doubtful;  /* the trace has also shown the mutex taken while it was held */
} Occurrence;

enum { DIAGNOSIS_MOST_OCCURRENCES = 10000 };

typedef struct {
    DiagnosisCode code;
    const Entity *entity;
    uint64_t count;
    VECTOR(Occurrence) occurrences; /* by time; the worst is among them, even if not all are kept */
    size_t worst;
    uint64_t line; /* of the worst */
    Time usual;    /* the period, or the median that it is held against */
    uint64_t jobs; /* how many were judged; the tasks of a leak; the timeouts on a lock */
    /* Of the worst job: an overrun's own time and largest other part; an outlier's polling. */
    Time own_time;
    BlamePart cause;
    /* For a deadlock the cycle: a lock, its holder, the lock that this one waits for, and so on. */
    VECTOR(const Entity *) others;
    double weight;                     /* orders those of one code */
    size_t first_folded, folded_count; /* in the list: what follows from this one */
} Diagnosis;

/* All zeros is none. It points into the trace. */
typedef struct {
    VECTOR(Diagnosis) list; /* in order; the folded ones follow the first `count` */
    size_t count;
    VECTOR(Time) periods; /* by entity, from 1 */
    /* What there is to say if nothing stands out. Any may be NULL. */
    const Entity *busiest_core, *most_at_risk, *background_task;
    double load, risk;
} Diagnoses;

static inline const Occurrence *diagnosis_worst(const Diagnosis *diagnosis)
{
    return &diagnosis->occurrences.items[diagnosis->worst];
}

/* Leaves out NULL, the entity itself, and those that it has. */
void diagnosis_add_other(Diagnosis *diagnosis, const Entity *other);
/* Whether that is its entity or one of the others. */
bool diagnosis_involves(const Diagnosis *diagnosis, const Entity *entity);
/* The index of the first occurrence that does not begin before `time`. */
size_t diagnosis_occurrences_from(const Diagnosis *diagnosis, Time time);
void diagnosis_free(Diagnosis *diagnosis);

/* These take NULL for none. The first returns an index into the list, or SIZE_MAX. */
size_t diagnosis_look_up(const Diagnoses *diagnoses, DiagnosisCode code, EntityId entity);
Time diagnosis_period_of(const Diagnoses *diagnoses, const Entity *process);
void diagnosis_free_all(Diagnoses *diagnoses);

#endif
