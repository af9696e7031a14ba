/*
 * The least and greatest value of each run of a signal's writes, as a pyramid, so that a plot is
 * exact at any zoom. One thread appends while others read.
 */
#ifndef BTFTOP_INDEX_VALUE_RANGES_H
#define BTFTOP_INDEX_VALUE_RANGES_H

#include <math.h>
#include <stdbool.h>

#include "base/paged.h"

enum { VALUE_GROUP_SIZE = 16, VALUE_LEVELS = 6 };

typedef struct {
    double low, high;
} ValueRange;

#define VALUE_RANGE_EMPTY ((ValueRange){INFINITY, -INFINITY})

/* All zeros is empty. Level n has a range for each complete run of 16^(n+1) values. */
typedef struct {
    PagedArray levels[VALUE_LEVELS];
    ValueRange open[VALUE_LEVELS];
    uint64_t count;
} ValueRanges;

/* NAN widens nothing. */
static inline void value_ranges_widen(ValueRange *range, ValueRange other)
{
    range->low = other.low < range->low ? other.low : range->low;
    range->high = other.high > range->high ? other.high : range->high;
}

void value_ranges_append(ValueRanges *ranges, Arena *arena, double value);

/* Widens by the values of the groups of 16 from `first` up to `end`, which must be complete. */
void value_ranges_cover(const ValueRanges *ranges, uint64_t first, uint64_t end, ValueRange *range);

#endif
