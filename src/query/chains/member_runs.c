#include "query/chains/member_runs.h"

#include "query/figures/samples.h"
#include "query/flow/flow.h"
#include "query/jobs/intervals.h"

typedef struct {
    MemberRuns *runs;
    bool is_whole;
} Gathering;

static void add(Gathering *gathering, MemberRun run)
{
    gathering->is_whole = gathering->is_whole && VECTOR_TRY_ROOM(gathering->runs);
    if (gathering->is_whole)
        VECTOR_PUSH(gathering->runs, run);
}

static void add_interval(void *context, const Sample *sample)
{
    add(context, (MemberRun){sample->range, INSTANCE_NONE, sample->first_index, sample->peer});
}

static void gather_instants(Gathering *gathering, const Entity *member, TimeRange range,
                            Progress *progress)
{
    const bool is_signal = member->kind == KIND_SIGNAL;
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(member, is_signal ? TRACK_STATES : TRACK_INSTANTS),
                  range.from);
    while (track_step(&cursor) && cursor.last.time <= range.to && progress_step(progress, 1))
        if (!is_signal || flow_is_write(&cursor.last))
            add(gathering, (MemberRun){{cursor.last.time, cursor.last.time},
                                       INSTANCE_NONE,
                                       cursor.index - 1,
                                       cursor.last.peer});
}

/* Unlike a response, a run does not need its activation to lie in the range. */
static void gather_jobs(Gathering *gathering, const Entity *member, TimeRange range,
                        Progress *progress)
{
    const Track *track = entity_track(member, TRACK_STATES);
    InstanceSet started = {0};
    TrackCursor cursor;
    track_open_at(&cursor, track, range.from);
    while (track_step(&cursor) && cursor.last.time <= range.to && progress_step(progress, 1)) {
        const Change *change = &cursor.last;
        const bool starts = (change->marks & MARK_BEGUN) && change->to != STATE_ACTIVE;
        if (!starts && change->to != STATE_NONE)
            continue;
        Instance *job = intervals_find(&started, track_key(track, change));
        if (job != NULL && change->to == STATE_NONE) {
            add(gathering, (MemberRun){{job->started, change->time},
                                       change->instance,
                                       job->first_index,
                                       entity_is_process(member) ? NAME_NONE : job->latest.peer});
            intervals_remove(&started, job);
        } else if (job == NULL && change->to != STATE_NONE) {
            job = intervals_add(&started, track_key(track, change));
            gathering->is_whole &= job != NULL;
            if (job == NULL)
                break;
            job->latest = *change;
            job->started = change->time;
            job->first_index = cursor.index - 1;
        }
    }
    intervals_free(&started);
}

bool member_runs_gather(const Trace *trace, const Entity *member, TimeRange range, MemberRuns *runs,
                        Progress *progress)
{
    Gathering gathering = {runs, true};
    if (member->kind == KIND_INTERVAL)
        samples_walk(trace, member, range, add_interval, &gathering, progress);
    else if (member->kind == KIND_SIGNAL || member->kind == KIND_STIMULUS)
        gather_instants(&gathering, member, range, progress);
    else
        gather_jobs(&gathering, member, range, progress);
    return gathering.is_whole && !progress_cancelled(progress);
}
