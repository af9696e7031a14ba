/*
 * One thread's memory of what a field's raw bytes turned into. A hit spares trimming, unquoting,
 * case folding and the symbol table's lock, so that odd forms cost nothing per line.
 */
#ifndef BTFTOP_BTF_TOKEN_CACHE_H
#define BTFTOP_BTF_TOKEN_CACHE_H

#include "base/arena.h"
#include "base/compiler.h"
#include "base/hash.h"
#include "base/span.h"

enum { TOKEN_KEY_WORDS = 4, TOKEN_SHORT_BYTES = TOKEN_KEY_WORDS * 8 };

typedef struct {
    /* A short token's bytes, padded with zeros; a long one's hash. */
    uint64_t words[TOKEN_KEY_WORDS];
} TokenKey;

typedef struct {
    TokenKey key;
    size_t length_plus_one; /* 0 in a free slot */
    uint64_t value;
} TokenSlot;

typedef struct {
    TokenSlot *slots;
    const char **long_bytes; /* beside each slot that holds a long token */
    size_t count, mask, long_bytes_total;
    int shift;
    Arena arena;
} TokenCache;

void token_cache_init(TokenCache *cache);
void token_cache_free(TokenCache *cache);
/* A full cache forgets everything and starts again. */
void token_cache_put(TokenCache *cache, Span token, uint64_t value);

const TokenSlot *token_cache_find_long(const TokenCache *cache, Span token);
extern const uint8_t TOKEN_MASKS[2 * TOKEN_SHORT_BYTES];

/* Reads TOKEN_SHORT_BYTES from the token's start, whatever its length. */
static ALWAYS_INLINE TokenKey token_cache_short_key(Span token)
{
    TokenKey key;
    TokenKey mask;
    memcpy(&key, token.start, sizeof key);
    memcpy(&mask, TOKEN_MASKS + TOKEN_SHORT_BYTES - token.length, sizeof mask);
#pragma GCC unroll 4
    for (int i = 0; i < TOKEN_KEY_WORDS; i++)
        key.words[i] &= mask.words[i];
    return key;
}

static ALWAYS_INLINE size_t token_cache_home(const TokenCache *cache, TokenKey key)
{
    const uint64_t *words = key.words;
    return ((words[0] + words[2] * 9) * UINT64_C(0x9e3779b97f4a7c15) +
            (words[1] + words[3] * 5) * UINT64_C(0xc2b2ae3d27d4eb4f)) >>
           cache->shift;
}

/* NULL on a miss. TOKEN_SHORT_BYTES must be readable from the token's start. */
static ALWAYS_INLINE const TokenSlot *token_cache_find(const TokenCache *cache, Span token)
{
    if (UNLIKELY(token.length > TOKEN_SHORT_BYTES))
        return token_cache_find_long(cache, token);
    const TokenKey key = token_cache_short_key(token);
    for (size_t i = token_cache_home(cache, key);; i = (i + 1) & cache->mask) {
        const TokenSlot *slot = &cache->slots[i];
        uint64_t difference = slot->length_plus_one ^ (token.length + 1);
#pragma GCC unroll 4
        for (int word = 0; word < TOKEN_KEY_WORDS; word++)
            difference |= slot->key.words[word] ^ key.words[word];
        if (!UNLIKELY(difference != 0))
            return slot;
        if (slot->length_plus_one == 0)
            return NULL;
    }
}

#endif
