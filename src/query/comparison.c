#include "query/comparison.h"

/* Keeps a change of exactly the limit from failing by a rounding error. */
static const double TOLERANCE = 1e-9;

static const struct {
    Metric metric;
    Figure figure;
    bool is_gated;
} COMPARED[] = {
    {METRIC_RESPONSE, FIGURE_MAX, true},     {METRIC_RESPONSE, FIGURE_P99, false},
    {METRIC_RESPONSE, FIGURE_MEAN, false},   {METRIC_NET, FIGURE_MAX, true},
    {METRIC_NET, FIGURE_MEAN, false},        {METRIC_GROSS, FIGURE_MAX, false},
    {METRIC_START_DELAY, FIGURE_MAX, false}, {METRIC_SLICE, FIGURE_MAX, false},
    {METRIC_SLICE, FIGURE_MEAN, false},      {METRIC_OFF_CORE, FIGURE_MAX, false},
};

typedef struct {
    const Trace *trace;
    const EntityStatistics *of;
} Side;

static const char *name_of(Side side)
{
    return trace_entity_name(side.trace, side.of->entity);
}

static void add(Comparison *comparison, Difference difference, double limit)
{
    if (isnan(difference.old) && isnan(difference.new))
        return;
    if (difference.old == difference.new)
        difference.change = 0;
    else if (difference.old == 0)
        difference.change = difference.new *INFINITY;
    else
        difference.change = (difference.new - difference.old) / difference.old * 100;
    difference.is_regression = difference.change > limit + TOLERANCE;
    comparison->regressions += difference.is_regression;
    VECTOR_PUSH(&comparison->differences, difference);
}

static double figure_of(Side side, Metric metric, Figure figure, TimeUnit unit)
{
    const Summary *summary = &side.of->metrics[metric];
    if (summary->count == 0)
        return NAN;
    const double value = figure == FIGURE_MEAN ? summary_mean(summary) : summary->figures[figure];
    return value * times_unit_ratio(trace_unit(side.trace), unit);
}

static double preemption_rate(Side side)
{
    const double per_second = times_unit_ratio(UNIT_S, trace_unit(side.trace));
    return side.of->total.span > 0 ? per_second * side.of->counts.preemptions / side.of->total.span
                                   : NAN;
}

static void compare_entity(Comparison *comparison, Side old, Side new, double limit)
{
    const bool is_core = old.of->entity->kind == KIND_CORE;
    const char *kind = ENTITY_KINDS[old.of->entity->kind].noun;
    add(comparison,
        (Difference){kind,
                     name_of(old),
                     {"load"},
                     QUANTITY_SHARE,
                     statistics_load(old.of),
                     statistics_load(new.of),
                     0,
                     false},
        is_core ? limit : INFINITY);
    if (is_core)
        return;
    add(comparison,
        (Difference){kind,
                     name_of(old),
                     {"preemptions_per_s"},
                     QUANTITY_RATE,
                     preemption_rate(old),
                     preemption_rate(new),
                     0,
                     false},
        INFINITY);
    for (size_t i = 0; i < COUNT_OF(COMPARED); i++) {
        const Metric metric = COMPARED[i].metric;
        const Figure figure = COMPARED[i].figure;
        add(comparison,
            (Difference){kind, name_of(old),
                         text_short("%s_%s", METRIC_KEYS[metric], FIGURE_KEYS[figure]),
                         QUANTITY_TIME, figure_of(old, metric, figure, comparison->unit),
                         figure_of(new, metric, figure, comparison->unit), 0, false},
            COMPARED[i].is_gated ? limit : INFINITY);
    }
}

/* Cores and processes come first in the statistics. `of` is NULL after them. */
static Side side_at(Run run, size_t index)
{
    const EntityStatistics *entity =
        index < run.statistics->entities.count ? &run.statistics->entities.items[index] : NULL;
    return (Side){run.trace, entity != NULL && entity->entity->kind <= KIND_TASK ? entity : NULL};
}

static int compare_sides(Side old, Side new)
{
    if (old.of == NULL || new.of == NULL)
        return old.of == NULL ? 1 : -1;
    const EntityKind old_kind = old.of->entity->kind;
    const EntityKind new_kind = new.of->entity->kind;
    return old_kind != new_kind ? COMPARE(old_kind, new_kind)
                                : text_compare_natural(name_of(old), name_of(new));
}

static int compare_differences(const void *a, const void *b)
{
    const Difference *left = a;
    const Difference *right = b;
    const double left_size = isnan(left->change) ? -1 : fabs(left->change);
    const double right_size = isnan(right->change) ? -1 : fabs(right->change);
    if (left_size != right_size)
        return COMPARE(right_size, left_size);
    const int by_name = text_compare_natural(left->name, right->name);
    return by_name != 0 ? by_name : strcmp(left->metric.text, right->metric.text);
}

void comparison_make(Run old, Run new, double limit, Comparison *comparison)
{
    comparison->unit = MIN(trace_unit(old.trace), trace_unit(new.trace));
    for (size_t i = 0, k = 0; side_at(old, i).of != NULL || side_at(new, k).of != NULL;) {
        const int order = compare_sides(side_at(old, i), side_at(new, k));
        const Side only = order < 0 ? side_at(old, i) : side_at(new, k);
        if (order == 0)
            compare_entity(comparison, side_at(old, i), side_at(new, k), limit);
        else
            VECTOR_PUSH(&comparison->turnover, (Turnover){ENTITY_KINDS[only.of->entity->kind].noun,
                                                          name_of(only), order > 0});
        i += order <= 0;
        k += order >= 0;
    }
    VECTOR_SORT(&comparison->differences, compare_differences);
}

void comparison_free(Comparison *comparison)
{
    VECTOR_FREE(&comparison->differences);
    VECTOR_FREE(&comparison->turnover);
}
