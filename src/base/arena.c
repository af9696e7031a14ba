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

static void spill_beyond(Arena *arena, size_t kept_bytes)
{
    size_t newer_bytes = 0;
    for (size_t i = arena->slabs.count;
         arena->spill != NULL && i-- > 0 && arena->slabs.items[i].offset == 0;) {
        ArenaSlab *slab = &arena->slabs.items[i];
        newer_bytes += slab->size;
        if (newer_bytes <= kept_bytes)
            continue;
        arena_expose(arena, i);
        slab->offset = spill_move(arena->spill, slab->bytes, slab->size);
    }
}

static void use_slab(Arena *arena, ArenaSlab slab)
{
    ASAN_POISON_MEMORY_REGION(slab.bytes, slab.size);
    VECTOR_PUSH(&arena->slabs, slab);
    arena->next = slab.bytes + RED_ZONE_BYTES;
    arena->room = slab.size - RED_ZONE_BYTES;
}

static void add_slab(Arena *arena, size_t needed)
{
    const size_t count = arena->slabs.count;
    size_t size =
        count > 0 ? MIN(arena->slabs.items[count - 1].size * 2, FULL_SLAB_BYTES) : FIRST_SLAB_BYTES;
    while (size - RED_ZONE_BYTES < needed)
        size *= 2;
    spill_beyond(arena, arena->resident_bytes);
    use_slab(arena, (ArenaSlab){.bytes = memory_map(size), .size = size});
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

const char *arena_copy(Arena *arena, Span text)
{
    return memcpy(arena_alloc(arena, text.length + 1), text.start, text.length);
}

void arena_spill(Arena *arena)
{
    spill_beyond(arena, 0);
}

Span arena_expose(const Arena *arena, size_t slab)
{
    const size_t size = arena->slabs.items[slab].size;
    const void *bytes = arena->slabs.items[slab].bytes;
    ASAN_UNPOISON_MEMORY_REGION(bytes, size);
    return (Span){bytes, slab + 1 < arena->slabs.count ? size : size - arena->room};
}

static void free_slabs(Arena *arena)
{
    while (arena->slabs.count > 0) {
        const ArenaSlab slab = arena->slabs.items[--arena->slabs.count];
        /* The addresses may be mapped again for something else. */
        ASAN_UNPOISON_MEMORY_REGION(slab.bytes, slab.size);
        if (slab.offset != 0)
            spill_drop(arena->spill, slab.bytes, slab.size);
        else
            memory_unmap(slab.bytes, slab.size);
    }
}

void arena_clear(Arena *arena)
{
    if (arena->slabs.count == 0)
        return;
    const ArenaSlab newest = arena->slabs.items[arena->slabs.count - 1];
    memset(newest.bytes, 0, arena_expose(arena, arena->slabs.count - 1).length);
    arena->slabs.count--;
    free_slabs(arena);
    use_slab(arena, newest);
}

void arena_free(Arena *arena)
{
    free_slabs(arena);
    VECTOR_FREE(&arena->slabs);
    *arena = (Arena){0};
}
