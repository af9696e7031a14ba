/* Typed growable arrays for one thread. Items move when the array grows. */
#ifndef BTFTOP_BASE_VECTOR_H
#define BTFTOP_BASE_VECTOR_H

#include <stdbool.h>
#include <stddef.h>

#include "base/memory.h"

/* All zeros is an empty vector. */
#define VECTOR(Type)                                                                               \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `wanted` items. */
#define VECTOR_RESERVE(vector, wanted)                                                             \
    ((wanted) > (vector)->capacity                                                                 \
         ? (vector)->items = vector_grow((vector)->items, &(vector)->capacity, (wanted),           \
                                         sizeof *(vector)->items, false)                           \
         : (vector)->items)

/* For vectors that grow with the input: false if there is no memory for one more item. */
#define VECTOR_TRY_ROOM(vector)                                                                    \
    ((vector)->count < (vector)->capacity ||                                                       \
     ((vector)->items = vector_grow((vector)->items, &(vector)->capacity, (vector)->count + 1,     \
                                    sizeof *(vector)->items, true),                                \
      (vector)->count < (vector)->capacity))

#define VECTOR_PUSH(vector, ...)                                                                   \
    do {                                                                                           \
        VECTOR_RESERVE(vector, (vector)->count + 1);                                               \
        (vector)->items[(vector)->count] = (__VA_ARGS__);                                          \
        (vector)->count++;                                                                         \
    } while (0)

#define VECTOR_SORT(vector, compare)                                                               \
    vector_sort((vector)->items, (vector)->count, sizeof *(vector)->items, compare)

#define VECTOR_FREE(vector)                                                                        \
    (memory_free((vector)->items), (vector)->items = NULL, (vector)->count = (vector)->capacity = 0)

/* The macros' helpers. Added items are not zeroed. */
void *vector_grow(void *items, size_t *capacity, size_t wanted, size_t item_size, bool may_fail);
void vector_sort(void *items, size_t count, size_t item_size,
                 int (*compare)(const void *, const void *));

#endif
