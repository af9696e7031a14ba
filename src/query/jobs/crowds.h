/*
 * A "crowd" is a core that hundreds of processes share. Each of them may wait for nearly all the
 * others, so naming every cause of every process would take quadratic time. A crowd's stays are
 * therefore listed once, by occupant, and any occupant's time in any range can then be looked up.
 */
#ifndef BTFTOP_QUERY_JOBS_CROWDS_H
#define BTFTOP_QUERY_JOBS_CROWDS_H

#include <pthread.h>

#include "base/map.h"
#include "base/progress.h"
#include "base/vector.h"
#include "index/trace.h"

enum { CROWDS_LEAST_OCCUPANTS = 256 };

/* One unbroken time on the core. `before` sums the same occupant's earlier stays. */
typedef struct {
    Time from, before;
} Stay;

typedef struct {
    EntityId process; /* ENTITY_NONE stands for the time in which the core was empty or idle */
    VECTOR(Stay) stays;
    Time total;
} CrowdMember;

typedef struct {
    const Entity *core;
    VECTOR(CrowdMember) members; /* the one with the most time first */
    Map numbers;                 /* of the members, by process */
} Crowd;

/* The crowds of one trace within a range, made as they are asked for. Threads may share it. */
typedef struct {

    TimeRange range;
    pthread_mutex_t lock;
    VECTOR(Crowd *) list; /* NULL for a core that has turned out to be no crowd */
    Map numbers;          /* in the list, by core */
} Crowds;

void crowds_init(Crowds *crowds, TimeRange range);
void crowds_free(Crowds *crowds);
/* NULL if that core is no crowd, or if the work was cancelled or memory ran out. */
const Crowd *crowds_find(Crowds *crowds, const Entity *core, Progress *progress);

/* For how long the process had the core within the range. `first` gets its first stay there. */
Time crowds_time_of(const Crowd *crowd, EntityId process, TimeRange range, TimeRange *first);
/* Who has a core after this change of it; ENTITY_NONE if nobody does, or an idle task. */
static inline EntityId crowds_occupant(const Change *change)
{
    return change->to == STATE_NONE || change->to == STATE_IDLE ? ENTITY_NONE : change->peer;
}

#endif
