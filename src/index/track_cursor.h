/* Reads a track, as it was when the cursor was opened. */
#ifndef BTFTOP_INDEX_TRACK_CURSOR_H
#define BTFTOP_INDEX_TRACK_CURSOR_H

#include "index/track.h"

/* Stands between two changes. */
typedef struct {
    Change last;    /* before the cursor; zeros at the track's start */
    Change next;    /* after the cursor, if track_has_next() */
    TrackSums sums; /* of all changes before the cursor */
    uint64_t index; /* of `next` */

    const Track *track;
    const uint8_t *bytes;
    uint64_t count, block_end;
    size_t block, block_count;
    size_t jump; /* blocks passed by the latest advance */
} TrackCursor;

/* At the start. */
void track_open(TrackCursor *cursor, const Track *track);
/* Moves forward to just before the first change at or after `time`. */
void track_advance(TrackCursor *cursor, Time time);
/* Opens, and advances to `time`. */
void track_open_at(TrackCursor *cursor, const Track *track, Time time);
/* The same, but what was carried over counts as earlier than any time. */
void track_open_range(TrackCursor *cursor, const Track *track, Time from);
/* Opens just past the changes at `time`, so that `sums` has the states that hold then. */
void track_open_after(TrackCursor *cursor, const Track *track, Time time);
/* Opens before the change with this number, from 0, among those marked as preempted. */
bool track_open_preemption(TrackCursor *cursor, const Track *track, uint64_t number);

void track_enter_next_block(TrackCursor *cursor);

static inline bool track_has_next(const TrackCursor *cursor)
{
    return cursor->index < cursor->count;
}

/* Replaces a change by the one that follows it. */
static ALWAYS_INLINE void track_decode(const uint8_t **bytes, Change *change)
{
    const uint8_t head = *(*bytes)++;
    change->from = head & 7;
    change->to = head >> 3 & 7;
    change->marks = (head & TRACK_PREEMPTED_BIT) != 0;
    change->time = change->time + varint_get(bytes);
    if (head & TRACK_DETAIL_BIT) {
        const uint64_t detail = varint_get(bytes);
        change->peer ^= detail >> TRACK_DETAIL_FLAG_BITS;
        change->marks |= detail & (MARK_BEGUN | MARK_MIGRATED);
        if (detail & 1)
            change->instance = varint_apply_step(change->instance, varint_get(bytes));
    }
    if (head & TRACK_PREEMPTED_BIT)
        change->ordinal += varint_get(bytes);
}

/* Steps over `next`, which becomes `last`. False at the end. */
static ALWAYS_INLINE bool track_step(TrackCursor *cursor)
{
    if (!track_has_next(cursor))
        return false;
    cursor->last = cursor->next;
    track_sum(&cursor->sums, &cursor->last);
    if (++cursor->index < cursor->block_end)
        track_decode(&cursor->bytes, &cursor->next);
    else if (track_has_next(cursor))
        track_enter_next_block(cursor);
    return true;
}

/* Goes backward from a cursor. */
typedef struct {
    const Track *track;
    size_t block, remaining;
    Change changes[TRACK_BLOCK_CHANGES];
} TrackReverse;

void track_reverse(TrackReverse *reverse, const TrackCursor *from);
/* NULL at the track's start. Valid until the next call. */
const Change *track_step_back(TrackReverse *reverse);

#endif
