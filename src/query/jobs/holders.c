#include "query/jobs/holders.h"

static void apply(Holders *holders, const Change *change)
{
    const MapKey key = track_key(holders->users, change);
    if (change->to != STATE_HOLDING) {
        map_remove(&holders->numbers, key);
        return;
    }
    VECTOR_PUSH(&holders->taken, (Holder){key, *change});
    map_put(&holders->numbers, key, holders->taken.count);
}

static bool still_holds(const Holders *holders, size_t index)
{
    return map_get(&holders->numbers, holders->taken.items[index].key) == index + 1;
}

static void drop_released(Holders *holders)
{
    size_t kept = 0;
    for (size_t i = 0; i < holders->taken.count; i++) {
        if (!still_holds(holders, i))
            continue;
        holders->taken.items[kept++] = holders->taken.items[i];
        map_put(&holders->numbers, holders->taken.items[i].key, kept);
    }
    holders->taken.count = kept;
}

static void start_afresh(Holders *holders, const TrackCursor *at, Progress *progress)
{
    AliveList alive = {0};
    intervals_alive(at, SIZE_MAX, &alive, progress);
    holders->taken.count = 0;
    map_free(&holders->numbers);
    for (size_t i = alive.count; i-- > 0;)
        apply(holders, &alive.items[i].change);
    holders->walked_back = alive.count > 0 ? at->index - alive.items[alive.count - 1].index : 0;
    holders->cursor = *at;
    holders->is_open = true;
    VECTOR_FREE(&alive);
}

void holders_seek(Holders *holders, Time time, Progress *progress)
{
    TrackCursor *cursor = &holders->cursor;
    const bool goes_forward = holders->is_open && (cursor->index == 0 || cursor->last.time <= time);
    uint64_t allowed = goes_forward ? holders->walked_back + TRACK_BLOCK_CHANGES : 0;
    for (; allowed > 0 && track_has_next(cursor) && cursor->next.time <= time; allowed--) {
        track_step(cursor);
        apply(holders, &cursor->last);
        if (holders->taken.count > 2 * holders->numbers.count + 1)
            drop_released(holders);
        if (!progress_step(progress, 1))
            return;
    }
    if (allowed == 0) {
        TrackCursor target;
        track_open_after(&target, holders->users, time);
        start_afresh(holders, &target, progress);
    }
}

const Change *holders_latest(Holders *holders, NameId user, int64_t instance)
{
    for (size_t i = holders->taken.count; i-- > 0;) {
        const Change *change = &holders->taken.items[i].change;
        if (!still_holds(holders, i))
            holders->taken.count -= i + 1 == holders->taken.count;
        else if (change->peer != user || change->instance != instance)
            return change;
    }
    return NULL;
}

void holders_free(Holders *holders)
{
    VECTOR_FREE(&holders->taken);
    map_free(&holders->numbers);
}
