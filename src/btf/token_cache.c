#include "btf/token_cache.h"

#include "base/hash.h"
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
const uint8_t TOKEN_MASKS[2 * TOKEN_MASK_BYTES] = {EIGHT_ONES, EIGHT_ONES, EIGHT_ONES, EIGHT_ONES,
                                                   EIGHT_ONES, EIGHT_ONES, EIGHT_ONES, EIGHT_ONES};

static size_t capacity_of(const TokenCache *cache)
{
    return UINT64_C(1) << (64 - cache->shift);
}

static void make_empty(TokenCache *cache, int bits)
{
    *cache = (TokenCache){.shift = 64 - bits};
    cache->slots = memory_map(capacity_of(cache) * sizeof *cache->slots);
}

void token_cache_init(TokenCache *cache)
{
    make_empty(cache, FIRST_BITS);
}

void token_cache_free(TokenCache *cache)
{
    memory_unmap(cache->slots, capacity_of(cache) * sizeof *cache->slots);
    arena_free(&cache->arena);
}

/* No short key ends in all ones, since no delimiter does. */
static TokenKey key_of(Span token)
{
    if (token.length < TOKEN_KEY_BYTES)
        return token_cache_masked(token);
    return (TokenKey){{hash_bytes(token.start, token.length), 0}, {0, UINT64_MAX}};
}

/* The token's slot, or the free one where it would go; NULL if that is too far. */
static TokenSlot *probe(const TokenCache *cache, Span token, TokenKey key, bool *found)
{
    const size_t home = token_cache_hash(key) >> cache->shift;
    for (size_t i = 0; i < MOST_PROBES; i++) {
        TokenSlot *slot = &cache->slots[(home + i) & (capacity_of(cache) - 1)];
        *found = token_cache_keys_equal(slot->key, key) &&
                 (token.length < TOKEN_KEY_BYTES || span_equal(slot->long_token, token));
        if (*found || token_cache_keys_equal(slot->key, (TokenKey){{0}, {0}}))
            return slot;
    }
    return NULL;
}

const TokenSlot *token_cache_find(const TokenCache *cache, Span token)
{
    bool found = false;
    const TokenSlot *slot = probe(cache, token, key_of(token), &found);
    return found ? slot : NULL;
}

void token_cache_put(TokenCache *cache, Span token, uint64_t value)
{
    const int bits = 64 - cache->shift;
    const size_t spacing = bits < MOST_BITS ? SLOTS_PER_TOKEN : SLOTS_PER_TOKEN_WHEN_FULL;
    if (cache->count * spacing >= capacity_of(cache) || cache->long_bytes > MOST_LONG_BYTES) {
        token_cache_free(cache);
        make_empty(cache, MIN(bits + 1, MOST_BITS));
    }
    bool found = false;
    const TokenKey key = key_of(token);
    TokenSlot *slot = probe(cache, token, key, &found);
    if (slot == NULL)
        return;
    *slot = (TokenSlot){.key = key, .value = value};
    cache->count++;
    if (token.length >= TOKEN_KEY_BYTES) {
        char *copy = arena_alloc(&cache->arena, token.length);
        slot->long_token = (Span){memcpy(copy, token.start, token.length), token.length};
        cache->long_bytes += token.length;
    }
}
