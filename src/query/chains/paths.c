#include "query/chains/paths.h"

#include "query/chains/path_steps.h"

typedef struct {
    PathSteps steps;
    Time end; /* of the range */
    SampleSink *sink;
    void *context;
    Progress *progress;
    uint64_t doubtful;
} PathWalk;

/* `origin` is the place of the run that the path was followed from, among its member's. */
static void emit(const PathWalk *walk, Metric metric, Time from, PathOutcome outcome, size_t origin)
{
    const Chain *chain = walk->steps.chain;
    if (outcome != PATH_WHOLE && outcome != PATH_OPEN)
        return;
    const bool begins_with_job =
        metric != METRIC_END_TO_END &&
        (entity_is_process(chain->members[0]) || chain->members[0]->kind == KIND_RUNNABLE);
    const TimeRange range = {
        from, outcome == PATH_OPEN ? walk->end
                                   : walk->steps.runs[chain->count - 1]->at[path_steps_end(chain)]};
    walk->sink(walk->context, &(Sample){.metric = metric,
                                        .value = times_length(range),
                                        .range = range,
                                        .instance = begins_with_job ? walk->steps.runs[0]->instance
                                                                    : INSTANCE_NONE,
                                        .first_index = origin,
                                        .is_partial = outcome == PATH_OPEN,
                                        .is_unfinished = outcome == PATH_OPEN});
}

static bool is_in_range(Time time)
{
    return time != RUN_BEFORE && time != RUN_AFTER;
}

static void walk_forward(PathWalk *walk)
{
    const RunMoment beginning = path_steps_beginning(walk->steps.chain);
    const MemberRuns *runs = member_runs_by(walk->steps.jobs[0], beginning);
    Time previous = TIME_UNKNOWN;
    for (size_t i = 0; i < runs->count && progress_step(walk->progress, 1); i++) {
        const Time from = runs->items[i].at[beginning];
        if (!is_in_range(from))
            continue;
        const PathOutcome outcome = path_steps_forward(&walk->steps, &runs->items[i]);
        walk->doubtful += outcome == PATH_DOUBTFUL;
        emit(walk, METRIC_REACTION, from, outcome, i);
        if (previous != TIME_UNKNOWN)
            emit(walk, METRIC_END_TO_END, previous, outcome, i);
        previous = runs->items[i].is_doubtful ? TIME_UNKNOWN : from;
    }
    /* An input that came just after the last one has not even reached the first member. */
    walk->steps.reached = 0;
    if (previous != TIME_UNKNOWN && !progress_cancelled(walk->progress))
        emit(walk, METRIC_END_TO_END, previous, PATH_OPEN, runs->count);
}

static void walk_back(PathWalk *walk)
{
    const Chain *chain = walk->steps.chain;
    const RunMoment end = path_steps_end(chain);
    const MemberRuns *runs = member_runs_by(walk->steps.jobs[chain->count - 1], end);
    for (size_t i = 0; i < runs->count && progress_step(walk->progress, 1); i++) {
        const PathOutcome outcome = path_steps_back(&walk->steps, &runs->items[i]);
        if (outcome != PATH_WHOLE && outcome != PATH_OPEN)
            continue;
        const Time from = walk->steps.runs[0]->at[path_steps_beginning(chain)];
        if (from != RUN_AFTER && runs->items[i].at[end] != RUN_BEFORE)
            emit(walk, METRIC_AGE, from, outcome, i);
    }
}

static void walk_paths(PathWalk *walk, const RunStore *store, const Chain *chain)
{
    walk->end = store->range.to;
    path_steps_open(&walk->steps, store, chain);
    walk_forward(walk);
    walk_back(walk);
}

uint64_t paths_walk_stored(const RunStore *store, const Chain *chain, SampleSink *sink,
                           void *context, Progress *progress)
{
    PathWalk walk = {.sink = sink, .context = context, .progress = progress};
    walk_paths(&walk, store, chain);
    return walk.doubtful;
}

static bool gather_and_walk(const Trace *trace, const Chain *chain, TimeRange range, PathWalk *walk)
{
    RunStore store = {0};
    member_runs_want(&store, chain);
    const bool is_gathered = member_runs_gather(trace, range, &store, walk->progress);
    if (is_gathered)
        walk_paths(walk, &store, chain);
    member_runs_free(&store);
    return is_gathered && !progress_cancelled(walk->progress);
}

typedef struct {
    SampleSink *sink;
    void *context;
    Time longest[METRIC_COUNT]; /* of the finished ones so far */
} Sieve;

static void pass_if_telling(void *context, const Sample *sample)
{
    Sieve *sieve = context;
    Time *longest = &sieve->longest[sample->metric];
    if (!sample->is_unfinished)
        *longest = MAX(*longest, sample->value);
    if (!sample->is_unfinished || sample->value > *longest)
        sieve->sink(sieve->context, sample);
}

bool paths_walk(const Trace *trace, const Chain *chain, TimeRange range, SampleSink *sink,
                void *context, Progress *progress)
{
    Sieve sieve = {.sink = sink, .context = context};
    return gather_and_walk(
        trace, chain, range,
        &(PathWalk){.sink = pass_if_telling, .context = &sieve, .progress = progress});
}

typedef struct {
    PathWalk walk;
    const Sample *wanted;
    Path *path;
    bool is_found;
} Retracing;

static void take_if_wanted(void *context, const Sample *sample)
{
    Retracing *retracing = context;
    const PathSteps *steps = &retracing->walk.steps;
    const Sample *wanted = retracing->wanted;
    if (retracing->is_found || sample->metric != wanted->metric ||
        sample->is_unfinished != wanted->is_unfinished ||
        !times_equal(sample->range, wanted->range))
        return;
    retracing->is_found = true;
    for (retracing->path->count = 0; retracing->path->count < steps->reached;
         retracing->path->count++)
        retracing->path->runs[retracing->path->count] = *steps->runs[retracing->path->count];
}

bool paths_retrace(const Trace *trace, const Chain *chain, const Sample *sample, Path *path,
                   Progress *progress)
{
    /* A path lies within its sample's range, so no job outside of it can change the choice. */
    Retracing retracing = {.wanted = sample, .path = path};
    retracing.walk =
        (PathWalk){.sink = take_if_wanted, .context = &retracing, .progress = progress};
    return gather_and_walk(trace, chain, sample->range, &retracing.walk) && retracing.is_found;
}
