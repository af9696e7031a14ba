/*
 * Counted allocation with a soft ceiling.
 *
 * Small allocations never fail. Passing the ceiling, or a refusal by the system, is noted in the
 * calling thread's watch; the work polls memory_exhausted() and stops, while a reserve released at
 * that moment lets the rest of the program go on. What can be large goes through
 * memory_try_resize().
 */
#ifndef BTFTOP_BASE_MEMORY_H
#define BTFTOP_BASE_MEMORY_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether one piece of work has run out of memory. All zeros to begin with. */
typedef struct {
    atomic_bool exhausted, refused;
} MemoryWatch;

/* Puts the calling thread under a watch, and returns the one that it had. NULL is the default. */
MemoryWatch *memory_watch(MemoryWatch *watch);
MemoryWatch *memory_current_watch(void);

/* Sets the ceiling in bytes (0: half of the machine's memory), and clears the default watch. */
void memory_set_ceiling(uint64_t bytes);
/* After much has been freed, sets the reserve aside again if it was used. */
void memory_restore_reserve(void);

uint64_t memory_ceiling(void);
/* These two ask the calling thread's watch. */
bool memory_exhausted(void);
/* True if the system, rather than the ceiling, said no. */
bool memory_refused(void);

/* Zeroed. Ends the program with status 2 if even the reserve does not help. */
void *memory_alloc(size_t size);
/* As memory_alloc(), but keeps the contents and does not zero what is added. */
void *memory_resize(void *block, size_t size);
/* Returns NULL, and leaves the block alone, where the ceiling or the system forbids it. */
void *memory_try_resize(void *block, size_t size);
void memory_free(void *block);
char *memory_copy_string(const char *text);

/* Zeroed pages straight from the system, huge ones where it has them. Never NULL. */
void *memory_map(size_t size);
void memory_unmap(void *pages, size_t size);
/*
 * A hint that the main thread is about to allocate so much. Where that can be had, the heap then
 * grows by huge pages, and spares hundreds of page faults. Only the first large one is heeded.
 */
void memory_expect(size_t size);

/* Maps a file in the place of such pages, which then no longer count. False with errno set. */
bool memory_replace_by_file(void *pages, size_t size, int descriptor, uint64_t offset);

#endif
