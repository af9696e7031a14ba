#include "index/ordinals.h"

enum { FIRST_BLOCK_BYTES = 24, FULL_BLOCK_BYTES = 256 };

typedef struct {
    int64_t value;
    uint64_t first;
    const uint8_t *steps;
} Block;

/* The values on either side of a place in the list. */
typedef struct {
    uint64_t rank, count, below, above;
} Place;

void ordinals_start_block(Ordinals *list, Arena *arena, uint64_t value)
{
    const size_t size = MIN(FIRST_BLOCK_BYTES * (paged_count(&list->blocks) + 1), FULL_BLOCK_BYTES);
    list->write = arena_alloc(arena, size);
    list->write_limit = list->write + size - VARINT_MAX_BYTES + 1;
    const Block block = {value, ordinals_count(list), list->write};
    paged_push(&list->blocks, arena, &block, sizeof block);
}

static const Block *block_at(const Ordinals *list, size_t index)
{
    return paged_at(&list->blocks, index, sizeof(Block));
}

static Place locate(const Ordinals *list, uint64_t value)
{
    Place place = {.count = ordinals_count(list)};
    size_t blocks = paged_count(&list->blocks);
    while (blocks > 0 && block_at(list, blocks - 1)->first >= place.count)
        blocks--;
    const size_t after =
        paged_lower_bound(&list->blocks, 0, blocks, MIN(value, INT64_MAX), sizeof(Block));
    const uint64_t end = after < blocks ? block_at(list, after)->first : place.count;
    place.above = after < blocks ? block_at(list, after)->value : 0;
    if (after == 0)
        return place;
    const Block *block = block_at(list, after - 1);
    const uint8_t *steps = paged_follow(&list->blocks, block->steps, FULL_BLOCK_BYTES);
    place.below = block->value;
    for (place.rank = block->first + 1; place.rank < end; place.rank++) {
        const uint64_t following = place.below + varint_get(&steps);
        if (following >= value) {
            place.above = following;
            break;
        }
        place.below = following;
    }
    return place;
}

uint64_t ordinals_rank(const Ordinals *list, uint64_t value)
{
    return locate(list, value).rank;
}

bool ordinals_next(const Ordinals *list, uint64_t value, uint64_t *found)
{
    const Place place = locate(list, value);
    *found = place.above;
    return place.rank < place.count;
}

bool ordinals_previous(const Ordinals *list, uint64_t value, uint64_t *found)
{
    const Place place = locate(list, value);
    *found = place.below;
    return place.rank > 0;
}
