#include "index/track.h"

enum {
    FIRST_PAGE_BYTES = 64,
    USUAL_PAGE_BYTES = 2 << 10,
    FULL_PAGE_BYTES = 128 << 10,
    LEAST_PAGES = 32,
    LEAST_BLOCK_BYTES = 16,
};

/* The preemptions so far, a bit for each state that has occurred, then its total and count.
 * The bit after those is for the excess. */
static size_t write_header(const TrackSums *sums, Time time, uint8_t *header)
{
    unsigned present = 0;
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        present |= (sums->offset[state] != 0 || sums->live[state] != 0) << (state - 1);
    const bool has_excess = sums->excess_offset != 0;
    uint8_t *out =
        varint_put(varint_put(header, sums->preemptions), present | has_excess * TRACK_EXCESS_BIT);
    if (has_excess)
        out = varint_put(out, sums->excess_offset);
    for (; present != 0; present &= present - 1) {
        const State state = __builtin_ctz(present) + 1;
        out = varint_put(varint_put(out, track_total(sums, state, time)), sums->live[state]);
    }
    return out - header;
}

/* Large pages keep a long track together on a disk. What the last leaves unused stays small. */
static size_t largest_page(const Track *track)
{
    return CLAMP(paged_count(&track->blocks) / LEAST_PAGES * TRACK_BLOCK_BYTES, USUAL_PAGE_BYTES,
                 FULL_PAGE_BYTES);
}

void track_start_block(Track *track, Arena *arena, Time time)
{
    uint8_t header[TRACK_HEADER_BYTES];
    const ptrdiff_t length = write_header(&track->sums, time, header);
    if (track->write == NULL || track->page_limit - track->write <= length + LEAST_BLOCK_BYTES) {
        track->page_bytes = CLAMP(track->page_bytes * 2, FIRST_PAGE_BYTES, largest_page(track));
        if (track->write == NULL)
            track->spill = arena->spill;
        track->write = arena_alloc(arena, length + track->page_bytes);
        track->page_limit = track->write + length + track->page_bytes - TRACK_CHANGE_BYTES;
    }
    const TrackBlock block = {time, track_count(track), memcpy(track->write, header, length)};
    paged_push(&track->blocks, arena, &block, sizeof block);
    track->write += length;
    track->block_limit = track->write + MIN(track->page_limit - track->write, TRACK_BLOCK_BYTES);
    track->last_time = time;
    track->last_instance = 0;
    track->last_ordinal = 0;
    track->last_peer = 0;
}
