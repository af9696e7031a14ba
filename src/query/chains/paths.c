#include "query/chains/paths.h"

#include <assert.h>

/* The next path mostly takes the same job or one just after it. */
enum { STEPS_BEFORE_HALVING = 8 };

typedef struct {
    MemberRuns runs[CHAIN_MOST_MEMBERS]; /* the store's */
    size_t at[CHAIN_MOST_MEMBERS];       /* the path in hand */
    size_t count;
} Members;

static Members members_of(const RunStore *store, const Chain *chain, bool by_end)
{
    Members members = {.count = chain->count};
    assert(chain->count > 0);
    for (size_t i = 0; i < chain->count; i++)
        members.runs[i] = *member_runs_of(store, chain->members[i], by_end);
    return members;
}

static bool is_before(const MemberRun *run, Time time, bool by_end)
{
    return by_end ? run->range.to <= time : run->range.from < time;
}

/* How many start before the time, or with `by_end` have ended by then. */
static size_t count_before(const MemberRuns *runs, size_t hint, Time time, bool by_end)
{
    size_t low = hint < runs->count && is_before(&runs->items[hint], time, by_end) ? hint + 1 : 0;
    size_t high = low > 0 ? runs->count : MIN(hint, runs->count);
    if (low == 0 && high > 0 && is_before(&runs->items[high - 1], time, by_end))
        return high;
    for (int step = 0; low < high; step++) {
        const size_t middle = step < STEPS_BEFORE_HALVING ? low : low + (high - low) / 2;
        if (is_before(&runs->items[middle], time, by_end))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static const MemberRun *run_at(const Members *members, size_t member)
{
    assert(members->at[member] < members->runs[member].count &&
           members->runs[member].items != NULL);
    return &members->runs[member].items[members->at[member]];
}

/* These two go on from the job in hand at that end, and return false if the path runs off. */
static bool follow_forward(Members *members)
{
    for (size_t i = 1; i < members->count; i++) {
        members->at[i] = count_before(&members->runs[i], members->at[i],
                                      run_at(members, i - 1)->range.to, false);
        if (members->at[i] == members->runs[i].count)
            return false;
    }
    return true;
}

static bool follow_back(Members *members)
{
    for (size_t i = members->count - 1; i > 0; i--) {
        const size_t ended = count_before(&members->runs[i - 1], members->at[i - 1],
                                          run_at(members, i)->range.from, true);
        if (ended == 0)
            return false;
        members->at[i - 1] = ended - 1;
    }
    return true;
}

/* `origin` is the member whose job the path was followed from. */
static Sample sample_of(const Members *members, Metric metric, Time from, size_t origin)
{
    const TimeRange range = {from, run_at(members, members->count - 1)->range.to};
    return (Sample){.metric = metric,
                    .value = times_length(range),
                    .range = range,
                    .instance = INSTANCE_NONE,
                    .first_index = run_at(members, origin)->index};
}

/* Returns the start of the first path that ran off, or TIME_UNKNOWN. */
static Time walk_forward(Members *members, SampleSink *sink, void *context, Progress *progress)
{
    Time previous = TIME_UNKNOWN;
    Time open_since = TIME_UNKNOWN;
    for (size_t i = 0; i < members->runs[0].count && progress_step(progress, 1); i++) {
        members->at[0] = i;
        const Time start = run_at(members, 0)->range.from;
        if (follow_forward(members)) {
            const Sample reaction = sample_of(members, METRIC_REACTION, start, 0);
            sink(context, &reaction);
            if (previous != TIME_UNKNOWN) {
                const Sample end_to_end = sample_of(members, METRIC_END_TO_END, previous, 0);
                sink(context, &end_to_end);
            }
        } else if (open_since == TIME_UNKNOWN) {
            open_since = start;
        }
        previous = start;
    }
    return open_since;
}

static void walk_back(Members *members, SampleSink *sink, void *context, Progress *progress)
{
    const size_t last = members->count - 1;
    for (size_t i = 0; i < members->runs[last].count && progress_step(progress, 1); i++) {
        members->at[last] = i;
        if (follow_back(members)) {
            const Sample age = sample_of(members, METRIC_AGE, run_at(members, 0)->range.from, last);
            sink(context, &age);
        }
    }
}

Time paths_walk_stored(const RunStore *store, const Chain *chain, SampleSink *sink, void *context,
                       Progress *progress)
{
    Members members = members_of(store, chain, false);
    const Time open_since = walk_forward(&members, sink, context, progress);
    members = members_of(store, chain, true);
    walk_back(&members, sink, context, progress);
    return open_since;
}

bool paths_walk(const Trace *trace, const Chain *chain, TimeRange range, SampleSink *sink,
                void *context, Progress *progress)
{
    RunStore store = {0};
    member_runs_want(&store, chain);
    const bool is_gathered = member_runs_gather(trace, range, &store, progress);
    if (is_gathered)
        paths_walk_stored(&store, chain, sink, context, progress);
    member_runs_free(&store);
    return is_gathered && !progress_cancelled(progress);
}

bool paths_retrace(const Trace *trace, const Chain *chain, const Sample *sample,
                   MemberRun path[CHAIN_MOST_MEMBERS], Progress *progress)
{
    /* A path lies within its sample's range, so no job outside of it can change the choice. */
    RunStore store = {0};
    const bool is_back = sample->metric == METRIC_AGE;
    const size_t origin = is_back ? chain->count - 1 : 0;
    member_runs_want(&store, chain);
    if (!member_runs_gather(trace, sample->range, &store, progress)) {
        member_runs_free(&store);
        return false;
    }
    Members members = members_of(&store, chain, is_back);
    while (members.at[origin] < members.runs[origin].count &&
           run_at(&members, origin)->index != sample->first_index)
        members.at[origin]++;
    const bool found = members.at[origin] < members.runs[origin].count &&
                       (is_back ? follow_back(&members) : follow_forward(&members));
    for (size_t i = 0; found && i < chain->count; i++)
        path[i] = *run_at(&members, i);
    member_runs_free(&store);
    return found;
}
