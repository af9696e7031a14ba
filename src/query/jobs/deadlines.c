#include "query/jobs/deadlines.h"

#include "query/events/change_line.h"
#include "query/jobs/intervals.h"

typedef struct {
    const Trace *trace;
    const Entity *process;
    DeadlineTally *tallies;
    size_t tally_count;
    TimeRange range;
    DeadlineMisses *misses; /* NULL if they are only counted */
    EventReader reader;
    bool lost_count;
} Search;

/* `job->first` is its birth, and `job->first_index` its line if that was before the window. */
static void judge_by(Search *search, DeadlineTally *tally, const Instance *job, Time end,
                     bool finished)
{
    const Time due = times_add(job->first, tally->limit);
    if (end <= due || due < search->range.from || due > search->range.to)
        return;
    tally->misses++;
    tally->longest = MAX(tally->longest, times_between(job->first, end));
    if (search->misses == NULL || !VECTOR_TRY_ROOM(&search->misses->found))
        return;
    const bool carried = job->first_index != 0;
    const int64_t instance = job->latest.instance;
    VECTOR_PUSH(&search->misses->found,
                (Finding){.time = due,
                          .line = carried
                                      ? job->first_index
                                      : change_line_of_birth(search->trace, &search->reader,
                                                             search->process, instance, job->first),
                          .ordinal = ORDINAL_NONE,
                          .code = FINDING_DEADLINE,
                          .entity = search->process->id,
                          .instance = instance,
                          .since = job->first,
                          .lived = carried ? TIME_UNKNOWN : times_between(job->first, end),
                          .finished = finished});
}

static void judge(Search *search, const Instance *job, Time end, bool finished)
{
    for (size_t i = 0; i < search->tally_count; i++)
        judge_by(search, &search->tallies[i], job, end, finished);
}

/* The carried jobs are listed in the order of their changes, which begin the track. */
static void date_birth(const Search *search, size_t *next_carried, Instance *job, Time time)
{
    const PagedArray *carried = &search->trace->carried_jobs;
    job->first = time;
    while (time == search->trace->from && *next_carried < paged_count(carried)) {
        const CarriedJob *each = paged_at(carried, (*next_carried)++, sizeof *each);
        if (each->process == search->process->id) {
            job->first = each->born;
            job->first_index = each->line;
            return;
        }
    }
}

static void walk(Search *search, Progress *progress)
{
    const Time end = trace_span(search->trace).to;
    const Track *track = entity_track(search->process, TRACK_STATES);
    InstanceSet jobs = {0};
    TrackCursor cursor;
    size_t next_carried = 0;
    Time loosest = 0;
    for (size_t i = 0; i < search->tally_count; i++)
        loosest = MAX(loosest, search->tallies[i].limit);
    event_store_open(&search->reader, &search->trace->events);
    track_open_at(&cursor, track, times_add(search->range.from, -loosest));
    while (track_step(&cursor) && cursor.last.time <= end && progress_step(progress, 1)) {
        const Change *change = &cursor.last;
        if (change->time > search->range.to && jobs.live.count == 0)
            break;
        if (change->from == STATE_NONE && change->time <= search->range.to) {
            Instance *job = intervals_add(&jobs, track_key(track, change));
            search->lost_count |= job == NULL;
            if (job == NULL)
                break;
            job->latest = *change;
            date_birth(search, &next_carried, job, change->time);
        } else if (change->to == STATE_NONE) {
            Instance *job = intervals_find(&jobs, track_key(track, change));
            if (job != NULL) {
                judge(search, job, change->time, true);
                intervals_remove(&jobs, job);
            }
        }
    }
    for (size_t i = 0; i < jobs.live.count && progress_step(progress, 1); i++)
        judge(search, &jobs.live.items[i], end, false);
    intervals_free(&jobs);
}

void deadlines_tally(const Trace *trace, const Entity *process, TimeRange range,
                     DeadlineTally *tallies, size_t count, Progress *progress)
{
    Search search = {.trace = trace,
                     .process = process,
                     .tallies = tallies,
                     .tally_count = count,
                     .range = range};
    if (count > 0 && entity_has_jobs(process))
        walk(&search, progress);
}

uint64_t deadlines_count_misses(const Trace *trace, const Entity *process, Time limit,
                                TimeRange range, Progress *progress)
{
    DeadlineTally tally = {.limit = limit};
    deadlines_tally(trace, process, range, &tally, limit != TIME_UNKNOWN, progress);
    return tally.misses;
}

static int compare_misses(const void *a, const void *b)
{
    const Finding *left = a;
    const Finding *right = b;
    return left->time != right->time ? COMPARE(left->time, right->time)
                                     : COMPARE(left->line, right->line);
}

bool deadlines_find_misses(const Trace *trace, const DeadlineRules *rules, DeadlineMisses *misses,
                           Progress *progress)
{
    DeadlineTally tally = {0};
    Search search = {.trace = trace,
                     .tallies = &tally,
                     .tally_count = 1,
                     .range = trace_span(trace),
                     .misses = misses};
    deadlines_free_misses(misses);
    if (progress != NULL)
        progress->total = trace_event_count(trace);
    const EntityId count = rules->count > 0 ? trace_entity_count(trace) : 0;
    for (EntityId id = 1; id <= count && progress_step(progress, 1); id++) {
        search.process = trace_entity(trace, id);
        tally.limit = deadline_rules_limit(rules, trace, search.process);
        if (tally.limit != TIME_UNKNOWN && entity_has_jobs(search.process))
            walk(&search, progress);
    }
    if (progress_cancelled(progress) || search.lost_count)
        return false;
    bool in_order = true;
    for (size_t i = 1; i < misses->found.count && in_order; i++)
        in_order = compare_misses(&misses->found.items[i - 1], &misses->found.items[i]) <= 0;
    if (!in_order)
        VECTOR_SORT(&misses->found, compare_misses);
    paged_borrow(&misses->list.kept, &misses->arena, misses->found.items, misses->found.count,
                 sizeof(Finding));
    misses->list.count = tally.misses;
    return true;
}

void deadlines_free_misses(DeadlineMisses *misses)
{
    VECTOR_FREE(&misses->found);
    arena_free(&misses->arena);
    memset(misses, 0, sizeof *misses);
}
