#include "base/memory.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/clean_up.h"
#include "base/compiler.h"

enum { RESERVE_BYTES = 24 << 20, HUGE_PAGE_BYTES = 2 << 20 };

typedef union {
    size_t size;
    max_align_t alignment;
} BlockHeader;

static _Atomic uint64_t used;
static _Atomic uint64_t ceiling = UINT64_MAX;
static MemoryWatch default_watch;
static _Thread_local MemoryWatch *own_watch;
static _Atomic(void *) reserve;

static void *map_pages(size_t size)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

void memory_restore_reserve(void)
{
    void *none = NULL;
    void *pages = reserve == NULL ? map_pages(RESERVE_BYTES) : NULL;
    if (pages != NULL && !atomic_compare_exchange_strong(&reserve, &none, pages))
        munmap(pages, RESERVE_BYTES);
}

MemoryWatch *memory_current_watch(void)
{
    return own_watch != NULL ? own_watch : &default_watch;
}

MemoryWatch *memory_watch(MemoryWatch *watch)
{
    MemoryWatch *before = memory_current_watch();
    own_watch = watch;
    return before;
}

void memory_set_ceiling(uint64_t bytes)
{
    if (bytes == 0) {
        const long pages = sysconf(_SC_PHYS_PAGES);
        const uint64_t page_size = sysconf(_SC_PAGESIZE);
        bytes = pages > 0 ? page_size * pages / 2 : UINT64_MAX;
    }
    ceiling = bytes;
    default_watch.exhausted = default_watch.refused = false;
    memory_restore_reserve();
}

uint64_t memory_ceiling(void)
{
    return ceiling;
}

bool memory_exhausted(void)
{
    return atomic_load_explicit(&memory_current_watch()->exhausted, memory_order_relaxed);
}

bool memory_refused(void)
{
    return memory_current_watch()->refused;
}

static void count_added(size_t size)
{
    if (atomic_fetch_add(&used, size) + size > ceiling)
        memory_current_watch()->exhausted = true;
}

static void release_reserve(void)
{
    memory_current_watch()->refused = true;
    memory_current_watch()->exhausted = true;
    void *pages = atomic_exchange(&reserve, NULL);
    if (pages != NULL)
        munmap(pages, RESERVE_BYTES);
}

static void *or_exit(void *block)
{
    if (block != NULL)
        return block;
    clean_up_run();
    fputs("btftop: out of memory\n", stderr);
    _exit(2);
}

static BlockHeader *header_of(void *block)
{
    BlockHeader *after_header = block;
    return block != NULL ? after_header - 1 : NULL;
}

static void *resize_counted(void *block, size_t size)
{
    if (size > SIZE_MAX - sizeof(BlockHeader))
        return NULL;
    const size_t old_size = block != NULL ? header_of(block)->size : 0;
    BlockHeader *header = realloc(header_of(block), sizeof *header + size);
    if (header == NULL) {
        release_reserve();
        return NULL;
    }
    header->size = size;
    used -= old_size;
    count_added(size);
    return header + 1;
}

void *memory_resize(void *block, size_t size)
{
    void *resized = resize_counted(block, size);
    return resized != NULL ? resized : or_exit(resize_counted(block, size));
}

void *memory_alloc(size_t size)
{
    return memset(memory_resize(NULL, size), 0, size);
}

void *memory_try_resize(void *block, size_t size)
{
    const size_t old_size = block != NULL ? header_of(block)->size : 0;
    if (used - old_size + size > ceiling) {
        memory_current_watch()->exhausted = true;
        return NULL;
    }
    return resize_counted(block, size);
}

void memory_free(void *block)
{
    if (block == NULL)
        return;
    used -= header_of(block)->size;
    free(header_of(block));
}

char *memory_copy_string(const char *text)
{
    const size_t size = strlen(text) + 1;
    return memcpy(memory_resize(NULL, size), text, size);
}

/* Huge pages need alignment, and spare a gigabyte's index some 60,000 page faults. */
static void *map_aligned(size_t size)
{
    uint8_t *pages = map_pages(size + HUGE_PAGE_BYTES);
    if (pages == NULL)
        return NULL;
    const size_t lead = -(uintptr_t)pages % HUGE_PAGE_BYTES;
    if (lead > 0)
        munmap(pages, lead);
    munmap(pages + lead + size, HUGE_PAGE_BYTES - lead);
#ifdef MADV_HUGEPAGE
    madvise(pages + lead, size, MADV_HUGEPAGE);
#endif
    return pages + lead;
}

void *memory_map(size_t size)
{
    void *pages = size % HUGE_PAGE_BYTES == 0 ? map_aligned(size) : map_pages(size);
    if (pages == NULL) {
        release_reserve();
        pages = or_exit(map_pages(size));
    }
    count_added(size);
    return pages;
}

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
void memory_expect(size_t size)
{
    enum { MOST_PAGES = 8 };
    /* What lies before the first huge page. It is kept, or malloc() would hand it out first. */
    static void *gap;
    if (gap != NULL || size < HUGE_PAGE_BYTES / 2)
        return;
    const int length = MIN(size / HUGE_PAGE_BYTES + 1, MOST_PAGES) * HUGE_PAGE_BYTES;
    /* The block must come from the heap, and stay there when it is freed. */
    mallopt(M_MMAP_THRESHOLD, length + 2 * HUGE_PAGE_BYTES);
    mallopt(M_TRIM_THRESHOLD, length + 2 * HUGE_PAGE_BYTES);
    uint8_t *block = malloc(length + HUGE_PAGE_BYTES);
    if (block == NULL)
        return;
    const size_t lead = HUGE_PAGE_BYTES - (uintptr_t)block % HUGE_PAGE_BYTES;
    madvise(block + lead, length, MADV_HUGEPAGE);
    gap = realloc(block, lead);
    mallopt(M_MMAP_THRESHOLD, HUGE_PAGE_BYTES);
}
#else
void memory_expect(UNUSED size_t size)
{
}
#endif

void memory_unmap(void *pages, size_t size)
{
    used -= size;
    munmap(pages, size);
}

bool memory_replace_by_file(void *pages, size_t size, int descriptor, uint64_t offset)
{
    if (mmap(pages, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, descriptor, offset) ==
        MAP_FAILED)
        return false;
    used -= size;
    return true;
}
