#include "query/jobs/blame_parts.h"

void blame_parts_add(BlameParts *parts, BlamePart part)
{
    if (part.time == 0)
        return;
    const MapKey key = {part.cause, map_pack(part.entity ? part.entity->id : ENTITY_NONE, part.by)};
    const uint64_t number = map_get(&parts->numbers, key);
    part.longest = part.longest != 0 ? part.longest : part.time;
    part.time = times_multiply(part.time, parts->more_jobs + 1);
    if (number == 0) {
        VECTOR_PUSH(parts->blame, part);
        map_put(&parts->numbers, key, parts->blame->count);
        return;
    }
    BlamePart *known = &parts->blame->items[number - 1];
    known->time = times_add(known->time, part.time);
    /* Of equal stretches, the first in the job's latest state. */
    if (part.longest > known->longest ||
        (part.longest == known->longest && known->at < parts->state_began)) {
        known->longest = part.longest;
        known->at = part.at;
    }
}

void blame_parts_add_occupants(BlameParts *parts, const Entity *core, TimeRange range)
{
    if (core == NULL) {
        blame_parts_add(
            parts,
            (BlamePart){.cause = CAUSE_UNKNOWN, .time = times_length(range), .at = range.from});
        return;
    }
    const Time known = CLAMP(core->known_from, range.from, range.to);
    blame_parts_add(parts, (BlamePart){.cause = CAUSE_UNKNOWN,
                                       .entity = core,
                                       .time = times_between(range.from, known),
                                       .at = range.from});
    range.from = known;
    TrackCursor *cursor = &parts->on_core;
    const Track *track = entity_track(core, TRACK_STATES);
    if (track == NULL || cursor->track != track ||
        (cursor->index > 0 && cursor->last.time > range.from))
        track_open(cursor, track);
    track_advance(cursor, range.from);
    for (Time since = range.from; since < range.to && progress_step(parts->progress, 1);) {
        const Time until = track_has_next(cursor) ? MIN(cursor->next.time, range.to) : range.to;
        const bool empty = cursor->last.to == STATE_NONE || cursor->last.to == STATE_IDLE;
        blame_parts_add(
            parts,
            (BlamePart){.cause = empty ? CAUSE_EMPTY_CORE : CAUSE_PROCESS,
                        .entity = empty ? core : trace_entity(parts->trace, cursor->last.peer),
                        .time = times_between(since, until),
                        .at = since});
        since = until;
        if (since < range.to)
            track_step(cursor);
    }
}

static Holders *holders_of(BlameParts *parts, const Entity *semaphore)
{
    const MapKey key = {CAUSE_COUNT, semaphore->id};
    if (map_get(&parts->numbers, key) == 0) {
        VECTOR_PUSH(&parts->semaphores, (Holders){.users = entity_track(semaphore, TRACK_USERS)});
        map_put(&parts->numbers, key, parts->semaphores.count);
    }
    const uint64_t number = map_get(&parts->numbers, key);
    return &parts->semaphores.items[number != 0 ? number - 1 : parts->semaphores.count - 1];
}

void blame_parts_add_holders(BlameParts *parts, Cause cause, const Entity *semaphore,
                             TimeRange range)
{
    Holders *holders = holders_of(parts, semaphore);
    const TrackCursor *cursor = &holders->cursor;
    for (Time since = range.from; since < range.to;) {
        holders_seek(holders, since, parts->progress);
        if (!progress_step(parts->progress, 1))
            return;
        const Time until = track_has_next(cursor) ? MIN(cursor->next.time, range.to) : range.to;
        const Change *holder = holders_latest(holders, parts->user, parts->instance);
        blame_parts_add(parts, (BlamePart){.cause = cause,
                                           .entity = semaphore,
                                           .by = holder != NULL ? holder->peer : NAME_NONE,
                                           .time = times_between(since, until),
                                           .at = since});
        since = until;
    }
}

static int compare_parts(const void *a, const void *b)
{
    const BlamePart *left = a;
    const BlamePart *right = b;
    return left->time != right->time ? COMPARE(right->time, left->time)
                                     : COMPARE(left->at, right->at);
}

bool blame_parts_finish(BlameParts *parts)
{
    for (size_t i = 0; i < parts->semaphores.count; i++)
        holders_free(&parts->semaphores.items[i]);
    VECTOR_FREE(&parts->semaphores);
    map_free(&parts->numbers);
    VECTOR_SORT(parts->blame, compare_parts);
    return !progress_cancelled(parts->progress);
}
