#include "query/chains/path_parts.h"

#include "query/jobs/current_job.h"

/* The changes of the process's job within the run. False if they do not cover all of it. */
static bool cut_job(const Entity *process, const int64_t *instance, TimeRange range, Job *job,
                    Progress *progress)
{
    const Track *track = entity_track(process, TRACK_STATES);
    TrackCursor cursor;
    Alive alive;
    uint64_t others = 0;
    if (!current_job_at(process, range.from, instance, &alive, &others, progress))
        return false;
    const MapKey key = track_key(track, &alive.change);
    *job = (Job){.entity = process, .instance = alive.change.instance, .range = range};
    alive.change.time = range.from;
    VECTOR_PUSH(&job->changes, alive.change);
    track_open_after(&cursor, track, range.from);
    while (track_step(&cursor) && cursor.last.time < range.to) {
        if (!progress_step(progress, 1) || !VECTOR_TRY_ROOM(&job->changes))
            return false;
        if (!map_keys_equal(track_key(track, &cursor.last), key))
            continue;
        if (cursor.last.to == STATE_NONE)
            return false;
        VECTOR_PUSH(&job->changes, cursor.last);
    }
    return true;
}

static PathPart explain_run(const Trace *trace, const Entity *member, const MemberRun *run,
                            Progress *progress)
{
    const Change first = member_runs_first_change(member, run);
    const Entity *caller = !entity_is_process(member) && first.peer != NAME_NONE
                               ? trace_named_entity(trace, first.peer)
                               : NULL;
    PathPart part = {.member = member,
                     .range = run->range,
                     .instance = entity_is_process(member) || member->kind == KIND_RUNNABLE
                                     ? first.instance
                                     : INSTANCE_NONE,
                     .process = entity_is_process(member)                     ? member
                                : caller != NULL && entity_is_process(caller) ? caller
                                                                              : NULL};
    Job job = {0};
    if (times_length(run->range) == 0)
        return part;
    if (part.process != NULL &&
        cut_job(part.process, part.process == member ? &first.instance : NULL, run->range, &job,
                progress))
        blame_job(trace, &job, &part.causes, progress);
    else
        VECTOR_PUSH(&part.causes, (BlamePart){.cause = CAUSE_UNKNOWN,
                                              .time = times_length(run->range),
                                              .at = run->range.from});
    job_free(&job);
    return part;
}

bool path_parts_split(const Trace *trace, const Chain *chain, const Sample *sample,
                      PathParts *parts, Progress *progress)
{
    MemberRun path[CHAIN_MOST_MEMBERS] = {0};
    Time reached = sample->range.from;
    if (!paths_retrace(trace, chain, sample, path, progress))
        return false;
    for (size_t i = 0; i < chain->count; i++) {
        if (path[i].range.from > reached)
            VECTOR_PUSH(parts, (PathPart){.member = chain->members[i],
                                          .is_gap = true,
                                          .range = {reached, path[i].range.from}});
        VECTOR_PUSH(parts, explain_run(trace, chain->members[i], &path[i], progress));
        reached = path[i].range.to;
    }
    return !progress_cancelled(progress);
}

void path_parts_free(PathParts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        VECTOR_FREE(&parts->items[i].causes);
    VECTOR_FREE(parts);
}
