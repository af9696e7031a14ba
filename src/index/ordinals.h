/* A packed, ascending list of event or section numbers. One thread appends while others read. */
#ifndef BTFTOP_INDEX_ORDINALS_H
#define BTFTOP_INDEX_ORDINALS_H

#include <stdbool.h>

#include "base/invariant.h"
#include "base/paged.h"
#include "base/varint.h"

/* All zeros is an empty list. */
typedef struct {
    _Atomic uint64_t count;
    uint8_t *write, *write_limit;
    uint64_t last;
    PagedArray blocks;
} Ordinals;

static inline uint64_t ordinals_count(const Ordinals *list)
{
    return atomic_load_explicit(&list->count, memory_order_acquire);
}

void ordinals_start_block(Ordinals *list, Arena *arena, uint64_t value);

/* A value may repeat. */
static ALWAYS_INLINE void ordinals_append(Ordinals *list, Arena *arena, uint64_t value)
{
    const uint64_t count = atomic_load_explicit(&list->count, memory_order_relaxed);
    ASSERT_HOT(value >= list->last);
    const uint64_t step = value - list->last;
    list->last = value;
    if (UNLIKELY(list->write >= list->write_limit))
        ordinals_start_block(list, arena, value);
    else
        list->write = varint_put(list->write, step);
    atomic_store_explicit(&list->count, count + 1, memory_order_release);
}

/* How many values are below `value`. */
uint64_t ordinals_rank(const Ordinals *list, uint64_t value);
/* The least value at or above `value`; the greatest below it. */
bool ordinals_next(const Ordinals *list, uint64_t value, uint64_t *found);
bool ordinals_previous(const Ordinals *list, uint64_t value, uint64_t *found);

#endif
