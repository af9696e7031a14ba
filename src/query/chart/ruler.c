#include "query/chart/ruler.h"

enum { LABEL_GAP = 4, LEAST_LABEL_WIDTH = 6, LONGEST_LABEL = 14 };

static TimeUnit unit_for(TimeDisplay display, Time magnitude)
{
    return display.fixed_unit != UNIT_COUNT ? display.fixed_unit
                                            : times_suitable_unit(magnitude, display.trace_unit);
}

ShortText ruler_format_moment(TimeDisplay display, Time time)
{
    time = times_between(display.zero, time);
    const ShortText text = times_format_in(time, display.trace_unit, unit_for(display, time));
    return text_short("%s%s", display.zero != 0 && time >= 0 ? "+" : "", text.text);
}

ShortText ruler_format_length(TimeDisplay display, Time length)
{
    if (display.fixed_unit != UNIT_COUNT)
        return times_format_in(length, display.trace_unit, display.fixed_unit);
    return times_format(length, display.trace_unit);
}

ShortText ruler_label(const Ruler *ruler, Time time)
{
    time = times_between(ruler->base, times_between(ruler->display.zero, time));
    const bool signed_label = ruler->has_base || ruler->display.zero != 0;
    return text_short("%s%s", signed_label && time > 0 ? "+" : "",
                      times_format_in(time, ruler->display.trace_unit, ruler->unit).text);
}

/* Picks the least round step that leaves room for the labels. Returns their width. */
static int choose_step(Ruler *ruler, const Axis *axis, TimeRange shown, int columns_per_character)
{
    const Time farthest =
        MAX(times_between(ruler->base, shown.to), times_between(shown.from, ruler->base));
    const Time character = times_multiply(axis->scale, columns_per_character);
    ruler->unit = unit_for(ruler->display, farthest);
    for (int width = LEAST_LABEL_WIDTH;; width++) {
        ruler->step = times_round_up(times_multiply(character, width + LABEL_GAP));
        const Time last = times_floor(shown.to, ruler->step);
        int needed = 0;
        for (int i = 0; i < 2; i++) {
            const Time tick = times_add(times_add(last, -i * ruler->step), ruler->display.zero);
            needed = MAX(needed, text_width(ruler_label(ruler, tick).text));
        }
        if (needed <= width)
            return needed;
    }
}

Ruler ruler_plan(const Axis *axis, TimeDisplay display, int columns_per_character)
{
    const TimeRange shown = {times_between(display.zero, axis->origin),
                             times_between(display.zero, axis_start(axis, axis->columns))};
    Ruler ruler = {.display = display};
    if (choose_step(&ruler, axis, shown, columns_per_character) > LONGEST_LABEL) {
        Time decade = 1000;
        while (decade < times_length(shown) && decade < TIME_MAX)
            decade = times_multiply(decade, 1000);
        ruler.base =
            times_floor(MAX(shown.from, times_between(display.zero, axis->trace.from)), decade);
        ruler.has_base = ruler.base != 0;
        choose_step(&ruler, axis, shown, columns_per_character);
    }
    const Time below = times_floor(shown.from, ruler.step);
    ruler.first =
        times_add(below < shown.from ? times_add(below, ruler.step) : below, display.zero);
    return ruler;
}
