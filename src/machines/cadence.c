#include "machines/cadence.h"

#include <string.h>

enum { LEAST_WAKES = 4, MOST_MISSES = 3 };

static int64_t choose(const Cadence *cadence, TickRange ticks, bool *exact)
{
    const int64_t period = cadence->period;
    const int64_t anchored =
        ticks.first + ((cadence->anchor - ticks.first) % period + period) % period;
    const bool is_anchored = cadence->has_anchor && anchored <= ticks.last;
    *exact = cadence->is_proved && (is_anchored || ticks.first == ticks.last);
    return is_anchored ? anchored : ticks.first;
}

int64_t cadence_due(const Cadence *cadence, bool *exact)
{
    return choose(cadence, cadence->due, exact);
}

static TickRange shifted(TickRange ticks, int64_t by)
{
    return (TickRange){ticks.first + by, ticks.last + by};
}

static TickRange common(TickRange a, TickRange b)
{
    return (TickRange){MAX(a.first, b.first), MIN(a.last, b.last)};
}

void cadence_advance(Cadence *cadence)
{
    cadence->due = shifted(cadence->due, cadence->period);
}

bool cadence_fits(Cadence *cadence, TickRange ticks)
{
    if (cadence->period == 0)
        return false;
    const int64_t behind = MAX(ticks.first - cadence->due.last, 0);
    const int64_t skipped = (behind + cadence->period - 1) / cadence->period;
    const TickRange due = common(shifted(cadence->due, skipped * cadence->period), ticks);
    if (due.first > due.last)
        return false;
    cadence->due = due;
    /* A task that keeps skipping periods has changed to a longer one. */
    cadence->misses = skipped > 0 ? cadence->misses + 1 : 0;
    return cadence->misses <= MOST_MISSES;
}

/* The periods that fit the first so many wakes. */
static TickRange possible_periods(const Cadence *cadence, size_t count)
{
    TickRange periods = {1, INT64_MAX};
    for (size_t later = 1; later < count && periods.first <= periods.last; later++) {
        for (size_t earlier = 0; earlier < later; earlier++) {
            const TickRange from = cadence->wakes[earlier].ticks;
            const TickRange to = cadence->wakes[later].ticks;
            const int64_t jobs = later - earlier;
            periods = common(periods, (TickRange){(to.first - from.last + jobs - 1) / jobs,
                                                  (to.last - from.first) / jobs});
        }
    }
    return periods;
}

/* The ticks at which the first wake can lie. */
static TickRange possible_phases(const Cadence *cadence, int64_t period)
{
    TickRange phases = cadence->wakes[0].ticks;
    for (size_t i = 1; i < cadence->count; i++) {
        const int64_t jobs = i;
        phases = common(phases, shifted(cadence->wakes[i].ticks, -jobs * period));
    }
    return phases;
}

/* The entry keeps the earliest time that the wake can have. */
static void leave_unplaced(BoundedWake *wake, const Journal *journal)
{
    if (wake->entry != 0)
        journal_at(journal, wake->entry)->is_open = false;
    wake->entry = 0;
}

static void adopt(Cadence *cadence, const Journal *journal, const TickClock *clock, int64_t period)
{
    cadence->due = possible_phases(cadence, period);
    cadence->period = period;
    cadence->misses = 0;
    cadence->is_proved = false;
    for (size_t i = 0; i < cadence->count; i++)
        cadence->is_proved |= cadence->wakes[i].is_tight;
    for (size_t i = 0; i < cadence->count; i++, cadence_advance(cadence)) {
        const BoundedWake *wake = &cadence->wakes[i];
        if (wake->entry == 0)
            continue;
        bool exact = false;
        JournalEntry *entry = journal_at(journal, wake->entry);
        const Time due = tick_clock_time(clock, cadence_due(cadence, &exact));
        entry->change.time = CLAMP(due, wake->times.from, wake->times.to);
        entry->change.marks = MARK_BEGUN | (exact ? 0 : MARK_UNDATED);
        entry->is_open = false;
    }
    cadence->count = 0;
}

static bool adopt_sole_period(Cadence *cadence, const Journal *journal, const TickClock *clock)
{
    if (cadence->count < LEAST_WAKES)
        return false;
    const TickRange periods = possible_periods(cadence, cadence->count);
    if (periods.first == periods.last)
        adopt(cadence, journal, clock, periods.first);
    return periods.first == periods.last;
}

void cadence_conclude(Cadence *cadence, Journal *journal, const TickClock *clock)
{
    if (!adopt_sole_period(cadence, journal, clock))
        for (size_t i = 0; i < cadence->count; i++)
            leave_unplaced(&cadence->wakes[i], journal);
}

void cadence_miss(Cadence *cadence, Journal *journal, const TickClock *clock)
{
    if (cadence->count > 0)
        cadence_conclude(cadence, journal, clock);
    cadence->count = 0;
    if (cadence->period != 0 && ++cadence->misses >= MOST_MISSES)
        cadence->period = 0;
}

static void drop_oldest(Cadence *cadence, const Journal *journal)
{
    leave_unplaced(&cadence->wakes[0], journal);
    memmove(cadence->wakes, cadence->wakes + 1, --cadence->count * sizeof(BoundedWake));
}

void cadence_learn(Cadence *cadence, Journal *journal, const TickClock *clock, BoundedWake wake)
{
    if (cadence->count == CADENCE_MOST_WAKES)
        drop_oldest(cadence, journal);
    cadence->wakes[cadence->count++] = wake;
    TickRange periods = possible_periods(cadence, cadence->count);
    if (periods.first > periods.last) {
        /* The wakes before this one may have had a period, which has now changed. */
        cadence->count--;
        adopt_sole_period(cadence, journal, clock);
        cadence->period = 0;
        cadence->wakes[cadence->count++] = wake;
    }
    while (periods = possible_periods(cadence, cadence->count), periods.first > periods.last)
        drop_oldest(cadence, journal);
    if (periods.first < periods.last || cadence->count < LEAST_WAKES)
        return;
    const TickRange phases = possible_phases(cadence, periods.first);
    if (phases.first == phases.last || cadence->count == CADENCE_MOST_WAKES)
        adopt(cadence, journal, clock, periods.first);
}
