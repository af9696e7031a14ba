/* Count, extremes and nearest-rank percentiles of a list of times. */
#ifndef BTFTOP_QUERY_FIGURES_SUMMARY_H
#define BTFTOP_QUERY_FIGURES_SUMMARY_H

#include <stddef.h>

#include "base/times.h"

typedef enum {
    FIGURE_MIN,
    FIGURE_MEAN,
    FIGURE_P50,
    FIGURE_P99,
    FIGURE_MAX,
    FIGURE_SUM,
    FIGURE_COUNT
} Figure;

extern const char *const FIGURE_KEYS[FIGURE_COUNT];

/*
 * With a count of 0 the figures are unknown. The mean is rounded; summary_mean() is not. The sum
 * stops at TIME_MAX, which does not affect the mean.
 */
typedef struct {
    uint64_t count;
    Time figures[FIGURE_COUNT];
} Summary;

/* Reorders the values. */
Summary summary_of(Time *values, size_t count);
/* Reorders the values, of which there is at least one. */
Time summary_percentile(Time *values, size_t count, unsigned percent);
double summary_mean(const Summary *summary);

#endif
