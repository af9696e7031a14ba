/* Binary search over anything that has an index. */
#ifndef BTFTOP_BASE_SEARCH_H
#define BTFTOP_BASE_SEARCH_H

#include <stddef.h>

/*
 * Moves `low` up to the first index below `end` at which `is_before` is false, or else to `end`.
 * `is_before` is an expression in `index`, and is true for all indexes up to some point.
 */
#define SEARCH_FIRST(low, end, index, is_before)                                                   \
    do {                                                                                           \
        for (size_t search_high = (end); (low) < search_high;) {                                   \
            const size_t index = (low) + (search_high - (low)) / 2;                                \
            if (is_before)                                                                         \
                (low) = (index) + 1;                                                               \
            else                                                                                   \
                search_high = (index);                                                             \
        }                                                                                          \
    } while (0)

#endif
