#include "query/chains/member_runs.h"

#include <assert.h>

#include "base/parallel.h"
#include "query/figures/samples.h"
#include "query/flow/flow.h"
#include "query/jobs/intervals.h"
#include "query/jobs/job_walk.h"

enum { PARALLEL_CHANGES = 100000, MOST_MOVES_EACH = 16 };

typedef struct {
    MemberRuns *runs;
    bool is_whole;
} Gathering;

static const Track *track_of(const Entity *member)
{
    return entity_track(member, member->kind == KIND_STIMULUS ? TRACK_INSTANTS : TRACK_STATES);
}

static void add(Gathering *gathering, MemberRun run)
{
    gathering->is_whole = gathering->is_whole && VECTOR_TRY_ROOM(gathering->runs);
    if (gathering->is_whole)
        VECTOR_PUSH(gathering->runs, run);
}

static void add_interval(void *context, const Sample *sample)
{
    if (!sample->is_partial)
        add(context, (MemberRun){sample->range, sample->first_index});
}

static void gather_instants(Gathering *gathering, const Entity *member, TimeRange range,
                            Progress *progress)
{
    const bool is_signal = member->kind == KIND_SIGNAL;
    TrackCursor cursor;
    track_open_at(&cursor, track_of(member), range.from);
    while (track_step(&cursor) && cursor.last.time <= range.to && progress_step(progress, 1))
        if (!is_signal || flow_is_write(&cursor.last))
            add(gathering, (MemberRun){{cursor.last.time, cursor.last.time}, cursor.index - 1});
}

/* Unlike a response, a run does not need its activation to lie in the range. */
static void gather_jobs(Gathering *gathering, const Trace *trace, const Entity *member,
                        TimeRange range, Progress *progress)
{
    JobWalk walk;
    job_walk_open(&walk, trace, member, range, JOB_WALK_WITHOUT_PAST, progress);
    for (const WalkedJob *job = NULL; (job = job_walk_next(&walk)) != NULL;)
        if (job_walk_has_ended(job) && job->life.started != TIME_UNKNOWN &&
            !job_walk_is_spoiled(&walk, job))
            add(gathering,
                (MemberRun){{job->life.started, job->life.latest.time}, job->start_index});
    gathering->is_whole &= job_walk_close(&walk);
}

static int compare_starts(const void *a, const void *b)
{
    const MemberRun *left = a;
    const MemberRun *right = b;
    if (left->range.from != right->range.from)
        return COMPARE(left->range.from, right->range.from);
    return left->range.to != right->range.to ? COMPARE(left->range.to, right->range.to)
                                             : COMPARE(left->index, right->index);
}

static int compare_ends(const void *a, const void *b)
{
    const MemberRun *left = a;
    const MemberRun *right = b;
    return left->range.to != right->range.to ? COMPARE(left->range.to, right->range.to)
                                             : compare_starts(a, b);
}

typedef int Comparison(const void *a, const void *b);

/* They come by their ends, which is nearly either order, unless many are alive at once. */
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

static bool put_in_order(MemberJobs *jobs)
{
    MemberRuns *runs = &jobs->by_start;
    Gathering copy = {&jobs->by_end, true};
    size_t in_order = 1;
    order(runs, compare_starts);
    while (in_order < runs->count &&
           runs->items[in_order - 1].range.to <= runs->items[in_order].range.to)
        in_order++;
    for (size_t i = 0; in_order < runs->count && i < runs->count; i++)
        add(&copy, runs->items[i]);
    order(&jobs->by_end, compare_ends);
    return copy.is_whole;
}

typedef struct {
    const Trace *trace;
    TimeRange range;
    RunStore *store;
} Request;

static void gather_member(void *context, size_t index, Progress *progress)
{
    const Request *request = context;
    MemberJobs *jobs = &request->store->members.items[index];
    const Entity *member = jobs->entity;
    Gathering gathering = {&jobs->by_start, true};
    if (member->kind == KIND_INTERVAL)
        samples_walk(request->trace, member, request->range, METRICS_USUAL, add_interval,
                     &gathering, progress);
    else if (member->kind == KIND_SIGNAL || member->kind == KIND_STIMULUS)
        gather_instants(&gathering, member, request->range, progress);
    else
        gather_jobs(&gathering, request->trace, member, request->range, progress);
    jobs->is_whole = gathering.is_whole && !progress_cancelled(progress) && put_in_order(jobs);
}

void member_runs_want(RunStore *store, const Chain *chain)
{
    for (size_t i = 0; i < chain->count; i++) {
        const MapKey key = {chain->members[i]->id, 0};
        if (map_get(&store->numbers, key) != 0)
            continue;
        VECTOR_PUSH(&store->members, (MemberJobs){.entity = chain->members[i]});
        map_put(&store->numbers, key, store->members.count);
    }
}

bool member_runs_gather(const Trace *trace, TimeRange range, RunStore *store, Progress *progress)
{
    uint64_t changes = 0;
    for (size_t i = 0; i < store->members.count; i++)
        changes += track_count(track_of(store->members.items[i].entity));
    bool is_whole = store->numbers.count == store->members.count &&
                    parallel_for_each(store->members.count, changes > PARALLEL_CHANGES,
                                      gather_member, &(Request){trace, range, store}, progress);
    for (size_t i = 0; i < store->members.count; i++)
        is_whole &= store->members.items[i].is_whole;
    return is_whole;
}

const MemberRuns *member_runs_of(const RunStore *store, const Entity *member, bool by_end)
{
    const uint64_t number = map_get(&store->numbers, (MapKey){member->id, 0});
    assert(number != 0);
    const MemberJobs *jobs = &store->members.items[number - 1];
    return by_end && jobs->by_end.count > 0 ? &jobs->by_end : &jobs->by_start;
}

void member_runs_free(RunStore *store)
{
    for (size_t i = 0; i < store->members.count; i++) {
        VECTOR_FREE(&store->members.items[i].by_start);
        VECTOR_FREE(&store->members.items[i].by_end);
    }
    VECTOR_FREE(&store->members);
    map_free(&store->numbers);
}

Change member_runs_first_change(const Entity *member, const MemberRun *run)
{
    TrackCursor cursor;
    intervals_open(&cursor, track_of(member), run->range.from, run->index);
    return cursor.next;
}
