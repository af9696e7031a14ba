#include "query/chains/member_runs.h"

#include <assert.h>

#include "base/parallel.h"
#include "query/figures/samples.h"
#include "query/flow/callers.h"
#include "query/jobs/job_walk.h"

enum { PARALLEL_CHANGES = 100000, MOST_MOVES_EACH = 16 };

typedef struct {
    const Trace *trace;
    TimeRange range;
    Progress *progress;
    MemberRuns *runs;
    bool is_whole;
} Gathering;

static const Track *track_of(const MemberJobs *jobs)
{
    return entity_track(jobs->entity,
                        jobs->entity->kind == KIND_STIMULUS || jobs->stop.first == CHAIN_READ
                            ? TRACK_INSTANTS
                            : TRACK_STATES);
}

static void add(Gathering *gathering, MemberRun run)
{
    gathering->is_whole = gathering->is_whole && VECTOR_TRY_ROOM(gathering->runs);
    if (gathering->is_whole)
        VECTOR_PUSH(gathering->runs, run);
}

static void add_interval(void *context, const Sample *sample)
{
    const Gathering *gathering = context;
    const bool is_cut = sample->range.from < gathering->range.from ||
                        (sample->is_partial && !sample->is_unfinished);
    add(context, (MemberRun){.at = {RUN_BEFORE, is_cut ? RUN_BEFORE : sample->range.from,
                                    sample->is_unfinished ? RUN_AFTER : sample->range.to},
                             .instance = sample->first_index,
                             .process = sample->peer});
}

static void gather_triggers(Gathering *gathering, const MemberJobs *jobs)
{
    TrackCursor cursor;
    track_open_at(&cursor, track_of(jobs), gathering->range.from);
    while (track_step(&cursor) && cursor.last.time <= gathering->range.to &&
           progress_step(gathering->progress, 1))
        add(gathering, (MemberRun){.at = {RUN_BEFORE, cursor.last.time, cursor.last.time},
                                   .instance = cursor.index});
}

static NameId name_of(const Trace *trace, EntityId id)
{
    return id != ENTITY_NONE ? trace_entity(trace, id)->name : NAME_NONE;
}

static void gather_accesses(Gathering *gathering, const MemberJobs *jobs)
{
    const bool is_write = jobs->stop.first != CHAIN_READ;
    const NameId only_runnable = name_of(gathering->trace, jobs->stop.runnable);
    const NameId only_process = name_of(gathering->trace, jobs->stop.process);
    Callers callers = {.trace = gathering->trace, .progress = gathering->progress};
    TrackCursor cursor;
    track_open_at(&cursor, track_of(jobs), gathering->range.from);
    while (track_step(&cursor) && cursor.last.time <= gathering->range.to &&
           progress_step(gathering->progress, 1)) {
        const Change *access = &cursor.last;
        if ((is_write ? !flow_is_write(access) : access->peer == NAME_NONE) ||
            (only_runnable != NAME_NONE && access->peer != only_runnable))
            continue;
        /* A read has the number of the write that it saw, or 0 if the trace lacks that. */
        MemberRun run = {.at = {RUN_BEFORE, access->time, access->time},
                         .instance = access->instance != 0 ? 2 * access->instance + 1 : INT64_MAX};
        if (is_write)
            run.instance = 2 * cursor.index;
        if (jobs->stop.needs_process) {
            run.process = callers_find(&callers, (Access){access->time, access->peer, 0}, is_write);
            run.is_doubtful = run.process == NAME_NONE && access->peer != NAME_NONE;
        }
        if (only_process == NAME_NONE || run.process == only_process || run.is_doubtful)
            add(gathering, run);
    }
    callers_free(&callers);
}

static void gather_jobs(Gathering *gathering, const Entity *member)
{
    JobWalk walk;
    job_walk_open(&walk, gathering->trace, member, gathering->range, JOB_WALK_WITHOUT_PAST,
                  gathering->progress);
    for (const WalkedJob *job = NULL; (job = job_walk_next(&walk)) != NULL;) {
        const Life *life = &job->life;
        const bool awaits_start = life->started == TIME_UNKNOWN && life->latest.to == STATE_ACTIVE;
        /* A job that came and went without a start took up no data. */
        if (life->started == TIME_UNKNOWN && !awaits_start && !job->is_cut &&
            (life->activated != TIME_UNKNOWN || gathering->runs->count > 0))
            continue;
        add(gathering,
            (MemberRun){.at = {life->activated, awaits_start ? RUN_AFTER : life->started,
                               job_walk_has_ended(job) ? life->latest.time : RUN_AFTER},
                        .instance = life->latest.instance,
                        .process = entity_is_process(member) ? member->name : life->latest.peer,
                        .is_doubtful = job_walk_is_spoiled(&walk, job)});
    }
    gathering->is_whole &= job_walk_close(&walk);
}

static int compare_starts(const void *a, const void *b)
{
    const MemberRun *left = a;
    const MemberRun *right = b;
    for (size_t i = RUN_STARTED; i < RUN_STARTED + RUN_MOMENT_COUNT; i++)
        if (left->at[i % RUN_MOMENT_COUNT] != right->at[i % RUN_MOMENT_COUNT])
            return COMPARE(left->at[i % RUN_MOMENT_COUNT], right->at[i % RUN_MOMENT_COUNT]);
    return COMPARE(left->instance, right->instance);
}

static int compare_by(const MemberRun *left, const MemberRun *right, RunMoment moment)
{
    return left->at[moment] != right->at[moment] ? COMPARE(left->at[moment], right->at[moment])
                                                 : compare_starts(left, right);
}

static int compare_activations(const void *a, const void *b)
{
    return compare_by(a, b, RUN_ACTIVATED);
}

static int compare_ends(const void *a, const void *b)
{
    return compare_by(a, b, RUN_ENDED);
}

typedef int Comparison(const void *a, const void *b);

/* They come by their ends, which is nearly any of the orders, unless many are alive at once. */
static ALWAYS_INLINE void order(MemberRuns *runs, Comparison *compare)
{
    uint64_t moves = 0;
    for (size_t i = 1; i < runs->count; i++) {
        const MemberRun run = runs->items[i];
        size_t place = i;
        for (; place > 0 && compare(&runs->items[place - 1], &run) > 0; place--, moves++)
            runs->items[place] = runs->items[place - 1];
        runs->items[place] = run;
        if (moves > runs->count * MOST_MOVES_EACH) {
            VECTOR_SORT(runs, compare);
            return;
        }
    }
}

static void note_overtaking(MemberJobs *jobs)
{
    MemberRun *runs = jobs->sorted[RUN_STARTED].items;
    for (size_t i = 0; i < jobs->sorted[RUN_STARTED].count; i++) {
        size_t back = MIN(i, 1);
        while (back > 0 && runs[i - back].at[RUN_ENDED] <= runs[i].at[RUN_ENDED])
            back = runs[i - back].outlasted_by > 0 ? back + runs[i - back].outlasted_by : 0;
        runs[i].outlasted_by = back;
        if (runs[i].at[RUN_ENDED] != RUN_AFTER)
            jobs->finished_until = i + 1;
    }
}

/* Copies the runs, unless the order of their starts is that of this moment too. */
static bool copy_if_unsorted(MemberJobs *jobs, RunMoment moment)
{
    const MemberRuns *runs = &jobs->sorted[RUN_STARTED];
    Gathering copy = {.runs = &jobs->sorted[moment], .is_whole = true};
    size_t in_order = 1;
    while (in_order < runs->count &&
           runs->items[in_order - 1].at[moment] <= runs->items[in_order].at[moment])
        in_order++;
    for (size_t i = 0; in_order < runs->count && i < runs->count; i++)
        add(&copy, runs->items[i]);
    return copy.is_whole;
}

static bool put_in_order(MemberJobs *jobs)
{
    order(&jobs->sorted[RUN_STARTED], compare_starts);
    note_overtaking(jobs);
    if (!copy_if_unsorted(jobs, RUN_ENDED) ||
        (jobs->stop.first == CHAIN_ACTIVATE && !copy_if_unsorted(jobs, RUN_ACTIVATED)))
        return false;
    order(&jobs->sorted[RUN_ENDED], compare_ends);
    order(&jobs->sorted[RUN_ACTIVATED], compare_activations);
    return true;
}

typedef struct {
    const Trace *trace;
    RunStore *store;
} Request;

static void gather_member(void *context, size_t index, Progress *progress)
{
    const Request *request = context;
    const Trace *trace = request->trace;
    MemberJobs *jobs = &request->store->members.items[index];
    const Entity *member = jobs->entity;
    Gathering gathering = {trace, request->store->range, progress, &jobs->sorted[RUN_STARTED],
                           true};
    if (member->kind == KIND_INTERVAL)
        samples_walk(trace, member, gathering.range, METRICS_USUAL, add_interval, &gathering,
                     progress);
    else if (member->kind == KIND_STIMULUS)
        gather_triggers(&gathering, jobs);
    else if (member->kind == KIND_SIGNAL)
        gather_accesses(&gathering, jobs);
    else
        gather_jobs(&gathering,
                    jobs->stop.call != ENTITY_NONE ? trace_entity(trace, jobs->stop.call) : member);
    if (jobs->stop.step == STEP_THROUGH)
        gathering.is_whole &=
            handovers_list((Passage){trace_entity(trace, jobs->stop.channel),
                                     trace_entity(trace, jobs->stop.sender), member},
                           gathering.range, &jobs->handovers, progress);
    jobs->is_whole = gathering.is_whole && !progress_cancelled(progress) && put_in_order(jobs);
}

/* Members with one key have the same runs. */
static MapKey key_of(const Chain *chain, size_t member)
{
    const ChainStop *stop = &chain->stops[member];
    /* A channel is no runnable, so these keys differ from all others. */
    if (stop->step == STEP_THROUGH)
        return (MapKey){map_pack(chain->members[member]->id, stop->sender),
                        map_pack(stop->channel, 0)};
    return (MapKey){
        map_pack(chain->members[member]->id, stop->process),
        map_pack(stop->runnable, 2 * (stop->first == CHAIN_READ) + stop->needs_process)};
}

void member_runs_want(RunStore *store, const Chain *chain)
{
    for (size_t i = 0; i < chain->count; i++) {
        const uint64_t number = map_get(&store->numbers, key_of(chain, i));
        if (number != 0 && chain->stops[i].first == CHAIN_ACTIVATE)
            store->members.items[number - 1].stop.first = CHAIN_ACTIVATE;
        if (number != 0)
            continue;
        VECTOR_PUSH(&store->members,
                    (MemberJobs){.entity = chain->members[i], .stop = chain->stops[i]});
        map_put(&store->numbers, key_of(chain, i), store->members.count);
    }
}

bool member_runs_gather(const Trace *trace, TimeRange range, RunStore *store, Progress *progress)
{
    uint64_t changes = 0;
    store->range = (TimeRange){range.from, MIN(range.to, trace_span(trace).to)};
    for (size_t i = 0; i < store->members.count; i++)
        changes += track_count(track_of(&store->members.items[i]));
    bool is_whole = store->numbers.count == store->members.count &&
                    parallel_for_each(store->members.count, changes > PARALLEL_CHANGES,
                                      gather_member, &(Request){trace, store}, progress);
    for (size_t i = 0; i < store->members.count; i++)
        is_whole &= store->members.items[i].is_whole;
    return is_whole;
}

const MemberJobs *member_runs_of(const RunStore *store, const Chain *chain, size_t member)
{
    const uint64_t number = map_get(&store->numbers, key_of(chain, member));
    assert(number != 0);
    return &store->members.items[number - 1];
}

void member_runs_free(RunStore *store)
{
    for (size_t i = 0; i < store->members.count; i++) {
        for (RunMoment moment = 0; moment < RUN_MOMENT_COUNT; moment++)
            VECTOR_FREE(&store->members.items[i].sorted[moment]);
        VECTOR_FREE(&store->members.items[i].handovers);
    }
    VECTOR_FREE(&store->members);
    map_free(&store->numbers);
}
