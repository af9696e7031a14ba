#include "query/jobs/blame.h"

#include "base/invariant.h"
#include "index/life.h"
#include "query/events/steps.h"
#include "query/jobs/blame_parts.h"

/* How many of a process's own events may lie between its request and the state that it causes. */
enum { REQUEST_DISTANCE = 32 };

const char *const CAUSE_KEYS[CAUSE_COUNT] = {"itself",  "process", "empty_core",
                                             "polling", "waiting", "unknown"};

static bool is_request(const Trace *trace, const Entity *process, const Event *event)
{
    const Entity *target = trace_event_target(trace, event);
    return target != NULL && event->source == process->name &&
           entity_is_requested_by(target, event->verb);
}

/* A request from before a window or a cut has no event. A window remembers it; in a cut, the
 * resource has its waiter. */
static const Entity *awaited_since_before(const Trace *trace, const Entity *process,
                                          Progress *progress)
{
    const Track *states = entity_track(process, TRACK_STATES);
    if (states != NULL && life_past(states, 0) != NULL) {
        EntityId awaited = ENTITY_NONE;
        for (uint64_t i = 0;
             i < states->carried && awaited == ENTITY_NONE && progress_step(progress, 1); i++)
            awaited = life_past(states, i)->awaited;
        return trace_entity(trace, awaited);
    }
    for (EntityId id = trace_entity_count(trace); id > 0 && progress_step(progress, 1); id--) {
        const Track *users = entity_track(trace_entity(trace, id), TRACK_USERS);
        TrackCursor cursor;
        bool waits = false;
        if (users == NULL)
            continue;
        track_open(&cursor, users);
        while (track_step(&cursor) && cursor.index <= users->carried && progress_step(progress, 1))
            if (cursor.last.peer == process->name)
                waits = cursor.last.to == STATE_WAITING;
        if (waits)
            return trace_entity(trace, id);
    }
    return NULL;
}

/* An inferred wait has no request, but names its lock. */
static const Entity *lock_of_wait(const Trace *trace, const Entity *task, TimeRange range)
{
    TrackCursor cursor;
    TrackReverse reverse;
    track_open_after(&cursor, entity_track(task, TRACK_STATES), MAX(range.to, trace->from));
    track_reverse(&reverse, &cursor);
    for (int i = 0; i < 2 * REQUEST_DISTANCE; i++) {
        const Change *change = track_step_back(&reverse);
        if (change == NULL || change->time < range.from)
            break;
        if (change->to == STATE_WAITING)
            return trace_entity(trace, change->peer);
    }
    return NULL;
}

const Entity *blame_awaited(const Trace *trace, const Entity *process, TimeRange range,
                            Progress *progress)
{
    if (process->has_inferred_jobs)
        return lock_of_wait(trace, process, range);
    RowEvents events;
    steps_open_row(&events, trace, process, progress);
    uint64_t ordinal = event_store_count_through(&trace->events, range.to);
    for (int i = 0; i < REQUEST_DISTANCE && steps_previous_event(&events, ordinal, &ordinal); i++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time < range.from)
            break;
        if (is_request(trace, process, event))
            return trace_event_target(trace, event);
    }
    return trace->has_carried_states && range.from <= trace->from
               ? awaited_since_before(trace, process, progress)
               : NULL;
}

static void find_setter(const BlameParts *parts, const Job *job, TimeRange range, BlamePart *part)
{
    const Trace *trace = parts->trace;
    RowEvents events;
    steps_open_row(&events, trace, part->entity, parts->progress);
    uint64_t ordinal = event_store_count_before(&trace->events, range.from);
    for (; steps_next_event(&events, ordinal, &ordinal); ordinal++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time > range.to)
            return;
        if (event->verb == VERB_SET_EVENT &&
            (event->note == NOTE_NONE || event->related == job->entity->id)) {
            part->by = trace_canonical_name(trace, event->source);
            part->at = event->time;
            return;
        }
    }
}

static void blame_resource(BlameParts *parts, const Job *job, Cause cause, TimeRange range)
{
    BlamePart part = {.cause = cause,
                      .entity =
                          blame_awaited(parts->trace, job->entity,
                                        (TimeRange){job->range.from, range.from}, parts->progress),
                      .time = times_length(range),
                      .at = range.from};
    if (part.entity != NULL && part.entity->kind == KIND_SEMAPHORE) {
        blame_parts_add_holders(parts, cause, part.entity, range);
        return;
    }
    if (part.entity != NULL)
        find_setter(parts, job, range, &part);
    blame_parts_add(parts, part);
}

bool blame_job(const Trace *trace, const Job *job, Blame *blame, Progress *progress)
{
    return blame_job_among(NULL, trace, job, blame, progress);
}

bool blame_job_among(Crowds *crowds, const Trace *trace, const Job *job, Blame *blame,
                     Progress *progress)
{
    BlameParts parts = {.crowds = crowds,
                        .trace = trace,
                        .blame = blame,
                        .progress = progress,
                        .user = job->entity->name,
                        .instance = entity_written_instance(job->instance)};
    const Change *changes = job->changes.items;
    const size_t count = job->changes.count;
    size_t next_on_core = 0;
    assert(count > 0);
    blame->count = 0;
    for (size_t i = 0; i < count && progress_step(progress, 1); i++) {
        const TimeRange range = {changes[i].time,
                                 i + 1 < count ? changes[i + 1].time : job->range.to};
        const State state = changes[i].to;
        while (next_on_core + 1 < count &&
               (next_on_core < i || !state_is_on_core(changes[next_on_core].to)))
            next_on_core++;
        parts.state_began = range.from;
        if (range.from == range.to)
            continue;
        if (state == STATE_RUNNING)
            blame_parts_add(&parts, (BlamePart){.cause = CAUSE_ITSELF,
                                                .entity = job->entity,
                                                .time = times_length(range),
                                                .at = range.from});

        else if (state == STATE_POLLING || state == STATE_WAITING)
            blame_resource(&parts, job, state == STATE_POLLING ? CAUSE_POLLING : CAUSE_WAITING,
                           range);
        else
            blame_parts_add_occupants(&parts, trace_entity(trace, changes[next_on_core].peer),
                                      range);
    }
    return blame_parts_finish(&parts);
}

bool blame_core(const Trace *trace, const Entity *core, TimeRange range, Blame *blame,
                Progress *progress)
{
    return blame_core_among(NULL, trace, core, range, blame, progress);
}

bool blame_core_among(Crowds *crowds, const Trace *trace, const Entity *core, TimeRange range,
                      Blame *blame, Progress *progress)
{
    BlameParts parts = {.crowds = crowds, .trace = trace, .blame = blame, .progress = progress};
    blame->count = 0;
    blame_parts_add_occupants(&parts, core, range);
    return blame_parts_finish(&parts);
}

const BlamePart *blame_main_culprit(const Blame *blame)
{
    for (size_t i = 0; i < blame->count; i++) {
        const BlamePart *part = &blame->items[i];
        if (part->cause != CAUSE_ITSELF && part->entity != NULL && part->entity->kind != KIND_CORE)
            return part;
    }
    return NULL;
}

Time blame_total(const Blame *blame)
{
    Time total = 0;
    for (size_t i = 0; i < blame->count; i++)
        total = times_add(total, blame->items[i].time);
    return total;
}

void blame_clear(void *blame)
{
    Blame *parts = blame;
    VECTOR_FREE(parts);
}
