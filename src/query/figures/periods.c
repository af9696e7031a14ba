#include "query/figures/periods.h"

#include <math.h>

#include "base/vector.h"
#include "index/track_cursor.h"
#include "query/figures/summary.h"

enum { LEAST_GAPS = 2, TOLERANCE_ONE_IN = 20, REGULAR_PERCENT = 90 };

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

static Time regular_median(Time *gaps, size_t count)
{
    const Time median = count >= LEAST_GAPS ? summary_percentile(gaps, count, 50) : 0;
    const Time tolerance = median / TOLERANCE_ONE_IN;
    size_t regular = 0;
    for (size_t i = 0; i < count; i++)
        regular += gaps[i] - median <= tolerance && median - gaps[i] <= tolerance;
    return median > 0 && regular * 100 >= count * REGULAR_PERCENT ? median : TIME_UNKNOWN;
}

Time periods_find(const Entity *process, TimeRange range, Progress *progress)
{
    if (!entity_is_process(process) || !entity_has_jobs(process) || process->idle)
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
    const Time period = has_room ? regular_median(gaps.items, gaps.count) : TIME_UNKNOWN;
    VECTOR_FREE(&gaps);
    return period;
}

double periods_risk(Time worst, Time limit)
{
    return worst != TIME_UNKNOWN && limit > 0 ? 1.0 * worst / limit : NAN;
}
