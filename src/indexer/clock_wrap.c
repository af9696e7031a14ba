#include "indexer/clock_wrap.h"

#include <math.h>

enum {
    DEFAULT_BITS = 32,
    MOST_BITS = 64,
    /* A step of up to this fraction of a turn is small: no wrap if back, and no gap across one. */
    SMALL_FRACTION = 16,
    /* There are many scaled counters to guess from, so one must fit more closely. */
    CLOSE_FRACTION = 256,
    FASTEST_MEGAHERTZ = 1000,
    WATCH_CRYSTAL_HERTZ = 32768
};

bool clock_wrap_parse(const char *text, Wrap *wrap)
{
    TimeSpec time = {0};
    if (span_is(span_of(text), "auto") || span_is(span_of(text), "none"))
        *wrap = (Wrap){.mode = span_is(span_of(text), "auto") ? WRAP_AUTO : WRAP_NONE};
    else if (!times_parse(text, &time) || time.digits <= 0)
        return false;
    else if (!time.has_unit && time.digits <= MOST_BITS)
        *wrap = (Wrap){.mode = WRAP_BITS, .bits = time.digits};
    else
        *wrap = (Wrap){.mode = WRAP_TIME, .time = time};
    return true;
}

ClockWrap clock_wrap_new(Wrap wrap, TimeUnit unit)
{
    const int bits = wrap.mode == WRAP_BITS ? wrap.bits : DEFAULT_BITS;
    const Time turn = wrap.mode == WRAP_TIME ? times_resolve(wrap.time, unit)
                      : bits < MOST_BITS - 1 ? INT64_C(1) << bits
                                             : TIME_MAX;
    const Time small = turn / SMALL_FRACTION;
    return (ClockWrap){.turn = turn,
                       .least_back = wrap.mode == WRAP_AUTO ? turn - small : small,
                       .is_watching = wrap.mode != WRAP_NONE};
}

/* A scaled counter's last value may be rounded up to the whole turn. */
static bool can_show(const ClockWrap *clock, Time written)
{
    return written >= -(clock->turn / 2) && written <= clock->turn;
}

void clock_wrap_apply(ClockWrap *clock, Event *events, size_t count)
{
    for (Event *event = events; event < events + count && (clock->is_watching || clock->turns > 0);
         event++) {
        const Time written = event->time;
        if (UNLIKELY(!can_show(clock, written)) && clock->is_watching) {
            clock->is_watching = false;
            clock->misfit_line = event->line;
        }
        const Time back =
            clock->has_begun && clock->is_watching ? times_between(written, clock->previous) : 0;
        if (UNLIKELY(back > clock->least_back) && back <= clock->turn) {
            clock->wrap_line = clock->wrap_line != 0 ? clock->wrap_line : event->line;
            clock->turns++;
        } else if (UNLIKELY(clock->turns > 0) &&
                   -back > clock->turn - clock->turn / SMALL_FRACTION) {
            clock->turns--; /* a line from just before the wrap has come late */
        }
        clock->has_begun = true;
        clock->previous = written;
        if (UNLIKELY(clock->turns > 0))
            event->time = times_add(written, times_multiply(clock->turn, clock->turns));
    }
}

bool clock_wrap_pass(ClockWrap *clock, Time first, Time last)
{
    const bool goes_back = clock->has_begun && first < clock->previous;
    if (clock->turns > 0 ||
        (clock->is_watching && (goes_back || !can_show(clock, first) || !can_show(clock, last))))
        return false;
    clock->has_begun = true;
    clock->previous = last;
    return true;
}

typedef struct {
    Time before, back;
    Time turn; /* the shortest that fits so far, or 0 */
} Guess;

static void consider(Guess *guess, Time turn, int fraction)
{
    if (turn >= MAX(guess->before, guess->back) && turn - guess->back < turn / fraction &&
        (guess->turn == 0 || turn < guess->turn))
        guess->turn = turn;
}

/* A tracer may convert its counter to a unit of time. Timers have one of three widths. */
static void consider_frequency(Guess *guess, double hertz, TimeUnit unit)
{
    for (int bits = 16; bits <= 32; bits += 8) {
        const double turn = (INT64_C(1) << bits) / hertz * times_unit_ratio(UNIT_S, unit);
        consider(guess, llround(turn), CLOSE_FRACTION);
    }
}

Time clock_wrap_guess(Time before, Time after, TimeUnit unit)
{
    Guess guess = {.before = before, .back = times_between(after, before)};
    for (int bits = 8; bits < MOST_BITS - 1; bits++)
        consider(&guess, INT64_C(1) << bits, SMALL_FRACTION);
    consider_frequency(&guess, WATCH_CRYSTAL_HERTZ, unit);
    for (int megahertz = 1; megahertz <= FASTEST_MEGAHERTZ; megahertz++)
        if (megahertz <= 4 || megahertz % 8 == 0 || megahertz % 10 == 0 || megahertz % 12 == 0 ||
            megahertz % 25 == 0)
            consider_frequency(&guess, megahertz * 1e6, unit);
    return guess.turn;
}
