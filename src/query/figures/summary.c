#include "query/figures/summary.h"

#include "base/hash.h"
#include "base/invariant.h"

const char *const FIGURE_KEYS[FIGURE_COUNT] = {"min", "mean", "p50", "p99", "max", "sum"};

/* Moves those below `bound` to the front, without a branch on the data. Returns how many. */
static size_t partition(Time *values, size_t count, Time bound, bool inclusive)
{
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        const Time value = values[i];
        values[i] = values[front];
        values[front] = value;
        front += (value < bound) | (inclusive & (value == bound));
    }
    return front;
}

/* Afterwards values[index] is what it would be if they were sorted, and none after it is less. */
static Time select_nth(Time *values, size_t count, size_t index)
{
    for (uint64_t random = count;;) {
        assert(count > 0 && index < count);
        random = hash_add(random, count);
        const Time pivot = values[random % count];
        const size_t below = partition(values, count, pivot, false);
        if (index < below) {
            count = below;
            continue;
        }
        const size_t through = below + partition(values + below, count - below, pivot, true);
        if (index < through)
            return pivot;
        values += through;
        count -= through;
        index -= through;
    }
}

static size_t nearest_rank_index(uint64_t count, unsigned percent)
{
    return (count * percent + 99) / 100 - 1;
}

Time summary_percentile(Time *values, size_t count, unsigned percent)
{
    return select_nth(values, count, nearest_rank_index(count, percent));
}

static bool is_sum_cut(const Summary *summary)
{
    return summary->figures[FIGURE_SUM] == TIME_MAX || summary->figures[FIGURE_SUM] == TIME_MIN;
}

/* Halves go away from zero. */
static Time divide_rounded(Time sum, Time count)
{
    return times_add(sum, (sum < 0 ? -count : count) / 2) / count;
}

/* Never forms the sum, which the ages of a million reads in picoseconds can overflow. */
static Time mean_of_large(const Time *values, Time count)
{
    Time quotients = 0;
    Time remainders = 0;
    for (Time i = 0; i < count; i++) {
        quotients += values[i] / count;
        remainders += values[i] % count;
    }
    return quotients + divide_rounded(remainders, count);
}

Summary summary_of(Time *values, size_t count)
{
    Summary summary = {.count = count};
    if (count == 0)
        return summary;
    Time *figures = summary.figures;
    figures[FIGURE_MIN] = figures[FIGURE_MAX] = values[0];
    for (size_t i = 0; i < count; i++) {
        figures[FIGURE_MIN] = MIN(figures[FIGURE_MIN], values[i]);
        figures[FIGURE_MAX] = MAX(figures[FIGURE_MAX], values[i]);
        figures[FIGURE_SUM] = times_add(figures[FIGURE_SUM], values[i]);
    }
    figures[FIGURE_MEAN] = is_sum_cut(&summary) ? mean_of_large(values, count)
                                                : divide_rounded(figures[FIGURE_SUM], count);
    const size_t median = nearest_rank_index(count, 50);
    figures[FIGURE_P50] = select_nth(values, count, median);
    figures[FIGURE_P99] =
        select_nth(values + median, count - median, nearest_rank_index(count, 99) - median);
    return summary;
}

double summary_mean(const Summary *summary)
{
    const double sum = summary->figures[FIGURE_SUM];
    return is_sum_cut(summary) ? summary->figures[FIGURE_MEAN] : sum / summary->count;
}
