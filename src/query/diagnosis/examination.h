/* The work in hand, which each kind of check adds its occurrences to. */
#ifndef BTFTOP_QUERY_DIAGNOSIS_EXAMINATION_H
#define BTFTOP_QUERY_DIAGNOSIS_EXAMINATION_H

#include "query/diagnosis/diagnosis.h"
#include "query/jobs/deadline_rules.h"
#include "query/rules/rules.h"

/* What a process's whole jobs have been like. */
typedef struct {
    uint64_t jobs, gaps; /* the gaps lie between activations, or without those between starts */
    Time longest_net, longest_gap, mean_gap;
    Time silence; /* since the latest of them, up to the end; TIME_UNKNOWN if there is none */
} JobHabits;

typedef struct {
    const Trace *trace;
    /* Both may be NULL. */
    const Rules *rules;
    const DeadlineRules *deadlines;
    /* A growing trace is taken as it was at the start. */
    TimeRange span;
    EntityId entity_count;
    Progress *progress;
    Crowds *crowds;
    Diagnoses *found;
    Map numbers;              /* of the diagnoses */
    Time shortest_period;     /* of a process or of the tick; TIME_UNKNOWN if there is none */
    Time longest_period;      /* likewise */
    Time tick_period;         /* TIME_UNKNOWN if there is none */
    VECTOR(JobHabits) habits; /* by entity, from 1 */
} Examination;

/* False if a lost event has spoilt the time of one of its parties. */
bool examination_is_sound(const Entity *entity, const Occurrence *occurrence);
/* The diagnosis is valid until the next is added. The second returns NULL if there is none. */
Diagnosis *examination_add(Examination *examination, DiagnosisCode code, const Entity *entity,
                           Occurrence occurrence);
Diagnosis *examination_get(const Examination *examination, DiagnosisCode code,
                           const Entity *entity);

/* The entity with the next id; with NULL, the first. NULL at the end, or once cancelled. */
const Entity *examination_next(const Examination *examination, const Entity *entity);
/* The process that a lock's user or a caller stands for; NULL if that name is none. */
const Entity *examination_process(const Examination *examination, NameId name);
/* The core that a change of a process names; NULL if it names none, or a lock. */
const Entity *examination_core(const Examination *examination, EntityId place);
/* All zeros if it is no process. */
JobHabits examination_habits(const Examination *examination, const Entity *process);
/* Its deadline, or else its period; TIME_UNKNOWN if it has neither. */
Time examination_limit(const Examination *examination, const Entity *process);
/* From that time to the trace's end, with the process's job that is alive then. */
Occurrence examination_until_end(const Examination *examination, const Entity *process,
                                 const int64_t *instance, Time since);
/*
 * A ring buffer may hold too few jobs to show their periods. Within this time, a busy core or a
 * task that is kept waiting is nothing unusual. It is 0 for a trace without a tick.
 */
Time examination_least_standstill(const Examination *examination);
void examination_note_period(Examination *examination, Time period);
/* Puts who had the core most within the occurrence's range into it. */
void examination_blame_core(const Examination *examination, Occurrence *occurrence);

#endif
