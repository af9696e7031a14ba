#include "index/value_ranges.h"

void value_ranges_append(ValueRanges *ranges, Arena *arena, double value)
{
    ValueRange added = {value, value};
    uint64_t count = ++ranges->count;
    for (size_t level = 0; level < VALUE_LEVELS; level++, count /= VALUE_GROUP_SIZE) {
        ValueRange *open = &ranges->open[level];
        if (count % VALUE_GROUP_SIZE == 1)
            *open = VALUE_RANGE_EMPTY;
        value_ranges_widen(open, added);
        if (count % VALUE_GROUP_SIZE != 0)
            break;
        paged_push(&ranges->levels[level], arena, open, sizeof *open);
        added = *open;
    }
}

static void widen_by(const ValueRanges *ranges, size_t level, uint64_t index, ValueRange *range)
{
    const ValueRange *stored = paged_at(&ranges->levels[level], index, sizeof *stored);
    value_ranges_widen(range, *stored);
}

void value_ranges_cover(const ValueRanges *ranges, uint64_t first, uint64_t end, ValueRange *range)
{
    for (size_t level = 0; first < end; level++) {
        const bool top = level + 1 == VALUE_LEVELS;
        while (first < end && (top || first % VALUE_GROUP_SIZE != 0))
            widen_by(ranges, level, first++, range);
        while (first < end && end % VALUE_GROUP_SIZE != 0)
            widen_by(ranges, level, --end, range);
        first /= VALUE_GROUP_SIZE;
        end /= VALUE_GROUP_SIZE;
    }
}
