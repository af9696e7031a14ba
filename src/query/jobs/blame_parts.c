#include "query/jobs/blame_parts.h"

enum {
    LEAST_CROWDED_CHANGES = 512,
    /* The suspects in a crowd: those who have its core most, and those who have it at some moments.
     */
    HEAVIEST_SUSPECTS = 16,
    PROBED_MOMENTS = 16,
};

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

/* The cursor stands at the range's start. Returns false if the wait is to be walked after all. */
static bool put_off(BlameParts *parts, const Entity *core, const TrackCursor *start,
                    TimeRange range)
{
    Crowds *crowds = parts->crowds;
    if (crowds == NULL || trace_entity_count(parts->trace) <= CROWDS_LEAST_OCCUPANTS ||
        range.from < crowds->range.from || range.to > crowds->range.to)
        return false;
    TrackCursor end = *start;
    track_advance(&end, range.to);
    const Crowd *crowd = end.index - start->index >= LEAST_CROWDED_CHANGES
                             ? crowds_find(crowds, core, parts->progress)
                             : NULL;
    if (crowd != NULL)
        VECTOR_PUSH(&parts->crowded, (CrowdedWait){crowd, range, parts->more_jobs});
    return crowd != NULL;
}

static BlamePart part_of_occupant(const BlameParts *parts, const Entity *core, EntityId occupant,
                                  Time time, Time at)
{
    return (BlamePart){.cause = occupant == ENTITY_NONE ? CAUSE_EMPTY_CORE : CAUSE_PROCESS,
                       .entity =
                           occupant == ENTITY_NONE ? core : trace_entity(parts->trace, occupant),
                       .time = time,
                       .at = at};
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
    if (put_off(parts, core, cursor, range))
        return;
    for (Time since = range.from; since < range.to && progress_step(parts->progress, 1);) {
        const Time until = track_has_next(cursor) ? MIN(cursor->next.time, range.to) : range.to;
        blame_parts_add(parts, part_of_occupant(parts, core, crowds_occupant(&cursor->last),
                                                times_between(since, until), since));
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

/* Each process once; ENTITY_NONE stands for an empty core. */
typedef struct {
    VECTOR(EntityId) list;
    Map seen;
} Suspects;

static void suspect(Suspects *suspects, EntityId process)
{
    if (map_get(&suspects->seen, (MapKey){process, 0}) != 0)
        return;
    map_put(&suspects->seen, (MapKey){process, 0}, 1);
    VECTOR_PUSH(&suspects->list, process);
}

/* Those who are named already must be measured in these waits too, or their times would be short.
 */
static void find_suspects(const BlameParts *parts, Suspects *suspects)
{
    Time total = 0;
    suspect(suspects, ENTITY_NONE);
    for (size_t i = 0; i < parts->blame->count; i++)
        if (parts->blame->items[i].cause == CAUSE_PROCESS && parts->blame->items[i].entity != NULL)
            suspect(suspects, parts->blame->items[i].entity->id);
    for (size_t i = 0; i < parts->crowded.count; i++)
        total = times_add(total, times_length(parts->crowded.items[i].range));
    const Time step = total / PROBED_MOMENTS + 1;
    Time offset = step / 2;
    for (size_t i = 0; i < parts->crowded.count; i++) {
        const CrowdedWait *wait = &parts->crowded.items[i];
        for (size_t k = 0; k < MIN(wait->crowd->members.count, HEAVIEST_SUSPECTS); k++)
            suspect(suspects, wait->crowd->members.items[k].process);
        for (; offset < times_length(wait->range); offset = times_add(offset, step)) {
            TrackCursor cursor;
            track_open_after(&cursor, entity_track(wait->crowd->core, TRACK_STATES),
                             wait->range.from + offset);
            suspect(suspects, crowds_occupant(&cursor.last));
        }
        offset -= times_length(wait->range);
    }
}

static void split_crowded_waits(BlameParts *parts)
{
    Suspects suspects = {0};
    find_suspects(parts, &suspects);
    for (size_t i = 0;
         i < parts->crowded.count && progress_step(parts->progress, suspects.list.count); i++) {
        const CrowdedWait *wait = &parts->crowded.items[i];
        Time rest = times_length(wait->range);
        parts->more_jobs = wait->more_jobs;
        for (size_t k = 0; k < suspects.list.count; k++) {
            TimeRange first = {0};
            const Time time =
                crowds_time_of(wait->crowd, suspects.list.items[k], wait->range, &first);
            BlamePart part = part_of_occupant(parts, wait->crowd->core, suspects.list.items[k],
                                              time, first.from);
            part.longest = times_length(first);
            blame_parts_add(parts, part);
            rest -= time;
        }
        blame_parts_add(parts,
                        (BlamePart){.cause = CAUSE_PROCESS, .time = rest, .at = wait->range.from});
    }
    VECTOR_FREE(&suspects.list);
    map_free(&suspects.seen);
    VECTOR_FREE(&parts->crowded);
}

static int compare_parts(const void *a, const void *b)
{
    const BlamePart *left = a;
    const BlamePart *right = b;
    if (blame_is_rest_of_crowd(left) != blame_is_rest_of_crowd(right))
        return blame_is_rest_of_crowd(left) ? 1 : -1;
    return left->time != right->time ? COMPARE(right->time, left->time)
                                     : COMPARE(left->at, right->at);
}

bool blame_parts_finish(BlameParts *parts)
{
    if (parts->crowded.count > 0)
        split_crowded_waits(parts);
    for (size_t i = 0; i < parts->semaphores.count; i++)
        holders_free(&parts->semaphores.items[i]);
    VECTOR_FREE(&parts->semaphores);
    map_free(&parts->numbers);
    VECTOR_SORT(parts->blame, compare_parts);
    return !progress_cancelled(parts->progress);
}
