/* Preemptions: who lost which core to whom, and for how long. */
#ifndef BTFTOP_QUERY_EVENTS_PREEMPTION_H
#define BTFTOP_QUERY_EVENTS_PREEMPTION_H

#include "base/progress.h"
#include "index/trace.h"

typedef struct {
    /* One event can cause several, which `part` counts from 0. */
    uint64_t ordinal;
    int part;
    bool implied; /* no line says preempt */
    Time time;
    const Entity *victim;
    const Entity *core;      /* NULL if the trace names none */
    const Entity *preemptor; /* the next process on the core; NULL if there is none */
    bool leaves_core_idle;   /* the next there is an idle task, which is no preemptor */
    int64_t victim_instance, preemptor_instance;
    Time preemptor_start, preemptor_end; /* of its first stretch on the core, as far as known */
    State state;                         /* that it left the victim in */
    uint64_t victim_index;               /* of the change in the victim's track */
} Preemption;

/* A `part` that lies before, or after, every part of an event. */
enum { PREEMPTION_BEFORE_PARTS = -1, PREEMPTION_AFTER_PARTS = 1000 };

/* False if the event caused no such preemption. */
bool preemption_get(const Trace *trace, uint64_t ordinal, int part, Preemption *preemption);

/* The next or previous one of a process, of a core, or with NULL of all. */
bool preemption_step(const Trace *trace, const Entity *scope, uint64_t ordinal, int part,
                     bool forward, Preemption *found);

uint64_t preemption_count(const Trace *trace, const Entity *scope);
/* Its number among those, from 1. */
uint64_t preemption_number(const Trace *trace, const Entity *scope, const Preemption *preemption);

/* The victim's next change onto a core, or its end. False if there is none. */
bool preemption_resumption(const Preemption *preemption, Change *resumed, Progress *progress);

/* Only some preemptions: those of a pair, or with no victim all that a process causes. */
typedef struct {
    /* No preemptor: the core stayed empty or idle. Neither: no filter. */
    EntityId victim, preemptor;
    bool is_schedule_point;
} PreemptionFilter;

static inline bool preemption_has_filter(PreemptionFilter filter)
{
    return filter.victim != ENTITY_NONE || filter.preemptor != ENTITY_NONE;
}

/* As preemption_step(), among those. */
bool preemption_step_within(const Trace *trace, PreemptionFilter filter, uint64_t ordinal, int part,
                            bool forward, Preemption *found, Progress *progress);

#endif
