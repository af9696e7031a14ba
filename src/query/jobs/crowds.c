#include "query/jobs/crowds.h"

#include "base/search.h"
#include "index/track_cursor.h"

void crowds_init(Crowds *crowds, TimeRange range)
{
    *crowds = (Crowds){.range = range, .lock = PTHREAD_MUTEX_INITIALIZER};
}

static void free_crowd(Crowd *crowd)
{
    if (crowd == NULL)
        return;
    for (size_t i = 0; i < crowd->members.count; i++)
        VECTOR_FREE(&crowd->members.items[i].stays);
    VECTOR_FREE(&crowd->members);
    map_free(&crowd->numbers);
    memory_free(crowd);
}

void crowds_free(Crowds *crowds)
{
    for (size_t i = 0; i < crowds->list.count; i++)
        free_crowd(crowds->list.items[i]);
    VECTOR_FREE(&crowds->list);
    map_free(&crowds->numbers);
    pthread_mutex_destroy(&crowds->lock);
}

/* Counting comes first, so that an ordinary core costs no memory. */
static bool is_crowded(const Track *track, TimeRange range, Progress *progress)
{
    Map seen = {0};
    TrackCursor cursor;
    track_open_at(&cursor, track, range.from);
    while (seen.count < CROWDS_LEAST_OCCUPANTS && track_step(&cursor) &&
           cursor.last.time <= range.to && progress_step(progress, 1))
        map_put(&seen, (MapKey){crowds_occupant(&cursor.last), 0}, 1);
    const bool has_many = seen.count >= CROWDS_LEAST_OCCUPANTS;
    map_free(&seen);
    return has_many;
}

static bool add_stay(Crowd *crowd, EntityId process, TimeRange stay)
{
    uint64_t number = map_get(&crowd->numbers, (MapKey){process, 0});
    if (number == 0) {
        VECTOR_PUSH(&crowd->members, (CrowdMember){.process = process});
        map_put(&crowd->numbers, (MapKey){process, 0}, number = crowd->members.count);
    }
    CrowdMember *member = &crowd->members.items[number - 1];
    if (memory_exhausted() || !VECTOR_TRY_ROOM(&member->stays))
        return false;
    VECTOR_PUSH(&member->stays, (Stay){stay.from, member->total});
    member->total = times_add(member->total, times_length(stay));
    return true;
}

static int compare_members(const void *a, const void *b)
{
    const CrowdMember *left = a;
    const CrowdMember *right = b;
    return left->total != right->total
               ? COMPARE(right->total, left->total)
               : COMPARE(left->stays.items[0].from, right->stays.items[0].from);
}

static Crowd *make_crowd(const Entity *core, TimeRange range, Progress *progress)
{
    const Track *track = entity_track(core, TRACK_STATES);
    if (!is_crowded(track, range, progress))
        return NULL;
    Crowd *crowd = memory_alloc(sizeof *crowd);
    TrackCursor cursor;
    crowd->core = core;
    track_open_at(&cursor, track, range.from);
    for (Time since = range.from; since < range.to; track_step(&cursor)) {
        const Time until = track_has_next(&cursor) ? MIN(cursor.next.time, range.to) : range.to;
        if (!progress_step(progress, 1) ||
            (until > since &&
             !add_stay(crowd, crowds_occupant(&cursor.last), (TimeRange){since, until}))) {
            free_crowd(crowd);
            return NULL;
        }
        since = until;
    }
    VECTOR_SORT(&crowd->members, compare_members);
    for (size_t i = 0; i < crowd->members.count; i++)
        map_put(&crowd->numbers, (MapKey){crowd->members.items[i].process, 0}, i + 1);
    return crowd;
}

const Crowd *crowds_find(Crowds *crowds, const Entity *core, Progress *progress)
{

    pthread_mutex_lock(&crowds->lock);
    uint64_t number = map_get(&crowds->numbers, (MapKey){core->id, 0});
    if (number == 0) {
        VECTOR_PUSH(&crowds->list, make_crowd(core, crowds->range, progress));
        map_put(&crowds->numbers, (MapKey){core->id, 0}, number = crowds->list.count);
    }
    const Crowd *crowd = crowds->list.items[number - 1];
    pthread_mutex_unlock(&crowds->lock);
    return crowd;
}

static TimeRange stay_at(const CrowdMember *member, size_t index)
{
    const Stay *stay = &member->stays.items[index];
    const Time after = index + 1 < member->stays.count ? stay[1].before : member->total;
    return (TimeRange){stay->from, times_add(stay->from, after - stay->before)};
}

Time crowds_time_of(const Crowd *crowd, EntityId process, TimeRange range, TimeRange *first)
{
    const uint64_t number = map_get(&crowd->numbers, (MapKey){process, 0});
    if (number == 0)
        return 0;
    const CrowdMember *member = &crowd->members.items[number - 1];
    size_t low = 0;
    SEARCH_FIRST(low, member->stays.count, index, stay_at(member, index).to <= range.from);
    size_t end = low;
    SEARCH_FIRST(end, member->stays.count, index, member->stays.items[index].from < range.to);
    if (end == low)
        return 0;
    const TimeRange earliest = stay_at(member, low);
    const TimeRange latest = stay_at(member, end - 1);
    *first = (TimeRange){MAX(earliest.from, range.from), MIN(earliest.to, range.to)};
    return member->stays.items[end - 1].before - member->stays.items[low].before +
           times_between(latest.from, MIN(latest.to, range.to)) -
           times_between(earliest.from, first->from);
}
