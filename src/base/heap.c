#include "base/heap.h"

#include <stdint.h>

static void swap(uint8_t *restrict a, uint8_t *restrict b, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        const uint8_t kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

void heap_sift_up(void *items, size_t count, size_t item_size, HeapLess *less)
{
    uint8_t *bytes = items;
    for (size_t child = count - 1; child > 0; child = (child - 1) / 2) {
        uint8_t *parent = bytes + (child - 1) / 2 * item_size;
        if (!less(bytes + child * item_size, parent))
            break;
        swap(bytes + child * item_size, parent, item_size);
    }
}

void heap_sift_down(void *items, size_t count, size_t item_size, HeapLess *less)
{
    uint8_t *bytes = items;
    for (size_t parent = 0, child = 1; child < count; parent = child, child = 2 * parent + 1) {
        if (child + 1 < count && less(bytes + (child + 1) * item_size, bytes + child * item_size))
            child++;
        if (!less(bytes + child * item_size, bytes + parent * item_size))
            break;
        swap(bytes + child * item_size, bytes + parent * item_size, item_size);
    }
}
