/*
 * Finds the ticks at which a periodic task wakes.
 *
 * The trace only bounds a wake: it came after a lower priority last ran, and before the task did.
 * One period and one phase that fit several such ranges of ticks pin each of them down.
 */
#ifndef BTFTOP_MACHINES_CADENCE_H
#define BTFTOP_MACHINES_CADENCE_H

#include "machines/journal.h"
#include "machines/tick_clock.h"

enum { CADENCE_MOST_WAKES = 16 };

typedef struct {
    TickRange ticks;
    TimeRange times;
    uint64_t entry; /* the activation in the journal, while that is open; else 0 */
    bool is_tight;  /* the task ran right at the tick */
} BoundedWake;

/* All zeros knows nothing. */
typedef struct {
    int64_t period; /* in ticks; 0 while it is being learnt */
    TickRange due;  /* of the next wake */
    int misses;     /* wakes in a row that did not fit */
    /* The tick count when the task first ran, from which most tasks count their periods. */
    int64_t anchor;
    bool has_anchor;
    /* A tick was seen to wake it. Else another task of the same period may notify it later. */
    bool is_proved;
    size_t count;
    BoundedWake wakes[CADENCE_MOST_WAKES];
} Cadence;

/* The tick of the next wake, once there is a period. It is the earliest possible if not `exact`. */
int64_t cadence_due(const Cadence *cadence, bool *exact);
/* That wake has happened. */
void cadence_advance(Cadence *cadence);
/* Whether a periodic wake is due within those ticks. If so, it becomes the next one. */
bool cadence_fits(Cadence *cadence, TickRange ticks);
/* The task woke, but not as its period says. */
void cadence_miss(Cadence *cadence, Journal *journal, const TickClock *clock);
/* While there is no period: takes a wake, whose entry it completes now or later. */
void cadence_learn(Cadence *cadence, Journal *journal, const TickClock *clock, BoundedWake wake);
/* Completes the open entries with what is known so far. */
void cadence_conclude(Cadence *cadence, Journal *journal, const TickClock *clock);

#endif
