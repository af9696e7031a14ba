/* A binary heap kept in an array, with the least item first. */
#ifndef BTFTOP_BASE_HEAP_H
#define BTFTOP_BASE_HEAP_H

#include <stdbool.h>
#include <stddef.h>

typedef bool HeapLess(const void *a, const void *b);

/* Restores the order after an item was added at the end. */
void heap_sift_up(void *items, size_t count, size_t item_size, HeapLess *less);
/* Restores the order after the first item was replaced. */
void heap_sift_down(void *items, size_t count, size_t item_size, HeapLess *less);

#endif
