#include "base/times.h"

#include <inttypes.h>
#include <time.h>

enum { DIGITS_PER_UNIT = 3, SHOWN_DIGITS_LIMIT = 10000 };

static const char *const UNIT_NAMES[UNIT_COUNT] = {"ps", "ns", "us", "ms", "s"};
static const char *const UNIT_SYMBOLS[UNIT_COUNT] = {"ps", "ns", "µs", "ms", "s"};
static const int LADDER[] = {1, 2, 5};

int times_compare(const void *a, const void *b)
{
    const Time *left = a;
    const Time *right = b;
    return COMPARE(*left, *right);
}

Time times_multiply(Time a, int64_t factor)
{
    Time product = 0;
    if (__builtin_mul_overflow(a, factor, &product) || product == TIME_UNKNOWN)
        return (a < 0) == (factor < 0) ? TIME_MAX : TIME_MIN;
    return product;
}

Time times_floor(Time time, Time step)
{
    const Time remainder = time % step;
    return remainder < 0 ? times_add(time - remainder, -step) : time - remainder;
}

Time times_round_up(Time time)
{
    for (Time decade = 1;; decade = times_multiply(decade, 10))
        for (size_t i = 0; i < COUNT_OF(LADDER); i++)
            if (times_multiply(decade, LADDER[i]) >= time)
                return times_multiply(decade, LADDER[i]);
}

Time times_round_below(Time time)
{
    Time below = 1;
    for (Time step = 1; step < time; step = times_round_up(step + 1))
        below = step;
    return below;
}

int64_t times_unit_ratio(TimeUnit coarse, TimeUnit fine)
{
    int64_t ratio = 1;
    for (TimeUnit unit = fine; unit < coarse; unit++)
        ratio *= 1000;
    return ratio;
}

const char *times_unit_name(TimeUnit unit)
{
    return UNIT_NAMES[unit];
}

bool times_parse_unit(Span text, TimeUnit *unit)
{
    if (span_is(text, "μs")) /* the Greek letter, where UNIT_SYMBOLS has the micro sign */
        text = span_of("us");
    for (TimeUnit candidate = 0; candidate < UNIT_COUNT; candidate++) {
        if (span_is(text, UNIT_NAMES[candidate]) || span_is(text, UNIT_SYMBOLS[candidate])) {
            *unit = candidate;
            return true;
        }
    }
    return false;
}

static bool take_digits(Span *text, int64_t *digits, int *count)
{
    const size_t length = span_count_digits(*text);
    for (size_t i = 0; i < length; i++, ++*count)
        if (__builtin_mul_overflow(*digits, 10, digits) ||
            __builtin_add_overflow(*digits, text->start[i] - '0', digits))
            return false;
    *text = span_skip(*text, length);
    return true;
}

static bool take_byte(Span *text, char byte)
{
    if (text->length == 0 || text->start[0] != byte)
        return false;
    *text = span_skip(*text, 1);
    return true;
}

bool times_parse(const char *text, TimeSpec *spec)
{
    Span rest = span_trim(span_of(text));
    const bool negative = take_byte(&rest, '-');
    int64_t digits = 0;
    int whole = 0;
    int decimals = 0;
    if (!take_digits(&rest, &digits, &whole))
        return false;
    /* Two or more groups can only be the thousands that we print; "1,500" could be a decimal. */
    int groups = 0;
    for (; whole > 0 && take_byte(&rest, ','); groups++)
        if (span_count_digits(rest) != 3 || !take_digits(&rest, &digits, &whole))
            return false;
    if (groups == 1 || (take_byte(&rest, '.') && !take_digits(&rest, &digits, &decimals)))
        return false;
    rest = span_trim(rest);
    TimeUnit unit = UNIT_PS;
    if (whole + decimals == 0 || (rest.length > 0 ? !times_parse_unit(rest, &unit) : decimals > 0))
        return false;
    const int unit_digits = unit * DIGITS_PER_UNIT;
    *spec = (TimeSpec){.given = true,
                       .has_unit = rest.length > 0,
                       .digits = negative ? -digits : digits,
                       .exponent = unit_digits - decimals};
    return true;
}

Time times_resolve(TimeSpec spec, TimeUnit unit)
{
    const int unit_digits = unit * DIGITS_PER_UNIT;
    int shift = spec.has_unit ? spec.exponent - unit_digits : 0;
    Time time = spec.digits;
    for (; shift > 0; shift--)
        time = times_multiply(time, 10);
    for (; shift < 0; shift++)
        time /= 10;
    return time;
}

static Time magnitude(Time time)
{
    return time < 0 ? times_between(MAX(time, TIME_MIN), 0) : time;
}

ShortText times_format_exact(Time time, TimeUnit unit)
{
    return text_short("%s%s %s", time < 0 ? "-" : "", text_count(magnitude(time)).text,
                      UNIT_SYMBOLS[unit]);
}

TimeUnit times_suitable_unit(Time time, TimeUnit unit)
{
    for (time = magnitude(time); time >= 1000 && unit < UNIT_S; time /= 1000)
        unit++;
    return unit;
}

ShortText times_format_number(Time time, TimeUnit unit, TimeUnit shown)
{
    if (shown <= unit) {
        const int zeros = time == 0 ? 0 : (unit - shown) * DIGITS_PER_UNIT;
        return text_short("%" PRId64 "%.*s", time, zeros, "000000000000");
    }
    const int64_t ratio = times_unit_ratio(shown, unit);
    Time fraction = magnitude(time) % ratio;
    int decimals = (shown - unit) * DIGITS_PER_UNIT;
    for (; decimals > 0 && fraction % 10 == 0; decimals--)
        fraction /= 10;
    return text_short("%s%" PRId64 "%s%.*" PRId64, time < 0 ? "-" : "", magnitude(time) / ratio,
                      decimals > 0 ? "." : "", decimals, fraction);
}

ShortText times_format_in(Time time, TimeUnit unit, TimeUnit shown)
{
    return text_short("%s %s", times_format_number(time, unit, shown).text, UNIT_SYMBOLS[shown]);
}

ShortText times_format(Time time, TimeUnit unit)
{
    Time step = 1;
    while (magnitude(time) / step >= SHOWN_DIGITS_LIMIT && step < times_unit_ratio(UNIT_S, unit))
        step *= 10;
    const Time rounded = times_add(magnitude(time), step / 2) / step * step;
    return times_format_in(time < 0 ? -rounded : rounded, unit, times_suitable_unit(rounded, unit));
}

int64_t times_clock_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return INT64_C(1000) * now.tv_sec + now.tv_nsec / 1000000;
}
