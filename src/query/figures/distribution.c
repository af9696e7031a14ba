#include "query/figures/distribution.h"

#include <math.h>

#include "query/chains/paths.h"
#include "query/jobs/intervals.h"

enum { TREND_PARTS = 5, LEAST_FOR_A_TREND = 5, REACH_BUDGET = 20000, REACH_CHANGES = 4 };

typedef struct {
    const DistributionRequest *request;
    Distribution *distribution;
} Gathering;

Axis distribution_axis(TimeRange range, int columns)
{
    const Time scale = times_add(times_length(range) / MAX(columns, 1), 1);
    return (Axis){range.from, scale, times_length(range) / scale + 1, range};
}

/* -1 if it is not on the axis. */
static int column_of(const Axis *axis, Time time)
{
    const Time column = time >= axis->origin && axis->columns > 0
                            ? times_between(axis->origin, time) / axis->scale
                            : -1;
    return column < axis->columns ? column : -1;
}

static void add_to(CourseColumn *column, Time value)
{
    *column = (CourseColumn){column->count + 1, MIN(column->least, value),
                             MAX(column->greatest, value), column->sum + value};
}

static void gather(void *context, const Sample *sample)
{
    const Gathering *gathering = context;
    Distribution *distribution = gathering->distribution;
    /* A job that hangs is worth a point in the course; a gap that is not over is not. */
    const bool is_open_job = sample->is_unfinished && sample->metric < METRIC_COUNT_OF_JOBS;
    if (sample->metric != gathering->request->metric || sample->is_asleep ||
        (sample->is_partial && !is_open_job))
        return;
    const int bar = column_of(&gathering->request->values, sample->value);
    const int index = column_of(&gathering->request->times, sample->range.from);
    if (bar >= 0 && !sample->is_unfinished)
        distribution->histogram.items[bar]++;
    if (index < 0)
        return;
    const Axis *times = &gathering->request->times;
    const TimeRange window = {MAX(times->origin, times->trace.from),
                              MIN(axis_start(times, times->columns), times->trace.to)};
    add_to(&distribution->course.items[index], sample->value);
    if (times_between(window.from, sample->range.from) < times_length(window) / TREND_PARTS)
        add_to(&distribution->ends[0], sample->value);
    else if (times_between(sample->range.from, window.to) <= times_length(window) / TREND_PARTS)
        add_to(&distribution->ends[1], sample->value);
    distribution->count++;
    distribution->extremes = (TimeRange){MIN(distribution->extremes.from, sample->value),
                                         MAX(distribution->extremes.to, sample->value)};
}

bool distribution_gather(const Trace *trace, const DistributionRequest *request,
                         Distribution *distribution, Progress *progress)
{
    Gathering gathering = {request, distribution};
    distribution->extremes = (TimeRange){TIME_MAX, TIME_MIN};
    for (int i = 0; i < request->values.columns; i++)
        VECTOR_PUSH(&distribution->histogram, 0);
    for (int i = 0; i < request->times.columns; i++)
        VECTOR_PUSH(&distribution->course, (CourseColumn){.least = TIME_MAX, .greatest = TIME_MIN});
    if (request->chain.count > 0)
        return paths_walk(trace, &request->chain, request->range, gather, &gathering, progress);
    samples_walk(trace, request->entity, request->range, samples_only(request->metric), gather,
                 &gathering, progress);
    return !progress_cancelled(progress);
}

void distribution_free(Distribution *distribution)
{
    VECTOR_FREE(&distribution->histogram);
    VECTOR_FREE(&distribution->course);
}

double distribution_trend(const Distribution *distribution)
{
    const CourseColumn *first = &distribution->ends[0];
    const CourseColumn *last = &distribution->ends[1];
    return MIN(first->count, last->count) >= LEAST_FOR_A_TREND && first->sum > 0
               ? last->sum / last->count / (first->sum / first->count) - 1
               : NAN;
}

Time distribution_reach(const Trace *trace, const Entity *entity, Time time)
{
    const TrackRole role = entity->is_tick                             ? TRACK_INSTANTS
                           : entity_track(entity, TRACK_USERS) != NULL ? TRACK_USERS
                                                                       : TRACK_STATES;
    const Track *track = entity_track(entity, role);
    const Time end = trace_span(trace).to;
    if (track == NULL)
        return MAX(end, time);
    Progress budget = {.budget = REACH_BUDGET};
    AliveList alive = {0};
    TrackCursor cursor;
    track_open_after(&cursor, track, time);
    /* What has no jobs is over with its next few changes. */
    const bool has_jobs = role == TRACK_STATES && track->keying != KEY_SINGLE;
    Map open = {0};
    if (has_jobs || role == TRACK_USERS)
        intervals_alive(&cursor, SIZE_MAX, &alive, &budget);
    for (size_t i = 0; i < alive.count; i++)
        map_put(&open, track_key(track, &alive.items[i].change), 1);
    for (int extra = REACH_CHANGES;
         (open.count > 0 || extra-- > 0) && progress_step(&budget, 1) && track_step(&cursor);)
        if (cursor.last.to == STATE_NONE)
            map_remove(&open, track_key(track, &cursor.last));
    const Time reach =
        budget.cancelled || !track_has_next(&cursor) ? end : MIN(cursor.last.time, end);
    VECTOR_FREE(&alive);
    map_free(&open);
    return MAX(reach, time);
}
