/*
 * One thread's memory of what a field's raw bytes turned into. A hit spares trimming, unquoting,
 * case folding and the symbol table's lock, so that odd forms cost nothing per line.
 *
 * A token is taken together with the delimiter after it, so its bytes alone tell its length.
 * TOKEN_KEY_BYTES must be readable from its start, however short it is.
 */
#ifndef BTFTOP_BTF_TOKEN_CACHE_H
#define BTFTOP_BTF_TOKEN_CACHE_H

#include "base/arena.h"
#include "base/compiler.h"
#include "base/span.h"

enum { TOKEN_KEY_BYTES = 32, TOKEN_MASK_BYTES = 64 };

/* The compiler's own vector type, which is SSE, NEON or plain words as the target allows. */
typedef uint64_t TokenHalf __attribute__((vector_size(TOKEN_KEY_BYTES / 2)));

/* A short token's bytes, padded with zeros; a long one's hash. All zeros in a free slot. */
typedef struct {
    TokenHalf low, high;
} TokenKey;

/* One cache line. */
typedef struct {
    _Alignas(64) TokenKey key;
    uint64_t value;
    Span long_token;
} TokenSlot;

typedef struct {
    TokenSlot *slots;
    int shift;
    size_t count, long_bytes;
    Arena arena;
} TokenCache;

void token_cache_init(TokenCache *cache);
void token_cache_free(TokenCache *cache);
/* A full cache forgets everything and starts again. */
void token_cache_put(TokenCache *cache, Span token, uint64_t value);
/* NULL on a miss. */
const TokenSlot *token_cache_find(const TokenCache *cache, Span token);

/* Half ones and half zeros: a window into it keeps any number of leading bytes. */
extern const uint8_t TOKEN_MASKS[2 * TOKEN_MASK_BYTES];

static ALWAYS_INLINE TokenHalf token_cache_load_half(const void *bytes)
{
    TokenHalf half;
    memcpy(&half, bytes, sizeof half);
    return half;
}

/* The 16 bytes from `offset` on, with zeros for all that follows the delimiter. */
static ALWAYS_INLINE TokenHalf token_cache_masked_half(Span token, size_t offset)
{
    return token_cache_load_half(token.start + offset) &
           token_cache_load_half(TOKEN_MASKS + TOKEN_MASK_BYTES - 1 - token.length + offset);
}

static ALWAYS_INLINE TokenKey token_cache_masked(Span token)
{
    return (TokenKey){token_cache_masked_half(token, 0),
                      token_cache_masked_half(token, sizeof(TokenHalf))};
}

/* Its top bits are the good ones. */
static ALWAYS_INLINE uint64_t token_cache_hash(TokenKey key)
{
    const TokenHalf folded = key.low + key.high;
    const uint64_t factor = UINT64_C(0x9e3779b97f4a7c15);
    const uint64_t first = folded[0] * factor;
    return ((first << 32 | first >> 32) + folded[1]) * factor;
}

static ALWAYS_INLINE bool token_cache_keys_equal(TokenKey a, TokenKey b)
{
    const TokenHalf difference = (a.low ^ b.low) | (a.high ^ b.high);
    return (difference[0] | difference[1]) == 0;
}

/* The usual case alone: a short token in its first slot. NULL means: ask token_cache_find(). */
static ALWAYS_INLINE const TokenSlot *token_cache_glance(const TokenCache *cache, Span token)
{
    if (UNLIKELY(token.length >= TOKEN_KEY_BYTES))
        return NULL;
    const TokenKey key = token_cache_masked(token);
    const TokenSlot *slot = &cache->slots[token_cache_hash(key) >> cache->shift];
    return UNLIKELY(!token_cache_keys_equal(slot->key, key)) ? NULL : slot;
}

#endif
