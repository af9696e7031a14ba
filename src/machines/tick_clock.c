#include "machines/tick_clock.h"

/* A greater leap in the count is damage rather than a tickless sleep. */
static const int64_t LONGEST_STEP = INT64_C(1) << 24;

enum { STEADY_ONE_IN = 10, LONGEST_BURST = 256 };

static Time *slot_of(TickClock *clock, int64_t number)
{
    return &clock->times[number % TICK_CLOCK_KEPT];
}

Time tick_clock_time(const TickClock *clock, int64_t number)
{
    const int64_t kept = CLAMP(number, MAX(clock->number - TICK_CLOCK_KEPT + 1, 1), clock->number);
    return times_add(clock->times[kept % TICK_CLOCK_KEPT],
                     -times_multiply(clock->period, MAX(kept - number, 0)));
}

/* Ticks that came late are put a period apart, counting back from the latest. */
static void date_back(TickClock *clock, int64_t skipped)
{
    const int64_t most = MIN(MAX(skipped, LONGEST_BURST), TICK_CLOCK_KEPT - 1);
    for (int64_t back = 1; back <= most && back < clock->number; back++) {
        const Time later = *slot_of(clock, clock->number - back + 1);
        Time *earlier = slot_of(clock, clock->number - back);
        if (back > skipped && times_between(*earlier, later) >= clock->period / 2)
            return;
        *earlier = times_add(later, -clock->period);
    }
}

/* Two like gaps in a row give the period. Those within a burst are alike too, but far shorter. */
static void learn_period(TickClock *clock, Time gap)
{
    const Time tolerance = gap / STEADY_ONE_IN;
    if (gap - clock->gap <= tolerance && clock->gap - gap <= tolerance &&
        gap > clock->period / STEADY_ONE_IN)
        clock->period = gap;
    clock->gap = gap;
}

int64_t tick_clock_note(TickClock *clock, Time now, int64_t written)
{
    const bool is_counted = clock->number > 0 && clock->written >= 0 && written >= clock->written &&
                            written - clock->written < LONGEST_STEP;
    const int64_t step = is_counted ? written - clock->written : 1;
    const Time gap = clock->number > 0 ? times_between(clock->arrived, now) : 0;
    const bool is_catching_up = step == 1 && gap < clock->period / 2;
    clock->written = written;
    clock->arrived = now;
    if (step == 0)
        return 0;
    const Time due = times_add(*slot_of(clock, clock->number), clock->period);
    clock->number += step;
    *slot_of(clock, clock->number) = is_catching_up ? MIN(due, now) : now;
    if (!is_catching_up)
        clock->burst_first = clock->number;
    if (step == 1)
        learn_period(clock, gap);
    if (is_catching_up || step > 1)
        date_back(clock, step - 1);
    return step;
}
