/*
 * The kernel's tick count, and when each tick was due. Ticks are numbered from 1.
 *
 * While the scheduler is suspended a tick repeats its number, and while interrupts are off none
 * comes. Either way the kernel then catches up in a *burst*, which is dated back here.
 */
#ifndef BTFTOP_MACHINES_TICK_CLOCK_H
#define BTFTOP_MACHINES_TICK_CLOCK_H

#include "base/times.h"

enum { TICK_CLOCK_KEPT = 4096 };

/* Both ends are included. It is empty if `first` is greater. */
typedef struct {
    int64_t first, last;
} TickRange;

/* All zeros is a clock that has not ticked. */
typedef struct {
    int64_t number;      /* of the latest tick */
    int64_t burst_first; /* the first of those that took effect together with it */
    Time arrived;        /* when the latest line came */
    Time period;         /* 0 until it is known */
    int64_t written;
    Time gap;
    Time times[TICK_CLOCK_KEPT];
} TickClock;

/* `written` is the line's count, or -1. Returns by how much the count has gone up. */
int64_t tick_clock_note(TickClock *clock, Time now, int64_t written);
/* For a tick that has come. */
Time tick_clock_time(const TickClock *clock, int64_t number);

#endif
