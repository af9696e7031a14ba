#include "index/track_cursor.h"

#include "base/search.h"

enum { CACHE_LINE_BYTES = 64 };

static const TrackBlock *block_at(const Track *track, size_t index)
{
    return paged_at(&track->blocks, index, sizeof(TrackBlock));
}

static const uint8_t *bytes_of(const Track *track, const TrackBlock *block)
{
    return paged_follow(&track->blocks, block->bytes,
                        TRACK_HEADER_BYTES + TRACK_BLOCK_BYTES + TRACK_CHANGE_BYTES);
}

/* Returns where the changes begin. */
static const uint8_t *read_header(const Track *track, const TrackBlock *block, TrackSums *sums)
{
    const uint8_t *bytes = bytes_of(track, block);
    const uint64_t time = block->time;
    *sums = (TrackSums){.preemptions = varint_get(&bytes)};
    unsigned present = varint_get(&bytes);
    if (present & TRACK_EXCESS_BIT)
        sums->excess_offset = varint_get(&bytes);
    for (present &= ~TRACK_EXCESS_BIT; present != 0; present &= present - 1) {
        const State state = __builtin_ctz(present) + 1;
        const uint64_t total = varint_get(&bytes);
        sums->live[state] = varint_get(&bytes);
        sums->offset[state] = total - sums->live[state] * time;
    }
    return bytes;
}

static void enter_block(TrackCursor *cursor, size_t index)
{
    const TrackBlock *block = block_at(cursor->track, index);
    cursor->block = index;
    cursor->index = block->first;
    cursor->block_end =
        index + 1 < cursor->block_count ? block_at(cursor->track, index + 1)->first : cursor->count;
    cursor->bytes = read_header(cursor->track, block, &cursor->sums);
    cursor->next = (Change){.time = block->time};
    track_decode(&cursor->bytes, &cursor->next);
}

static void jump_to_block(TrackCursor *cursor, size_t index)
{
    /* After a jump none of it is cached, and its lines can as well come at once. */
    const uint8_t *bytes = bytes_of(cursor->track, block_at(cursor->track, index));
    for (size_t offset = 0; offset <= TRACK_BLOCK_BYTES; offset += CACHE_LINE_BYTES)
        __builtin_prefetch(bytes + offset);
    if (cursor->track->spill != NULL)
        spill_count_jump(cursor->track->spill);
    enter_block(cursor, index);
}

void track_enter_next_block(TrackCursor *cursor)
{
    enter_block(cursor, cursor->block + 1);
}

void track_open(TrackCursor *cursor, const Track *track)
{
    *cursor = (TrackCursor){.track = track, .count = track_count(track)};
    if (cursor->count == 0)
        return;
    /* The writer may have begun blocks since the count was read. */
    cursor->block_count = paged_count(&track->blocks);
    while (block_at(track, cursor->block_count - 1)->first >= cursor->count)
        cursor->block_count--;
    jump_to_block(cursor, 0);
}

/* Gallops from a guess: a frame's cells are equally long, so it jumps about as far as last time. */
static size_t last_block_before(const TrackCursor *cursor, Time time)
{
    size_t low = cursor->block + 1;
    size_t high = cursor->block_count;
    /* Totals over a whole track are common, and in a mapped one each step touches another page. */
    if (cursor->index == 0 && block_at(cursor->track, high - 1)->time < time)
        return high - 1;
    size_t guess = MIN(low + cursor->jump, high - 1);
    for (size_t stride = 1; guess >= low && guess < high; stride *= 2) {
        if (block_at(cursor->track, guess)->time < time) {
            low = guess + 1;
            guess += stride;
        } else {
            high = guess;
            guess -= MIN(stride, guess);
        }
    }
    return paged_lower_bound(&cursor->track->blocks, low, high, time, sizeof(TrackBlock)) - 1;
}

/* As track_step(), but in locals: copying a change just written field by field stalls the CPU. */
static void advance_within_block(TrackCursor *cursor, Time time)
{
    Change last = cursor->last;
    Change next = cursor->next;
    const uint8_t *bytes = cursor->bytes;
    uint64_t index = cursor->index;
    for (; next.time < time && index + 1 < cursor->block_end; index++) {
        last = next;
        track_sum(&cursor->sums, &last);
        track_decode(&bytes, &next);
    }
    cursor->last = last;
    cursor->next = next;
    cursor->bytes = bytes;
    cursor->index = index;
}

void track_advance(TrackCursor *cursor, Time time)
{
    if (!track_has_next(cursor) || cursor->next.time >= time)
        return;
    const size_t block = last_block_before(cursor, time);
    cursor->jump = cursor->index > 0 ? block - cursor->block : 0;
    if (block != cursor->block)
        jump_to_block(cursor, block);
    advance_within_block(cursor, time);
    while (track_has_next(cursor) && cursor->next.time < time)
        track_step(cursor);
}

void track_open_at(TrackCursor *cursor, const Track *track, Time time)
{
    track_open(cursor, track);
    track_advance(cursor, time);
}

void track_open_after(TrackCursor *cursor, const Track *track, Time time)
{
    track_open_at(cursor, track, times_add(time, 1));
    while (track_has_next(cursor) && cursor->next.time <= time)
        track_step(cursor);
}

static uint64_t preemptions_before(const Track *track, size_t block)
{
    const uint8_t *header = bytes_of(track, block_at(track, block));
    return varint_get(&header);
}

bool track_open_preemption(TrackCursor *cursor, const Track *track, uint64_t number)
{
    track_open(cursor, track);
    size_t after = 1;
    SEARCH_FIRST(after, cursor->block_count, i, preemptions_before(track, i) <= number);
    if (after > 1)
        jump_to_block(cursor, after - 1);
    for (; track_has_next(cursor); track_step(cursor))
        if (cursor->sums.preemptions == number && (cursor->next.marks & MARK_PREEMPTED))
            return true;
    return false;
}

static void load_block(TrackReverse *reverse, size_t index, uint64_t end)
{
    const TrackBlock *block = block_at(reverse->track, index);
    TrackSums sums;
    const uint8_t *bytes = read_header(reverse->track, block, &sums);
    Change change = {.time = block->time};
    reverse->block = index;
    reverse->remaining = end - block->first;
    assert(reverse->remaining <= TRACK_BLOCK_CHANGES);
    for (size_t i = 0; i < reverse->remaining; i++) {
        track_decode(&bytes, &change);
        reverse->changes[i] = change;
    }
}

void track_reverse(TrackReverse *reverse, const TrackCursor *from)
{
    reverse->track = from->track;
    reverse->block = reverse->remaining = 0;
    if (from->index > 0)
        load_block(reverse, from->block, from->index);
}

const Change *track_step_back(TrackReverse *reverse)
{
    if (reverse->remaining == 0 && reverse->block > 0)
        load_block(reverse, reverse->block - 1, block_at(reverse->track, reverse->block)->first);
    return reverse->remaining > 0 ? &reverse->changes[--reverse->remaining] : NULL;
}

void track_open_range(TrackCursor *cursor, const Track *track, Time from)
{
    track_open_at(cursor, track, from);
    while (track != NULL && cursor->index < track->carried && track_step(cursor))
        continue;
}
