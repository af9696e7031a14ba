/* Bump allocation for data that never moves and is freed all at once. One thread at a time. */
#ifndef BTFTOP_BASE_ARENA_H
#define BTFTOP_BASE_ARENA_H

#include <stddef.h>
#include <stdint.h>

typedef struct ArenaSlab ArenaSlab;

/* All zeros is an empty arena. */
typedef struct {
    ArenaSlab *newest;
    uint8_t *next;
    size_t room;
} Arena;

/* Zeroed and aligned to 8 bytes. Never NULL. */
void *arena_alloc(Arena *arena, size_t size);
void arena_free(Arena *arena);

#endif
