/* Unwraps a 32-bit clock, printed signed or unsigned. */
#ifndef BTFTOP_INDEXER_CLOCK_WRAP_H
#define BTFTOP_INDEXER_CLOCK_WRAP_H

#include "btf/event.h"
#include "index/options.h"

/* Set `mode`; the rest starts as zeros. */
typedef struct {
    WrapMode mode;
    bool has_begun, has_wrapped;
    Time previous; /* as it was written */
    int64_t turns;
} ClockWrap;

/* Changes the events' times. Returns the first that ever lay after a wrap, or else NULL. */
const Event *clock_wrap_apply(ClockWrap *clock, Event *events, size_t count);

/* A shortcut for ascending times, given the first and last. False if any may have to change. */
bool clock_wrap_pass(ClockWrap *clock, Time first, Time last);

#endif
