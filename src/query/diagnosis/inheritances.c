#include "query/diagnosis/inheritances.h"

#include "query/jobs/current_job.h"
#include "query/jobs/job.h"

enum {
    MOST_LENDERS = 8,
    LEAST_JOBS_FOR_A_PACE = 20,
    LONG_WAIT_TICKS = 5,
    LONG_WAIT_FACTOR = 10,
    NEEDLESS_ONE_IN = 4,
    TELLING_ONE_IN = 20,
};

typedef struct {
    Examination *examination;

    const Entity *holder;
    Change loans[MOST_LENDERS];
    size_t loan_count;
} Search;

static bool makes_job_late(const Examination *examination, const Entity *waiter,
                           const Occurrence *wait, Time limit)
{
    Alive change;
    Job job = {0};
    uint64_t others = 0;
    const bool is_late =
        current_job_at(waiter, wait->range.from, NULL, &change, &others, examination->progress) &&
        job_load_around(examination->trace, waiter, &change, &job, examination->progress) &&
        !job.is_undated && times_length(job.range) > limit &&
        times_length(job.range) - wait->value <= limit;
    job_free(&job);
    return is_late;
}

bool inheritances_does_harm(const Examination *examination, const Entity *waiter,
                            const Occurrence *wait)
{
    const JobHabits habits = examination_habits(examination, waiter);
    const Time limit = examination_limit(examination, waiter);
    const Time pace = limit != TIME_UNKNOWN                  ? limit
                      : habits.gaps >= LEAST_JOBS_FOR_A_PACE ? habits.mean_gap
                                                             : TIME_UNKNOWN;
    if (pace == TIME_UNKNOWN)
        return wait->value / LONG_WAIT_TICKS >= MAX(examination->tick_period, 1) &&
               wait->value / LONG_WAIT_FACTOR >= habits.longest_net;
    return wait->value > pace || wait->culprit_time > pace / NEEDLESS_ONE_IN ||
           (limit != TIME_UNKNOWN && wait->value > limit / TELLING_ONE_IN &&
            makes_job_late(examination, waiter, wait, limit));
}

/* A task blocks right after lending its priority, until the loan ends or its wait times out. */
static void find_wait(const Trace *trace, const Entity *waiter, Occurrence *loan)
{
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(waiter, TRACK_STATES), loan->range.from);
    while (track_has_next(&cursor) && cursor.next.from != STATE_RUNNING)
        track_step(&cursor);
    if (!track_step(&cursor) || cursor.last.to != STATE_WAITING)
        return;
    loan->lock = trace_entity(trace, cursor.last.peer);
    while (track_step(&cursor) && cursor.last.time < loan->range.to) {
        if (cursor.last.to == STATE_RUNNING) {
            loan->range.to = cursor.last.time;
            loan->value = times_length(loan->range);
            loan->is_open = false;
        }
    }
}

static const Entity *core_at(const Examination *examination, const Entity *task, Time time)
{
    TrackCursor cursor;
    track_open_after(&cursor, entity_track(task, TRACK_STATES), time);
    return examination_core(examination, cursor.last.peer);
}

static void end_loans(Search *search, Time time, bool is_open)
{
    Examination *examination = search->examination;
    for (const Change *loan = search->loans; loan < search->loans + search->loan_count; loan++) {
        const Entity *waiter = examination_process(examination, loan->peer);
        Occurrence occurrence = {.range = {loan->time, time},
                                 .value = times_between(loan->time, time),
                                 .instance = INSTANCE_NONE,
                                 .holder = search->holder,
                                 .core = core_at(examination, search->holder, time),
                                 .is_open = is_open};
        if (waiter == NULL || waiter == search->holder)
            continue;
        find_wait(examination->trace, waiter, &occurrence);
        if (!examination_is_sound(waiter, &occurrence) ||
            !inheritances_does_harm(examination, waiter, &occurrence))
            continue;
        Diagnosis *diagnosis =
            examination_add(examination, DIAGNOSIS_INVERSION, waiter, occurrence);
        diagnosis->weight = diagnosis_worst(diagnosis)->value;
    }
    search->loan_count = 0;
}

static void follow_priority(Search *search)
{
    const Examination *examination = search->examination;
    TrackCursor cursor;
    for (track_open(&cursor, entity_track(search->holder, TRACK_PRIORITY));
         track_step(&cursor) && cursor.last.time <= examination->span.to &&
         progress_step(examination->progress, 1);) {
        bool is_new = cursor.last.to == STATE_BOOSTED && search->loan_count < MOST_LENDERS;
        for (size_t i = 0; i < search->loan_count; i++)
            is_new &= search->loans[i].peer != cursor.last.peer;
        if (is_new)
            search->loans[search->loan_count++] = cursor.last;
        else if (cursor.last.to != STATE_BOOSTED)
            end_loans(search, cursor.last.time, false);
    }
    end_loans(search, examination->span.to, true);
}

void inheritances_examine(Examination *examination)
{
    Search search = {.examination = examination};
    while ((search.holder = examination_next(examination, search.holder)) != NULL)
        follow_priority(&search);
}
