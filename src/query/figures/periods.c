#include "query/figures/periods.h"

#include <math.h>

#include "base/vector.h"
#include "index/track_cursor.h"
#include "query/figures/summary.h"

enum { LEAST_GAPS = 2, TOLERANCE_ONE_IN = 20, REGULAR_PERCENT = 90, COMMONEST_PERCENT = 50 };

/* Stops before the next activation or lost one; its time, or TIME_MAX if there is none. */
static Time seek_arrival(TrackCursor *cursor, bool is_lost, Time until, Progress *progress)
{
    for (; track_has_next(cursor) && cursor->next.time <= until && progress_step(progress, 1);
         track_step(cursor)) {
        const Change *next = &cursor->next;
        if (is_lost ? next->instance == INSTANT_LOST_ACTIVATION
                    : next->to == STATE_ACTIVE && (next->marks & MARK_BEGUN))
            return next->time;
    }
    return TIME_MAX;
}

static bool is_near(Time gap, Time usual)
{
    return gap - usual <= usual / TOLERANCE_ONE_IN && usual - gap <= usual / TOLERANCE_ONE_IN;
}

/*
 * A task can change its period with its mode. Where activations are recorded, no single period
 * would do to judge them by. Where they are inferred, a late job shows itself without one.
 */
static size_t count_steady(const Time *gaps, size_t count)
{
    size_t steady = 0;
    for (size_t i = 1; i < count; i++)
        steady += is_near(gaps[i], gaps[i - 1]);
    return steady;
}

static Time regular_median(Time *gaps, size_t count, bool may_change)
{
    const bool is_steady = may_change && count_steady(gaps, count) * 100 >= count * REGULAR_PERCENT;
    const Time median = count >= LEAST_GAPS ? summary_percentile(gaps, count, 50) : 0;

    size_t regular = 0;
    for (size_t i = 0; i < count; i++)
        regular += is_near(gaps[i], median);
    return median > 0 && regular * 100 >= count * (is_steady ? COMMONEST_PERCENT : REGULAR_PERCENT)
               ? median
               : TIME_UNKNOWN;
}

Time periods_find(const Entity *process, TimeRange range, Progress *progress)
{
    if (!entity_is_process(process) || process->idle)
        return TIME_UNKNOWN;
    VECTOR(Time) gaps = {0};
    TrackCursor states;
    TrackCursor instants;
    track_open_at(&states, entity_track(process, TRACK_STATES), range.from);
    track_open_at(&instants, entity_track(process, TRACK_INSTANTS), range.from);
    bool has_room = true;
    for (Time last = TIME_UNKNOWN; (has_room = VECTOR_TRY_ROOM(&gaps));) {
        const Time activated = seek_arrival(&states, false, range.to, progress);
        const Time arrival = MIN(activated, seek_arrival(&instants, true, range.to, progress));
        if (arrival == TIME_MAX)
            break;
        track_step(arrival == activated ? &states : &instants);
        if (last != TIME_UNKNOWN)
            VECTOR_PUSH(&gaps, times_between(last, arrival));
        last = arrival;
    }
    const Time period = has_room
                            ? regular_median(gaps.items, gaps.count, process->has_inferred_jobs)
                            : TIME_UNKNOWN;
    VECTOR_FREE(&gaps);
    return period;
}

double periods_risk(Time worst, Time limit)
{
    return worst != TIME_UNKNOWN && limit > 0 ? 1.0 * worst / limit : NAN;
}
