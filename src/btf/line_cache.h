/*
 * One thread's memory of whole lines, less their time. Producers that count no instances write the
 * same few thousand over and over, and then one look-up does for all fields. Each line has a
 * single slot, and the newest wins it. LINE_KEY_BYTES must be readable from a tail's start.
 */
#ifndef BTFTOP_BTF_LINE_CACHE_H
#define BTFTOP_BTF_LINE_CACHE_H

#include "btf/event.h"
#include "btf/token_cache.h"

enum { LINE_KEY_BYTES = 2 * TOKEN_KEY_BYTES, LINE_CACHE_BITS = 14 };

/* The tail and its line end, padded with zeros. */
typedef struct {
    TokenKey front, back;
} LineKey;

typedef struct {
    _Alignas(64) LineKey key;
    Event event;
} LineSlot;

enum { LINE_CACHE_BYTES = sizeof(LineSlot) << LINE_CACHE_BITS };

/* The tail must be shorter than LINE_KEY_BYTES. */
static ALWAYS_INLINE LineKey line_cache_key(Span tail)
{
    return (LineKey){token_cache_masked(tail, 0), token_cache_masked(tail, TOKEN_KEY_BYTES)};
}

static ALWAYS_INLINE LineSlot *line_cache_slot(LineSlot *slots, LineKey key)
{
    /* Shifted, so that swapping source and target makes another sum. */
    const TokenKey folded = {key.front.low + (key.back.low << 3),
                             (key.front.high << 1) + (key.back.high << 5)};
    return &slots[token_cache_hash(folded) >> (64 - LINE_CACHE_BITS)];
}

static ALWAYS_INLINE bool line_cache_holds(const LineSlot *slot, LineKey key)
{
    const TokenHalf difference =
        (slot->key.front.low ^ key.front.low) | (slot->key.front.high ^ key.front.high) |
        (slot->key.back.low ^ key.back.low) | (slot->key.back.high ^ key.back.high);
    return (difference[0] | difference[1]) == 0;
}

#endif
