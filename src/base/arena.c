#include "base/arena.h"

#include "base/compiler.h"
#include "base/memory.h"

enum { FIRST_SLAB_BYTES = 64 << 10, FULL_SLAB_BYTES = 2 << 20, ALIGNMENT = 8 };

struct ArenaSlab {
    ArenaSlab *older;
    size_t size;
    uint8_t bytes[];
};

static void add_slab(Arena *arena, size_t needed)
{
    size_t size = arena->newest ? MIN(arena->newest->size * 2, FULL_SLAB_BYTES) : FIRST_SLAB_BYTES;
    while (size - sizeof(ArenaSlab) < needed)
        size *= 2;
    ArenaSlab *slab = memory_map(size);
    slab->older = arena->newest;
    slab->size = size;
    *arena = (Arena){.newest = slab, .next = slab->bytes, .room = size - sizeof *slab};
}

void *arena_alloc(Arena *arena, size_t size)
{
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size > arena->room)
        add_slab(arena, size);
    void *block = arena->next;
    arena->next += size;
    arena->room -= size;
    return block;
}

void arena_free(Arena *arena)
{
    for (ArenaSlab *slab = arena->newest; slab != NULL;) {
        ArenaSlab *older = slab->older;
        memory_unmap(slab, slab->size);
        slab = older;
    }
    *arena = (Arena){0};
}
