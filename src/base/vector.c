#include "base/vector.h"

#include <stdlib.h>

#include "base/compiler.h"

enum { FIRST_CAPACITY = 8 };

void *vector_grow(void *items, size_t *capacity, size_t wanted, size_t item_size, bool may_fail)
{
    const size_t grown = MAX(MAX(wanted, *capacity * 2), FIRST_CAPACITY);
    void *moved = (may_fail ? memory_try_resize : memory_resize)(items, grown * item_size);
    if (moved == NULL)
        return items;
    *capacity = grown;
    return moved;
}

void vector_sort(void *items, size_t count, size_t item_size,
                 int (*compare)(const void *, const void *))
{
    const uint8_t *bytes = items;
    size_t sorted = 1;
    while (sorted < count &&
           compare(bytes + (sorted - 1) * item_size, bytes + sorted * item_size) <= 0)
        sorted++;
    if (sorted < count)
        qsort(items, count, item_size, compare);
}
