#include "query/blame.h"

#include "query/steps.h"

/* How many of a process's own events may lie between its request and the state that it causes. */
enum { REQUEST_DISTANCE = 32, MOST_HOLDERS = 16 };

const char *const CAUSE_KEYS[CAUSE_COUNT] = {"itself",  "process", "empty_core",
                                             "polling", "waiting", "unknown"};

typedef struct {
    const Trace *trace;
    const Job *job;
    Blame *blame;
    Map numbers;
    Progress *progress;
} Inquiry;

static void add_part(Inquiry *inquiry, BlamePart part)
{
    if (part.time == 0)
        return;
    const MapKey key = {part.cause, map_pack(part.entity ? part.entity->id : ENTITY_NONE, part.by)};
    const uint64_t number = map_get(&inquiry->numbers, key);
    if (number == 0) {
        part.longest = part.time;
        VECTOR_PUSH(inquiry->blame, part);
        map_put(&inquiry->numbers, key, inquiry->blame->count);
        return;
    }
    BlamePart *known = &inquiry->blame->items[number - 1];
    known->time = times_add(known->time, part.time);
    if (part.time > known->longest) {
        known->longest = part.time;
        known->at = part.at;
    }
}

static void blame_occupants(Inquiry *inquiry, const Entity *core, TimeRange range)
{
    if (core == NULL) {
        add_part(
            inquiry,
            (BlamePart){.cause = CAUSE_UNKNOWN, .time = times_length(range), .at = range.from});
        return;
    }
    TrackCursor cursor;
    track_open_at(&cursor, entity_track(core, TRACK_STATES), range.from);
    for (Time since = range.from; since < range.to && progress_step(inquiry->progress, 1);) {
        const Time until = track_has_next(&cursor) ? MIN(cursor.next.time, range.to) : range.to;
        const bool empty = cursor.last.to == STATE_NONE;
        add_part(
            inquiry,
            (BlamePart){.cause = empty ? CAUSE_EMPTY_CORE : CAUSE_PROCESS,
                        .entity = empty ? core : trace_entity(inquiry->trace, cursor.last.peer),
                        .time = times_between(since, until),
                        .at = since});
        since = until;
        track_step(&cursor);
    }
}

static bool is_request(const Inquiry *inquiry, const Event *event)
{
    const Entity *target = trace_event_target(inquiry->trace, event);
    if (target == NULL || event->source != inquiry->job->entity->name)
        return false;
    if (target->kind == KIND_OS_EVENT)
        return event->verb == VERB_WAIT_EVENT;
    return target->kind == KIND_SEMAPHORE &&
           (event->verb == VERB_WAITING || event->verb == VERB_REQUEST_SEMAPHORE ||
            event->verb == VERB_EXCLUSIVE_SEMAPHORE);
}

/* The semaphore or OS event that the job last asked for, up to `time`. */
static const Entity *find_awaited(const Inquiry *inquiry, Time time)
{
    const Trace *trace = inquiry->trace;
    RowEvents events;
    steps_open_row(&events, trace, inquiry->job->entity, inquiry->progress);
    uint64_t ordinal = event_store_count_through(&trace->events, time);
    for (int i = 0; i < REQUEST_DISTANCE && steps_previous_event(&events, ordinal, &ordinal); i++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time < inquiry->job->range.from)
            break;
        if (is_request(inquiry, event))
            return trace_event_target(trace, event);
    }
    return NULL;
}

/* Splits the range where the holder changes. Of several holders, the latest is named. */
static void blame_holders(Inquiry *inquiry, Cause cause, const Entity *semaphore, TimeRange range)
{
    AliveList users = {0};
    TrackCursor cursor;
    for (Time since = range.from; since < range.to && !progress_cancelled(inquiry->progress);) {
        track_open_after(&cursor, entity_track(semaphore, TRACK_USERS), since);
        const Time until = track_has_next(&cursor) ? MIN(cursor.next.time, range.to) : range.to;
        BlamePart part = {
            .cause = cause, .entity = semaphore, .time = times_between(since, until), .at = since};
        intervals_alive(&cursor, MOST_HOLDERS, &users, inquiry->progress);
        for (size_t i = users.count; i-- > 0;) {
            const Change *user = &users.items[i].change;
            const bool own = user->peer == inquiry->job->entity->name &&
                             user->instance == inquiry->job->instance;
            if (user->to == STATE_HOLDING && !own)
                part.by = user->peer;
        }
        add_part(inquiry, part);
        since = until;
    }
    VECTOR_FREE(&users);
}

static void find_setter(const Inquiry *inquiry, TimeRange range, BlamePart *part)
{
    const Trace *trace = inquiry->trace;
    RowEvents events;
    steps_open_row(&events, trace, part->entity, inquiry->progress);
    uint64_t ordinal = event_store_count_before(&trace->events, range.from);
    for (; steps_next_event(&events, ordinal, &ordinal); ordinal++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time > range.to)
            return;
        if (event->verb == VERB_SET_EVENT &&
            (event->note == NOTE_NONE || event->related == inquiry->job->entity->id)) {
            part->by = trace_canonical_name(trace, event->source);
            part->at = event->time;
            return;
        }
    }
}

static void blame_resource(Inquiry *inquiry, Cause cause, TimeRange range)
{
    BlamePart part = {.cause = cause,
                      .entity = find_awaited(inquiry, range.from),
                      .time = times_length(range),
                      .at = range.from};
    if (part.entity != NULL && part.entity->kind == KIND_SEMAPHORE) {
        blame_holders(inquiry, cause, part.entity, range);
        return;
    }
    if (part.entity != NULL)
        find_setter(inquiry, range, &part);
    add_part(inquiry, part);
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
    Inquiry inquiry = {.trace = trace, .job = job, .blame = blame, .progress = progress};
    const Change *changes = job->changes.items;
    EntityId next_core = changes[job->changes.count - 1].peer;
    Time until = job->range.to;
    blame->count = 0;
    /* Backward, so that the core on which it next ran is known. */
    for (size_t i = job->changes.count; i-- > 0 && progress_step(progress, 1);
         until = changes[i].time) {
        const TimeRange range = {changes[i].time, until};
        const State state = changes[i].to;
        if (state_is_on_core(state))
            next_core = changes[i].peer;
        if (range.from == range.to)
            continue;
        if (state == STATE_RUNNING)
            add_part(&inquiry, (BlamePart){.cause = CAUSE_ITSELF,
                                           .entity = job->entity,
                                           .time = times_length(range),
                                           .at = range.from});
        else if (state == STATE_POLLING || state == STATE_WAITING)
            blame_resource(&inquiry, state == STATE_POLLING ? CAUSE_POLLING : CAUSE_WAITING, range);
        else
            blame_occupants(&inquiry, trace_entity(trace, next_core), range);
    }
    map_free(&inquiry.numbers);
    VECTOR_SORT(blame, compare_parts);
    return !progress_cancelled(progress);
}

uint64_t blame_activation(const Trace *trace, const Job *job, Progress *progress)
{
    if (job->activated == TIME_UNKNOWN)
        return ORDINAL_NONE;
    RowEvents events;
    steps_open_row(&events, trace, job->entity, progress);
    uint64_t ordinal = event_store_count_before(&trace->events, job->activated);
    for (; steps_next_event(&events, ordinal, &ordinal); ordinal++) {
        const Event *event = event_store_read(&events.reader, ordinal);
        if (event->time > job->activated)
            break;
        if (event->verb == VERB_ACTIVATE && event->target_instance == job->instance &&
            trace_event_target(trace, event) == job->entity)
            return ordinal;
    }
    return ORDINAL_NONE;
}
