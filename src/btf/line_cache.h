/*
 * One thread's memory of whole lines, less their time. Producers that count no instances write the
 * same few thousand over and over, and then one look-up does for all fields. Each line has a
 * single slot, and the newest wins it. LINE_KEY_BYTES must be readable from a tail's start.
 */
#ifndef BTFTOP_BTF_LINE_CACHE_H
#define BTFTOP_BTF_LINE_CACHE_H

#include "btf/event.h"
#include "btf/note.h"
#include "btf/token_cache.h"

enum { LINE_KEY_BYTES = 3 * sizeof(TokenHalf), LINE_CACHE_BITS = 15 };

/* The tail and its line end, padded with zeros. */
typedef struct {
    TokenKey front;
    TokenHalf back;
} LineKey;

/* One cache line. */
typedef struct {
    _Alignas(64) LineKey key;
    NameId source;
    SubjectId subject;
    uint32_t note; /* an interned one */
    uint16_t verb;
    int8_t source_instance, target_instance;
} LineSlot;

enum { LINE_CACHE_BYTES = sizeof(LineSlot) << LINE_CACHE_BITS };

/* The tail must be shorter than LINE_KEY_BYTES. */
static ALWAYS_INLINE LineKey line_cache_key(Span tail)
{
    return (LineKey){token_cache_masked(tail), token_cache_masked_half(tail, TOKEN_KEY_BYTES)};
}

static ALWAYS_INLINE LineSlot *line_cache_slot(LineSlot *slots, LineKey key)
{
    /* Shifted, so that swapping source and target makes another sum. */
    const TokenKey folded = {key.front.low + (key.back << 3), key.front.high << 1};
    return &slots[token_cache_hash(folded) >> (64 - LINE_CACHE_BITS)];
}

static ALWAYS_INLINE bool line_cache_holds(const LineSlot *slot, LineKey key)
{
    const TokenHalf difference = (slot->key.front.low ^ key.front.low) |
                                 (slot->key.front.high ^ key.front.high) |
                                 (slot->key.back ^ key.back);
    return (difference[0] | difference[1]) == 0;
}

/* A line with a count or a value in it will hardly come again, and is left out. */
static ALWAYS_INLINE void line_cache_put(LineSlot *slot, LineKey key, const Event *event)
{
    if (MAX(event->source_instance, event->target_instance) <= 0 &&
        MIN(event->source_instance, event->target_instance) >= INSTANCE_NONE &&
        note_kind(event->note) == NOTE_INTERNED && event->note <= UINT32_MAX &&
        event->verb <= UINT16_MAX)
        *slot = (LineSlot){key,         event->source,          event->subject,        event->note,
                           event->verb, event->source_instance, event->target_instance};
}

static ALWAYS_INLINE void line_cache_get(const LineSlot *slot, Event *event)
{
    event->source = slot->source;
    event->subject = slot->subject;
    event->verb = slot->verb;
    event->note = slot->note;
    event->source_instance = slot->source_instance < 0 ? INSTANCE_NONE : 0;
    event->target_instance = slot->target_instance < 0 ? INSTANCE_NONE : 0;
}

#endif
