#include "query/chains/path_parts.h"

#include "query/chains/path_steps.h"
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
                            TimeRange range, Progress *progress)
{
    const Entity *caller = chain_member_runs(member) && run->process != NAME_NONE
                               ? trace_named_entity(trace, run->process)
                               : NULL;
    PathPart part = {.member = member,
                     .range = range,
                     .instance = entity_is_process(member) || member->kind == KIND_RUNNABLE
                                     ? run->instance
                                     : INSTANCE_NONE,
                     .process = entity_is_process(member)                     ? member
                                : caller != NULL && entity_is_process(caller) ? caller
                                                                              : NULL};
    Job job = {0};
    if (times_length(range) == 0)
        return part;
    if (part.process != NULL &&
        cut_job(part.process, part.process == member ? &run->instance : NULL, range, &job,
                progress))
        blame_job(trace, &job, &part.causes, progress);
    else
        VECTOR_PUSH(
            &part.causes,
            (BlamePart){.cause = CAUSE_UNKNOWN, .time = times_length(range), .at = range.from});
    job_free(&job);
    return part;
}

/* The time for which the path is in that member's run, out of the rest of its range. */
static TimeRange stay_in(const Chain *chain, const Path *path, size_t member, TimeRange rest)
{
    const RunMoment entry =
        member == 0 ? path_steps_beginning(chain) : path_steps_intake(chain, member);
    const Time from = CLAMP(path->runs[member].at[entry], rest.from, rest.to);
    Time to = path->runs[member].at[RUN_ENDED];
    /* It leaves a job early for a runnable or an access in it, or for a job that it activates. */
    if (member + 1 < path->count && chain->stops[member + 1].step != STEP_OUT_OF)
        to = MIN(to, path->runs[member + 1].at[path_steps_intake(chain, member + 1)]);
    return (TimeRange){from, CLAMP(to, from, rest.to)};
}

static void add_gap(PathParts *parts, const Entity *member, TimeRange range)
{
    if (range.to > range.from)
        VECTOR_PUSH(parts, (PathPart){.member = member, .is_gap = true, .range = range});
}

bool path_parts_split(const Trace *trace, const Chain *chain, const Sample *sample,
                      PathParts *parts, Progress *progress)
{
    Path path;
    TimeRange rest = sample->range;
    if (!paths_retrace(trace, chain, sample, &path, progress))
        return false;
    for (size_t i = 0; i < path.count; i++) {
        const TimeRange stay = stay_in(chain, &path, i, rest);
        add_gap(parts, chain->members[i], (TimeRange){rest.from, stay.from});
        VECTOR_PUSH(parts, explain_run(trace, chain->members[i], &path.runs[i], stay, progress));
        rest.from = stay.to;
    }
    if (path.count < chain->count)
        add_gap(parts, chain->members[path.count], rest);
    return !progress_cancelled(progress);
}

void path_parts_free(PathParts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        VECTOR_FREE(&parts->items[i].causes);
    VECTOR_FREE(parts);
}
