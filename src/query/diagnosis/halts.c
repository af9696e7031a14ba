#include "query/diagnosis/halts.h"

#include "base/search.h"
#include "query/jobs/intervals.h"

enum {
    RUNAWAY_LEAST_JOBS = 3,
    RUNAWAY_FACTOR = 10,
    RUNAWAY_GAPS = 5,
    RUNAWAY_ONE_IN = 10,
    RHYTHM_LEAST_GAPS = 10,
    RHYTHM_SPREAD = 2,
    STOPPED_GAPS = 10,
    STOPPED_LONGEST_GAPS = 3,
    /* How many of its gaps may lie between a task's last job and the end of the one that fed it. */
    FED_GAPS = 3,
};

void halts_check_runaway(Examination *examination, const Entity *process, const Sample *net)
{
    const JobHabits habits = examination_habits(examination, process);
    TrackCursor end;
    track_open_after(&end, entity_track(process, TRACK_STATES), examination->span.to);
    const uint32_t *live = end.sums.live;
    const bool is_long = net->value / RUNAWAY_GAPS >= habits.mean_gap ||
                         net->value >= times_length(examination->span) / RUNAWAY_ONE_IN;
    const Time limit = examination_limit(examination, process);
    if (habits.jobs < RUNAWAY_LEAST_JOBS || net->value / RUNAWAY_FACTOR < habits.longest_net ||
        !is_long || net->value <= limit ||
        live[STATE_WAITING] + live[STATE_POLLING] + live[STATE_PARKING] > 0)
        return;
    Occurrence occurrence =
        examination_until_end(examination, process, &net->instance, net->range.from);
    occurrence.culprit_time = net->value;
    Diagnosis *diagnosis = examination_add(examination, DIAGNOSIS_RUNAWAY, process, occurrence);
    diagnosis->usual = habits.longest_net;
    diagnosis->weight = net->value;
}

/* The usual time between its jobs; TIME_UNKNOWN if they come irregularly. */
static Time rhythm_of(const Examination *examination, const Entity *process)
{
    const JobHabits habits = examination_habits(examination, process);
    const Time period = diagnosis_period_of(examination->found, process);
    if (habits.gaps < RHYTHM_LEAST_GAPS)
        return TIME_UNKNOWN;
    return period != TIME_UNKNOWN ? period
           : habits.longest_gap / RHYTHM_SPREAD <= habits.mean_gap && habits.mean_gap > 0
               ? habits.mean_gap
               : TIME_UNKNOWN;
}

typedef VECTOR(Time) Times;

/* When tasks that had been at work were suspended or deleted for good, in order. */
static void list_retirements(const Examination *examination, Times *times)
{
    for (const Entity *task = NULL; (task = examination_next(examination, task)) != NULL;) {
        TrackCursor end;
        track_open_after(&end, entity_track(task, TRACK_PRESENCE), examination->span.to);
        if (end.index > 0 && end.last.to != STATE_PRESENT &&
            examination_habits(examination, task).gaps >= RHYTHM_LEAST_GAPS)
            VECTOR_PUSH(times, end.last.time);
    }
    VECTOR_SORT(times, times_compare);
}

/* A task stops by design when the one that fed it is suspended or deleted. */
static bool follows_retirement(const Times *retirements, Time last_job, Time rhythm)
{
    const Time reach = times_multiply(rhythm, FED_GAPS);
    size_t first = 0;
    SEARCH_FIRST(first, retirements->count, middle,
                 retirements->items[middle] < times_add(last_job, -reach));
    return first < retirements->count && retirements->items[first] <= times_add(last_job, reach);
}

static void check_stopped(Examination *examination, const Entity *process, const Times *retirements)
{
    const JobHabits habits = examination_habits(examination, process);
    const Time rhythm = rhythm_of(examination, process);
    if (rhythm == TIME_UNKNOWN || habits.silence == TIME_UNKNOWN)
        return;
    TrackCursor presence;
    TrackCursor jobs;
    track_open_after(&presence, entity_track(process, TRACK_PRESENCE), examination->span.to);
    track_open_after(&jobs, entity_track(process, TRACK_STATES), examination->span.to);
    const Time last_job = times_add(examination->span.to, -habits.silence);
    const Time silence =
        times_between(MAX(jobs.last.time, presence.index > 0 ? presence.last.time : TIME_MIN),
                      examination->span.to);
    if (silence / STOPPED_GAPS < rhythm || silence / STOPPED_LONGEST_GAPS < habits.longest_gap ||
        intervals_count_alive(&jobs) > 0 ||
        (presence.index > 0 && presence.last.to != STATE_PRESENT) ||
        follows_retirement(retirements, last_job, rhythm))
        return;
    const Occurrence occurrence = {
        .range = {MAX(last_job, examination->span.from), examination->span.to},
        .value = habits.silence,
        .instance = INSTANCE_NONE,
        .is_open = true};
    Diagnosis *diagnosis = examination_add(examination, DIAGNOSIS_STOPPED, process, occurrence);
    diagnosis->usual = rhythm;
    diagnosis->jobs = habits.gaps + 1;
    /* The first to miss a job is most likely the cause of the others. */
    diagnosis->weight = habits.silence - rhythm;
}

void halts_find_stopped(Examination *examination)
{
    Times retirements = {0};
    if (!trace_ends_with(examination->trace, examination->span))
        return;
    list_retirements(examination, &retirements);
    for (const Entity *entity = NULL; (entity = examination_next(examination, entity)) != NULL;)
        if (entity_is_process(entity) && !entity->idle)
            check_stopped(examination, entity, &retirements);
    VECTOR_FREE(&retirements);
}
