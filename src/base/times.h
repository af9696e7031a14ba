/* Times as exact integers in a trace's unit: arithmetic, parsing and display. */
#ifndef BTFTOP_BASE_TIMES_H
#define BTFTOP_BASE_TIMES_H

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

typedef int64_t Time;

#define TIME_MAX INT64_MAX
#define TIME_MIN (-INT64_MAX)
/* No time in a trace has this value. */
#define TIME_UNKNOWN INT64_MIN

#define TIME_SYNTAX "an integer in the trace's unit, or a number with ps, ns, us, ms or s"

/* Each is a thousand times the one before. */
typedef enum { UNIT_PS, UNIT_NS, UNIT_US, UNIT_MS, UNIT_S, UNIT_COUNT } TimeUnit;

typedef struct {
    Time from, to;
} TimeRange;

#define TIMES_ALL ((TimeRange){TIME_MIN, TIME_MAX})

/* A time as typed, before the trace's unit is known. */
typedef struct {
    bool given;
    bool has_unit;
    int64_t digits;
    int exponent; /* with a unit, the time is digits × 10^exponent picoseconds */
} TimeSpec;

/* Arithmetic that stops at TIME_MIN and TIME_MAX, since a trace may use the whole range. */
static inline Time times_add(Time a, Time b)
{
    Time sum = 0;
    if (__builtin_add_overflow(a, b, &sum) || sum == TIME_UNKNOWN)
        return b > 0 ? TIME_MAX : TIME_MIN;
    return sum;
}

static inline Time times_between(Time from, Time to)
{
    return times_add(to, -from);
}

static inline Time times_length(TimeRange range)
{
    return times_between(range.from, range.to);
}

static inline bool times_equal(TimeRange a, TimeRange b)
{
    return a.from == b.from && a.to == b.to;
}

static inline bool times_contain(TimeRange range, Time time)
{
    return time >= range.from && time <= range.to;
}

/* For sorting an array of Time. */
int times_compare(const void *a, const void *b);

Time times_multiply(Time a, int64_t factor);
/* The greatest multiple of `step` that is not above `time`. */
Time times_floor(Time time, Time step);
/* Neighbours on the ladder 1, 2, 5, 10, 20, …: the least at or above, the greatest below. */
Time times_round_up(Time time);
Time times_round_below(Time time);
/* How many `fine` make one `coarse`. */
int64_t times_unit_ratio(TimeUnit coarse, TimeUnit fine);

/* "us", for files and options. */
const char *times_unit_name(TimeUnit unit);
bool times_parse_unit(Span text, TimeUnit *unit);

bool times_parse(const char *text, TimeSpec *spec);
/* Rounds toward zero where the trace's unit is too coarse. */
Time times_resolve(TimeSpec spec, TimeUnit unit);

/* "343,250,100 ns". */
ShortText times_format_exact(Time time, TimeUnit unit);
/* At most four significant digits, in a unit that suits: "5.91 ms". */
ShortText times_format(Time time, TimeUnit unit);
/* Every digit, in the unit `shown` and without its name: "343.2501". */
ShortText times_format_number(Time time, TimeUnit unit, TimeUnit shown);
/* The same with the name: "343.2501 ms". */
ShortText times_format_in(Time time, TimeUnit unit, TimeUnit shown);
/* The largest unit in which the time is at least 1. */
TimeUnit times_suitable_unit(Time time, TimeUnit unit);

/* Milliseconds on a clock that never goes back. */
int64_t times_clock_ms(void);

#endif
