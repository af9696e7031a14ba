#include "query/jobs/blame.h"

#include "base/invariant.h"
#include "query/events/steps.h"
#include "query/jobs/holders.h"

/* How many of a process's own events may lie between its request and the state that it causes. */
enum { REQUEST_DISTANCE = 32 };

const char *const CAUSE_KEYS[CAUSE_COUNT] = {"itself",  "process", "empty_core",
                                             "polling", "waiting", "unknown"};

typedef struct {
    const Trace *trace;
    const Job *job;
    Blame *blame;
    Map numbers; /* of the parts and of the semaphores */
    VECTOR(Holders) semaphores;
    Time state_began; /* of the job's state in hand */
    Progress *progress;
} Blaming;

static void add_part(Blaming *blaming, BlamePart part)
{
    if (part.time == 0)
        return;
    const MapKey key = {part.cause, map_pack(part.entity ? part.entity->id : ENTITY_NONE, part.by)};
    const uint64_t number = map_get(&blaming->numbers, key);
    if (number == 0) {
        part.longest = part.time;
        VECTOR_PUSH(blaming->blame, part);
        map_put(&blaming->numbers, key, blaming->blame->count);
        return;
    }
    BlamePart *known = &blaming->blame->items[number - 1];
    known->time = times_add(known->time, part.time);
    /* Of equal stretches, the first in the job's latest state. */
    if (part.time > known->longest ||
        (part.time == known->longest && known->at < blaming->state_began)) {
        known->longest = part.time;
        known->at = part.at;
    }
}

static void blame_occupants(Blaming *blaming, const Entity *core, TimeRange range)
{
    if (core == NULL) {
        add_part(
            blaming,
            (BlamePart){.cause = CAUSE_UNKNOWN, .time = times_length(range), .at = range.from});
        return;
    }
    const Time known = CLAMP(core->known_from, range.from, range.to);
    add_part(blaming, (BlamePart){.cause = CAUSE_UNKNOWN,
                                  .entity = core,
                                  .time = times_between(range.from, known),
                                  .at = range.from});
    range.from = known;
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(core, TRACK_STATES), range.from);
    for (Time since = range.from; since < range.to && progress_step(blaming->progress, 1);) {
        const Time until = track_has_next(&cursor) ? MIN(cursor.next.time, range.to) : range.to;
        const bool empty = cursor.last.to == STATE_NONE || cursor.last.to == STATE_IDLE;
        add_part(
            blaming,
            (BlamePart){.cause = empty ? CAUSE_EMPTY_CORE : CAUSE_PROCESS,
                        .entity = empty ? core : trace_entity(blaming->trace, cursor.last.peer),
                        .time = times_between(since, until),
                        .at = since});
        since = until;
        track_step(&cursor);
    }
}

static bool is_request(const Trace *trace, const Entity *process, const Event *event)
{
    const Entity *target = trace_event_target(trace, event);
    if (target == NULL || event->source != process->name)
        return false;
    if (target->kind == KIND_OS_EVENT)
        return event->verb == VERB_WAIT_EVENT;
    return target->kind == KIND_SEMAPHORE &&
           (event->verb == VERB_WAITING || event->verb == VERB_REQUEST_SEMAPHORE ||
            event->verb == VERB_EXCLUSIVE_SEMAPHORE);
}

const Entity *blame_awaited(const Trace *trace, const Entity *process, TimeRange range,
                            Progress *progress)
{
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
    return NULL;
}

static Holders *holders_of(Blaming *blaming, const Entity *semaphore)
{
    const MapKey key = {CAUSE_COUNT, semaphore->id};
    if (map_get(&blaming->numbers, key) == 0) {
        VECTOR_PUSH(&blaming->semaphores, (Holders){.users = entity_track(semaphore, TRACK_USERS)});
        map_put(&blaming->numbers, key, blaming->semaphores.count);
    }
    const uint64_t number = map_get(&blaming->numbers, key);
    return &blaming->semaphores.items[number != 0 ? number - 1 : blaming->semaphores.count - 1];
}

/* Splits the range where the holder changes. Of several holders, the latest is named. */
static void blame_holders(Blaming *blaming, Cause cause, const Entity *semaphore, TimeRange range)
{
    Holders *holders = holders_of(blaming, semaphore);
    const TrackCursor *cursor = &holders->cursor;
    for (Time since = range.from; since < range.to;) {
        holders_seek(holders, since, blaming->progress);
        if (!progress_step(blaming->progress, 1))
            return;
        const Time until = track_has_next(cursor) ? MIN(cursor->next.time, range.to) : range.to;
        const Change *holder = holders_latest(holders, blaming->job->entity->name,
                                              entity_written_instance(blaming->job->instance));
        add_part(blaming, (BlamePart){.cause = cause,
                                      .entity = semaphore,
                                      .by = holder != NULL ? holder->peer : NAME_NONE,
                                      .time = times_between(since, until),
                                      .at = since});
        since = until;
    }
}

static void find_setter(const Blaming *blaming, TimeRange range, BlamePart *part)
{
    const Trace *trace = blaming->trace;
    RowEvents events;
    steps_open_row(&events, trace, part->entity, blaming->progress);
    uint64_t ordinal = event_store_count_before(&trace->events, range.from);
    for (; steps_next_event(&events, ordinal, &ordinal); ordinal++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time > range.to)
            return;
        if (event->verb == VERB_SET_EVENT &&
            (event->note == NOTE_NONE || event->related == blaming->job->entity->id)) {
            part->by = trace_canonical_name(trace, event->source);
            part->at = event->time;
            return;
        }
    }
}

static void blame_resource(Blaming *blaming, Cause cause, TimeRange range)
{
    BlamePart part = {.cause = cause,
                      .entity = blame_awaited(blaming->trace, blaming->job->entity,
                                              (TimeRange){blaming->job->range.from, range.from},
                                              blaming->progress),
                      .time = times_length(range),
                      .at = range.from};
    if (part.entity != NULL && part.entity->kind == KIND_SEMAPHORE) {
        blame_holders(blaming, cause, part.entity, range);
        return;
    }
    if (part.entity != NULL)
        find_setter(blaming, range, &part);
    add_part(blaming, part);
}

static int compare_parts(const void *a, const void *b)
{
    const BlamePart *left = a;
    const BlamePart *right = b;
    return left->time != right->time ? COMPARE(right->time, left->time)
                                     : COMPARE(left->at, right->at);
}

bool blame_job(const Trace *trace, const Job *job, Blame *blame, Progress *progress)
{
    Blaming blaming = {.trace = trace, .job = job, .blame = blame, .progress = progress};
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
        blaming.state_began = range.from;
        if (range.from == range.to)
            continue;
        if (state == STATE_RUNNING)
            add_part(&blaming, (BlamePart){.cause = CAUSE_ITSELF,
                                           .entity = job->entity,
                                           .time = times_length(range),
                                           .at = range.from});
        else if (state == STATE_POLLING || state == STATE_WAITING)
            blame_resource(&blaming, state == STATE_POLLING ? CAUSE_POLLING : CAUSE_WAITING, range);
        else
            blame_occupants(&blaming, trace_entity(trace, changes[next_on_core].peer), range);
    }
    for (size_t i = 0; i < blaming.semaphores.count; i++)
        holders_free(&blaming.semaphores.items[i]);
    VECTOR_FREE(&blaming.semaphores);
    map_free(&blaming.numbers);
    VECTOR_SORT(blame, compare_parts);
    return !progress_cancelled(progress);
}
