#include "query/chains/path_steps.h"

#include "base/search.h"

#include <assert.h>

/* The next path mostly takes the same job or one just after it. */
enum { STEPS_BEFORE_HALVING = 8 };

void path_steps_open(PathSteps *steps, const RunStore *store, const Chain *chain)
{
    assert(chain->count > 0);
    *steps = (PathSteps){.chain = chain};
    for (size_t i = 0; i < chain->count; i++)
        steps->jobs[i] = member_runs_of(store, chain, i);
}

RunMoment path_steps_intake(const Chain *chain, size_t member)
{
    return chain->stops[member].first == CHAIN_ACTIVATE ? RUN_ACTIVATED : RUN_STARTED;
}

RunMoment path_steps_beginning(const Chain *chain)
{
    return chain->stops[0].first == CHAIN_TERMINATE ? RUN_ENDED : path_steps_intake(chain, 0);
}

RunMoment path_steps_end(const Chain *chain)
{
    const ChainEvent event = chain->stops[chain->count - 1].last;
    return event == CHAIN_ACTIVATE ? RUN_ACTIVATED : event == CHAIN_START ? RUN_STARTED : RUN_ENDED;
}

/* A job hands its data on as it ends, but may activate another at any time while it runs. */
static RunMoment output_of(const Chain *chain, size_t member)
{
    if (member + 1 == chain->count)
        return path_steps_end(chain);
    return chain->stops[member + 1].first == CHAIN_ACTIVATE &&
                   chain->stops[member].last != CHAIN_TERMINATE
               ? RUN_STARTED
               : RUN_ENDED;
}

/* How many of the member's runs have that moment before the time. */
static size_t count_before(PathSteps *steps, size_t member, RunMoment moment, Time time)
{
    const MemberRuns *runs = member_runs_by(steps->jobs[member], moment);
    const size_t hint = MIN(steps->hints[member], runs->count);
    const bool is_later = hint == 0 || runs->items[hint - 1].at[moment] < time;
    size_t low = is_later ? hint : 0;
    size_t high = is_later ? runs->count : hint - 1;
    if (!is_later && high > 0 && runs->items[high - 1].at[moment] < time)
        low = high;
    for (int step = 0; low < high; step++) {
        const size_t middle = step < STEPS_BEFORE_HALVING ? low : low + (high - low) / 2;
        if (runs->items[middle].at[moment] < time)
            low = middle + 1;
        else
            high = middle;
    }
    return steps->hints[member] = low;
}

static size_t count_through(PathSteps *steps, size_t member, RunMoment moment, Time time)
{
    return count_before(steps, member, moment, times_add(time, 1));
}

/* Within one entity, a step leads to another job, and to a later line at the same time. */
static bool may_follow(const Chain *chain, size_t member, const MemberRun *earlier,
                       const MemberRun *later)
{
    if (chain->members[member - 1] != chain->members[member] ||
        earlier->at[RUN_STARTED] != later->at[RUN_STARTED])
        return true;
    return chain->members[member]->kind == KIND_SIGNAL
               ? earlier->instance < later->instance
               : earlier->instance != later->instance || earlier->process != later->process ||
                     earlier->at[RUN_ENDED] != later->at[RUN_ENDED];
}

/* The moment by which a runnable or an access is placed in a job. */
static Time place_of(const MemberRun *part)
{
    return part->at[part->at[RUN_STARTED] != RUN_BEFORE ? RUN_STARTED : RUN_ENDED];
}

/* Whether the job has a neighbour in its process that ends or starts at this very time. */
static bool meets(const MemberRuns *jobs, const MemberRun *job, RunMoment moment, Time time)
{
    const size_t index = job - jobs->items;
    const size_t other = moment == RUN_ENDED ? index - 1 : index + 1;
    return other < jobs->count && jobs->items[other].at[moment] == time &&
           jobs->items[other].process == job->process;
}

/* The list that a run of the path was taken from. */
static const MemberRuns *list_of(const MemberJobs *jobs, const MemberRun *run)
{
    for (RunMoment moment = 0; moment < RUN_MOMENT_COUNT; moment++) {
        const MemberRuns *list = &jobs->sorted[moment];
        if ((uintptr_t)run - (uintptr_t)list->items < list->count * sizeof *run)
            return list;
    }
    return &jobs->sorted[RUN_STARTED];
}

/* Where one job ends as the next starts, a write belongs to the first and all else to the second.
 */
static bool holds(const PathSteps *steps, size_t outer, const MemberRun *job, size_t inner,
                  const MemberRun *part)
{
    const Time time = place_of(part);
    if (time < job->at[RUN_STARTED] || time > job->at[RUN_ENDED] ||
        (part->process != job->process && part->process != NAME_NONE))
        return false;
    if (job->at[RUN_STARTED] == job->at[RUN_ENDED] ||
        (time != job->at[RUN_STARTED] && time != job->at[RUN_ENDED]))
        return time < job->at[RUN_ENDED] || part->at[RUN_ENDED] == time;
    const MemberRuns *jobs = list_of(steps->jobs[outer], job);
    const bool is_output =
        part->at[RUN_STARTED] == RUN_BEFORE || (steps->chain->members[inner]->kind == KIND_SIGNAL &&
                                                steps->chain->stops[inner].first != CHAIN_READ);
    if (time == job->at[RUN_STARTED])
        return !is_output || !meets(jobs, job, RUN_ENDED, time);
    return part->at[RUN_ENDED] == time && (is_output || !meets(jobs, job, RUN_STARTED, time));
}

/* The job of one member that holds the other's run in hand; NULL if there is none. */
static const MemberRun *find_holder(PathSteps *steps, size_t outer, size_t inner)
{
    const MemberRuns *jobs = &steps->jobs[outer]->sorted[RUN_STARTED];
    const Time time = place_of(steps->runs[inner]);
    for (size_t count = count_through(steps, outer, RUN_STARTED, time); count > 0;) {
        const MemberRun *job = &jobs->items[count - 1];
        if (holds(steps, outer, job, inner, steps->runs[inner]))
            return job;
        count -= job->at[RUN_ENDED] >= time ? 1 : job->outlasted_by > 0 ? job->outlasted_by : count;
    }
    return NULL;
}

/* The member's first run within the job of the one before it, from that time on. */
static const MemberRun *find_first_part(PathSteps *steps, size_t member, Time from)
{
    const MemberRuns *parts = &steps->jobs[member]->sorted[RUN_STARTED];
    const MemberRun *job = steps->runs[member - 1];
    for (size_t i = count_before(steps, member, RUN_STARTED, from);
         i < parts->count && parts->items[i].at[RUN_STARTED] <= job->at[RUN_ENDED]; i++)
        if (holds(steps, member - 1, job, member, &parts->items[i]))
            return &parts->items[i];
    return NULL;
}

/* The member's last run within the job of the one after it, that has ended by that time. */
static const MemberRun *find_last_part(PathSteps *steps, size_t member, Time until)
{
    const MemberRuns *parts = member_runs_by(steps->jobs[member], RUN_ENDED);
    const MemberRun *job = steps->runs[member + 1];
    for (size_t i = count_through(steps, member, RUN_ENDED, until);
         i-- > 0 && parts->items[i].at[RUN_ENDED] >= job->at[RUN_STARTED];)
        if (holds(steps, member + 1, job, member, &parts->items[i]))
            return &parts->items[i];
    return NULL;
}

static const MemberRun *find_next(PathSteps *steps, size_t member, Time from)
{
    const Chain *chain = steps->chain;
    const RunMoment intake = path_steps_intake(chain, member);
    const MemberRuns *runs = member_runs_by(steps->jobs[member], intake);
    size_t i = count_before(steps, member, intake, from);
    while (i < runs->count && !may_follow(chain, member, steps->runs[member - 1], &runs->items[i]))
        i++;
    /* The data does not wait for a job that hangs, if a later one delivers it. */
    if (intake == RUN_STARTED && output_of(chain, member) == RUN_ENDED &&
        (member + 1 == chain->count || chain->stops[member + 1].step != STEP_INTO))
        while (i < steps->jobs[member]->finished_until && runs->items[i].at[RUN_ENDED] == RUN_AFTER)
            i++;
    return i < runs->count && runs->items[i].at[intake] != RUN_AFTER ? &runs->items[i] : NULL;
}

static const MemberRun *find_previous(PathSteps *steps, size_t member, Time until)
{
    const RunMoment output = output_of(steps->chain, member);
    const MemberRuns *runs = member_runs_by(steps->jobs[member], output);
    for (size_t i = count_through(steps, member, output, until); i-- > 0;)
        if (may_follow(steps->chain, member + 1, &runs->items[i], steps->runs[member + 1]))
            return &runs->items[i];
    return NULL;
}

/* The task's job at a send or a receive; NULL if it has none. */
static const MemberRun *find_job_at(PathSteps *steps, size_t member, Time time)
{
    const size_t started = count_through(steps, member, RUN_STARTED, time);
    const MemberRun *job =
        started > 0 ? &steps->jobs[member]->sorted[RUN_STARTED].items[started - 1] : NULL;
    return job != NULL && job->at[RUN_ENDED] >= time ? job : NULL;
}

/* When the member takes the first item that is sent to it from that time on; else RUN_AFTER. */
static Time find_receipt(const PathSteps *steps, size_t member, Time from)
{
    const Handovers *handovers = &steps->jobs[member]->handovers;
    size_t first = 0;
    SEARCH_FIRST(first, handovers->count, middle, handovers->items[middle].from < from);
    return first < handovers->count ? handovers->items[first].to : RUN_AFTER;
}

/* When the last item was sent that the member has taken by that time; else RUN_BEFORE. */
static Time find_dispatch(const PathSteps *steps, size_t member, Time until)
{
    const Handovers *handovers = &steps->jobs[member]->handovers;
    size_t end = 0;
    SEARCH_FIRST(end, handovers->count, middle,
                 handovers->items[middle].to <= MIN(until, RUN_AFTER - 1));
    return end > 0 ? handovers->items[end - 1].from : RUN_BEFORE;
}

PathOutcome path_steps_forward(PathSteps *steps, const MemberRun *first)
{
    const Chain *chain = steps->chain;
    /* The data is in the job in hand from this time on, which may be later than its start. */
    Time since = first->at[RUN_STARTED];
    steps->runs[0] = first;
    for (steps->reached = 1; !steps->runs[steps->reached - 1]->is_doubtful; steps->reached++) {
        const size_t member = steps->reached;
        const MemberRun *before = steps->runs[member - 1];
        const Time output = MAX(before->at[output_of(chain, member - 1)], since);
        if (member == chain->count)
            return before->at[path_steps_end(chain)] != RUN_AFTER ? PATH_WHOLE : PATH_OPEN;
        const ChainStep step = chain->stops[member].step;
        if (step == STEP_THROUGH) {
            since = find_receipt(steps, member, since);
            if (since == RUN_AFTER)
                return PATH_OPEN;
            if ((steps->runs[member] = find_job_at(steps, member, since)) == NULL)
                return PATH_DOUBTFUL;
            continue;
        }
        const MemberRun *run = step == STEP_INTO     ? find_first_part(steps, member, since)
                               : step == STEP_OUT_OF ? find_holder(steps, member, member - 1)
                                                     : NULL;
        const bool is_holder = run != NULL && step == STEP_OUT_OF;
        if (run == NULL &&
            (output == RUN_AFTER || (run = find_next(steps, member, output)) == NULL))
            return PATH_OPEN;
        since = is_holder ? output : run->at[RUN_STARTED];
        steps->runs[member] = run;
    }
    return PATH_DOUBTFUL;
}

PathOutcome path_steps_back(PathSteps *steps, const MemberRun *last)
{
    const Chain *chain = steps->chain;
    /* The data had come to the job in hand by this time, which may be earlier than its end. */
    Time until = last->at[RUN_ENDED];
    steps->reached = chain->count;
    steps->runs[chain->count - 1] = last;
    for (size_t member = chain->count - 1; !steps->runs[member]->is_doubtful; member--) {
        const Time intake = steps->runs[member]->at[path_steps_intake(chain, member)];
        if (member == 0 && steps->runs[0]->at[path_steps_beginning(chain)] == RUN_BEFORE)
            return PATH_CUT;
        if (member == 0)
            return last->at[path_steps_end(chain)] != RUN_AFTER ? PATH_WHOLE : PATH_OPEN;
        const ChainStep step = chain->stops[member].step;
        if (step == STEP_THROUGH) {
            until = find_dispatch(steps, member, until);
            if (until == RUN_BEFORE ||
                (steps->runs[member - 1] = find_job_at(steps, member - 1, until)) == NULL)
                return PATH_CUT;
            continue;
        }
        const MemberRun *run = step == STEP_INTO     ? find_holder(steps, member - 1, member)
                               : step == STEP_OUT_OF ? find_last_part(steps, member - 1, until)
                                                     : NULL;
        const bool is_holder = run != NULL && step == STEP_INTO;
        /* A job that has not ended may yet take up newer data. */
        if (step == STEP_OUT_OF && until == RUN_AFTER)
            return PATH_CUT;
        if (run == NULL && (intake == RUN_BEFORE || intake == RUN_AFTER ||
                            (run = find_previous(steps, member - 1, intake)) == NULL))
            return PATH_CUT;
        until = MIN(run->at[RUN_ENDED], is_holder || step != STEP_OUT_OF ? intake : until);
        steps->runs[member - 1] = run;
    }
    return PATH_DOUBTFUL;
}
