#include "base/arena.h"

#include "base/compiler.h"
#include "base/memory.h"

/* AddressSanitizer knows nothing of blocks within a slab unless it is told. */
#ifdef HAS_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
enum { RED_ZONE_BYTES = 16 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { RED_ZONE_BYTES = 0 };
#endif

enum { FIRST_SLAB_BYTES = 64 << 10, FULL_SLAB_BYTES = 2 << 20, ALIGNMENT = 8 };

struct ArenaSlab {
    ArenaSlab *older;
    size_t size;
    uint8_t bytes[];
};

static void add_slab(Arena *arena, size_t needed)
{
    size_t size = arena->newest ? MIN(arena->newest->size * 2, FULL_SLAB_BYTES) : FIRST_SLAB_BYTES;
    while (size - sizeof(ArenaSlab) - RED_ZONE_BYTES < needed)
        size *= 2;
    ArenaSlab *slab = memory_map(size);
    slab->older = arena->newest;
    slab->size = size;
    ASAN_POISON_MEMORY_REGION(slab->bytes, size - sizeof *slab);
    *arena = (Arena){.newest = slab,
                     .next = slab->bytes + RED_ZONE_BYTES,
                     .room = size - sizeof *slab - RED_ZONE_BYTES};
}

void *arena_alloc(Arena *arena, size_t size)
{
    const size_t taken = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT + RED_ZONE_BYTES;
    if (taken > arena->room)
        add_slab(arena, taken);
    void *block = arena->next;
    arena->next += taken;
    arena->room -= taken;
    ASAN_UNPOISON_MEMORY_REGION(block, size);
    return block;
}

void arena_free(Arena *arena)
{
    for (ArenaSlab *slab = arena->newest; slab != NULL;) {
        ArenaSlab *older = slab->older;
        /* The addresses may be mapped again for something else. */
        ASAN_UNPOISON_MEMORY_REGION(slab, slab->size);
        memory_unmap(slab, slab->size);
        slab = older;
    }
    *arena = (Arena){0};
}
