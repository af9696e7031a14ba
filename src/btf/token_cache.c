#include "btf/token_cache.h"

#include "base/memory.h"

enum {
    FIRST_BITS = 10,
    MOST_BITS = 16,
    /* Sparse, because a second probe is a mispredicted branch. */
    SLOTS_PER_TOKEN = 8,
    SLOTS_PER_TOKEN_WHEN_FULL = 2,
    MOST_LONG_BYTES = 2 << 20,
    /* Longer runs would mean tokens made to collide, which are better left uncached. */
    MOST_PROBES = 32,
};

#define EIGHT_ONES 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff
const uint8_t TOKEN_MASKS[2 * TOKEN_SHORT_BYTES] = {EIGHT_ONES, EIGHT_ONES, EIGHT_ONES, EIGHT_ONES};

static void make_empty(TokenCache *cache, int bits)
{
    const size_t capacity = UINT32_C(1) << bits;
    *cache = (TokenCache){.slots = memory_alloc(capacity * sizeof *cache->slots),
                          .long_bytes = memory_alloc(capacity * sizeof *cache->long_bytes),
                          .mask = capacity - 1,
                          .shift = 64 - bits};
}

void token_cache_init(TokenCache *cache)
{
    make_empty(cache, FIRST_BITS);
}

void token_cache_free(TokenCache *cache)
{
    memory_free(cache->slots);
    memory_free(cache->long_bytes);
    arena_free(&cache->arena);
}

static TokenKey long_key(Span token)
{
    return (TokenKey){{hash_bytes(token.start, token.length)}};
}

const TokenSlot *token_cache_find_long(const TokenCache *cache, Span token)
{
    const TokenKey key = long_key(token);
    for (size_t i = token_cache_home(cache, key); cache->slots[i].length_plus_one != 0;
         i = (i + 1) & cache->mask) {
        const TokenSlot *slot = &cache->slots[i];
        if (slot->key.words[0] == key.words[0] && slot->length_plus_one == token.length + 1 &&
            memcmp(cache->long_bytes[i], token.start, token.length) == 0)
            return slot;
    }
    return NULL;
}

void token_cache_put(TokenCache *cache, Span token, uint64_t value)
{
    const int bits = 64 - cache->shift;
    const size_t spacing = bits < MOST_BITS ? SLOTS_PER_TOKEN : SLOTS_PER_TOKEN_WHEN_FULL;
    if (cache->count * spacing > cache->mask || cache->long_bytes_total > MOST_LONG_BYTES) {
        token_cache_free(cache);
        make_empty(cache, MIN(bits + 1, MOST_BITS));
    }
    const bool is_long = token.length > TOKEN_SHORT_BYTES;
    const TokenKey key = is_long ? long_key(token) : token_cache_short_key(token);
    size_t i = token_cache_home(cache, key);
    for (int probes = 0; cache->slots[i].length_plus_one != 0; i = (i + 1) & cache->mask)
        if (++probes > MOST_PROBES)
            return;
    cache->slots[i] = (TokenSlot){key, token.length + 1, value};
    cache->count++;
    if (is_long) {
        char *copy = arena_alloc(&cache->arena, token.length);
        cache->long_bytes[i] = memcpy(copy, token.start, token.length);
        cache->long_bytes_total += token.length;
    }
}
