/* Bump allocation for data that never moves and is freed all at once. One thread at a time. */
#ifndef BTFTOP_BASE_ARENA_H
#define BTFTOP_BASE_ARENA_H

#include "base/span.h"
#include "base/spill.h"
#include "base/vector.h"

typedef struct {
    uint8_t *bytes;
    size_t size;
    uint64_t offset; /* in the spill's file; 0 while it is in memory */
} ArenaSlab;

/* All zeros is an empty arena. */
typedef struct {
    uint8_t *next;
    size_t room;
    VECTOR(ArenaSlab) slabs;
    /* With a spill, older slabs go there once they have more than `resident_bytes`. */
    Spill *spill;
    size_t resident_bytes;
} Arena;

/* Zeroed and aligned to 8 bytes. Never NULL. */
void *arena_alloc(Arena *arena, size_t size);
/* The same, with a copy of the text and a NUL. */
const char *arena_copy(Arena *arena, Span text);
/* For an arena that is complete: moves all of it to its spill, if it has one. */
void arena_spill(Arena *arena);
/* All that has been handed out of a slab. The slab may be read whole from then on. */
Span arena_expose(const Arena *arena, size_t slab);
/* Frees all blocks, and keeps room for as many new ones. Not for an arena with a spill. */
void arena_clear(Arena *arena);
void arena_free(Arena *arena);

#endif
