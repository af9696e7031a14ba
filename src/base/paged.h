/*
 * An append-only array that one thread writes while others read, with no lock.
 *
 * The writer fills an item and then publishes it; a reader may use every item below
 * paged_count(). Outgrown directories stay in the arena, so a reader never sees freed memory.
 */
#ifndef BTFTOP_BASE_PAGED_H
#define BTFTOP_BASE_PAGED_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/image.h"
#include "base/image_writer.h"
#include "base/invariant.h"
#include "base/wire.h"

enum { PAGED_ITEMS_PER_PAGE = 256 };

/* All zeros is an empty array. Every call on one array passes the same item size. */
typedef struct {
    /* For one that was loaded: the image that has it, and where its pages' offsets are. */
    const Image *image;
    uint64_t page_offsets;
    _Atomic(uint8_t **) pages;
    atomic_size_t count;
} PagedArray;

static inline size_t paged_count(const PagedArray *array)
{
    return atomic_load_explicit(&array->count, memory_order_acquire);
}

void *paged_at_in_image(const PagedArray *array, size_t index, size_t item_size);

static inline void *paged_at(const PagedArray *array, size_t index, size_t item_size)
{
    if (array->image != NULL)
        return paged_at_in_image(array, index, item_size);
    uint8_t *const *pages = atomic_load_explicit(&array->pages, memory_order_acquire);
    ASSERT_HOT(pages != NULL && index <= paged_count(array));
    return pages[index / PAGED_ITEMS_PER_PAGE] + index % PAGED_ITEMS_PER_PAGE * item_size;
}

/* Appends a copy. The first page starts small and is copied as it grows: never change an item. */
void paged_push(PagedArray *array, Arena *arena, const void *item, size_t item_size);

/* Adds zeroed items up to `count`. These never move, so they may change. Don't mix with push. */
void paged_extend(PagedArray *array, Arena *arena, size_t count, size_t item_size);

/* Makes an empty array a view of items that must outlive it. Nothing may be added afterwards. */
void paged_borrow(PagedArray *array, Arena *arena, void *items, size_t count, size_t item_size);

/* Items begin with an ascending int64_t: the first index in [low, high] that is not below `key`. */
size_t paged_lower_bound(const PagedArray *array, size_t low, size_t high, int64_t key,
                         size_t item_size);

/* A pointer in an item must go through one of these two, in case the array was loaded. */
static inline const uint8_t *paged_follow(const PagedArray *array, const uint8_t *stored,
                                          size_t most_bytes)
{
    return array->image != NULL ? image_follow(array->image, stored, most_bytes) : stored;
}

static inline const char *paged_follow_text(const PagedArray *array, const char *stored)
{
    return array->image != NULL ? image_follow_text(array->image, stored) : stored;
}

/* The writer must have the array's arena. */
void paged_save(const PagedArray *array, ImageWriter *writer, Buffer *out);
/* Makes an empty array a view of the image, which reads no item yet. Nothing may be added. */
void paged_load(PagedArray *array, const Image *image, WireReader *in);

#endif
