#include "indexer/clock_wrap.h"

static const Time TURN = INT64_C(1) << 32;
static const Time SMALL_STEP = INT64_C(1) << 28;

const Event *clock_wrap_apply(ClockWrap *clock, Event *events, size_t count)
{
    const Event *first_wrapped = NULL;
    for (Event *event = events;
         event < events + count && (clock->mode != WRAP_NONE || clock->turns > 0); event++) {
        const Time written = event->time;
        if (written < INT32_MIN || written >= TURN)
            clock->mode = WRAP_NONE;
        const Time back =
            clock->has_begun && clock->mode != WRAP_NONE ? clock->previous - written : 0;
        if (UNLIKELY(back > (clock->mode == WRAP_32 ? SMALL_STEP : TURN - SMALL_STEP)) &&
            back <= TURN) {
            first_wrapped = clock->has_wrapped ? first_wrapped : event;
            clock->has_wrapped = true;
            clock->turns++;
        } else if (UNLIKELY(-back > TURN - SMALL_STEP) && clock->turns > 0) {
            clock->turns--; /* a line from just before the wrap has come late */
        }
        clock->has_begun = true;
        clock->previous = written;
        if (UNLIKELY(clock->turns > 0))
            event->time = times_add(written, times_multiply(TURN, clock->turns));
    }
    return first_wrapped;
}

bool clock_wrap_pass(ClockWrap *clock, Time first, Time last)
{
    if (clock->turns > 0 ||
        (clock->has_begun && first < clock->previous && clock->mode != WRAP_NONE))
        return false;
    if (first < INT32_MIN || last >= TURN)
        clock->mode = WRAP_NONE;
    clock->has_begun = true;
    clock->previous = last;
    return true;
}
