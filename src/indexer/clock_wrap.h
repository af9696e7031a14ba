/* Unwraps a clock that starts again after each turn, whether it is printed signed or unsigned. */
#ifndef BTFTOP_INDEXER_CLOCK_WRAP_H
#define BTFTOP_INDEXER_CLOCK_WRAP_H

#include "btf/event.h"
#include "index/options.h"

/* All times here are as the trace writes them. */
typedef struct {
    Time turn;        /* how long the clock takes to come round */
    Time least_back;  /* a step back is a wrap only if it is longer than this */
    bool is_watching; /* false once a time has been seen that such a clock cannot show */
    bool has_begun;
    Time previous;
    int64_t turns;
    /* The lines of the first wrap, and of the first time that does not fit. 0 until they come. */
    uint64_t wrap_line, misfit_line;
} ClockWrap;

/* Accepts auto, none, a number of bits up to 64, or a time. */
bool clock_wrap_parse(const char *text, Wrap *wrap);

/* The trace writes its times in `unit`. */
ClockWrap clock_wrap_new(Wrap wrap, TimeUnit unit);

/* Changes the events' times. */
void clock_wrap_apply(ClockWrap *clock, Event *events, size_t count);

/* A shortcut for ascending times. False if clock_wrap_apply() has to look at each. */
bool clock_wrap_pass(ClockWrap *clock, Time first, Time last);

/* The turn of a common kind of counter that would explain this step back; 0 if none does. */
Time clock_wrap_guess(Time before, Time after, TimeUnit unit);

#endif
