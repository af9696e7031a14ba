#include "query/comparison/comparison.h"

#include "query/comparison/lapses.h"
#include "query/comparison/old_verdicts.h"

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

static double figure_of(Side side, Metric metric, Figure figure, bool with_unfinished,
                        TimeUnit unit)
{
    const Summary *summary = &side.of->metrics[metric];
    const Time exact = with_unfinished      ? statistics_worst(side.of, metric, true)
                       : summary->count > 0 ? summary->figures[figure]
                                            : TIME_UNKNOWN;
    if (exact == TIME_UNKNOWN)
        return NAN;
    const double value = figure == FIGURE_MEAN ? summary_mean(summary) : exact;
    return value * times_unit_ratio(trace_unit(side.trace), unit);
}

static double preemption_rate(Side side)
{
    const double per_second = times_unit_ratio(UNIT_S, trace_unit(side.trace));
    return side.of->total.span > 0 ? per_second * side.of->counts.preemptions / side.of->total.span
                                   : NAN;
}

static void compare_times(Comparison *comparison, Side old, Side new, Difference difference,
                          double limit)
{
    /* The age of a job that is never meant to end only measures the trace. */
    const bool ends = old.of->counts.jobs + new.of->counts.jobs > 0 && !new.of->entity->idle;
    const bool has_response =
        old.of->metrics[METRIC_RESPONSE].count > 0 && new.of->metrics[METRIC_RESPONSE].count > 0;
    if (!ends && !new.of->entity->idle && isfinite(limit))
        differences_omit(comparison, OMISSION_NO_JOBS, new.trace, new.of->entity, NULL);
    for (size_t i = 0; i < COUNT_OF(COMPARED); i++) {
        const Metric metric = COMPARED[i].metric;
        const Figure figure = COMPARED[i].figure;
        const bool with_unfinished = ends && figure == FIGURE_MAX && metric < METRIC_COUNT_OF_JOBS;
        const Sample *unfinished = with_unfinished ? &new.of->unfinished[metric] : NULL;
        difference.metric = text_short("%s_%s", METRIC_KEYS[metric], FIGURE_KEYS[figure]);
        difference.old = figure_of(old, metric, figure, with_unfinished, comparison->unit);
        difference.new = figure_of(new, metric, figure, with_unfinished, comparison->unit);
        difference.unfinished = unfinished != NULL && unfinished->is_unfinished &&
                                        unfinished->value == statistics_worst(new.of, metric, true)
                                    ? unfinished
                                    : NULL;
        const bool is_gated = COMPARED[i].is_gated || (metric == METRIC_GROSS && !has_response);
        differences_add(comparison, difference,
                        is_gated && !new.of->entity->idle ? limit : INFINITY);
        if (is_gated && ends && new.of->counts.jobs > 0 &&
            isnan(difference.old) != isnan(difference.new))
            differences_omit(comparison, OMISSION_ONE_SIDED, new.trace, new.of->entity,
                             METRIC_KEYS[metric]);
    }
}

static void compare_entity(Comparison *comparison, Side old, Side new, double limit)
{
    const bool is_core = old.of->entity->kind == KIND_CORE;
    Difference difference = {.kind = ENTITY_KINDS[old.of->entity->kind].noun,
                             .name = name_of(old),
                             .entity = new.of->entity,
                             .metric = {"load"},
                             .quantity = QUANTITY_SHARE,
                             .old = statistics_load(old.of),
                             .new = statistics_load(new.of),
                             .new_unit = trace_unit(new.trace)};
    differences_add(comparison, difference, is_core ? limit : INFINITY);
    if (is_core)
        return;
    difference.metric = (ShortText){"preemptions_per_s"};
    difference.quantity = QUANTITY_RATE;
    difference.old = preemption_rate(old);
    difference.new = preemption_rate(new);
    differences_add(comparison, difference, INFINITY);
    difference.quantity = QUANTITY_TIME;
    compare_times(comparison, old, new, difference, limit);
}

/* Cores and processes come first in the statistics. `of` is NULL after them. */
static Side side_at(Run run, size_t index)
{
    const EntityStatistics *entity = index < run.assessment->statistics.entities.count
                                         ? &run.assessment->statistics.entities.items[index]
                                         : NULL;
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

/* An open path counts with its age, but only beside paths that get through. */
static double worst_of_chain(Run run, size_t chain, Metric metric, TimeUnit unit)
{
    const ChainFigures *figures = &run.assessment->chains.items[chain];
    return figures->metrics[metric].count > 0 ? 1.0 * chain_figures_worst(figures, metric) *
                                                    times_unit_ratio(trace_unit(run.trace), unit)
                                              : NAN;
}

static void compare_chains(Comparison *comparison, Run old, Run new, double limit)
{
    for (size_t i = 0; i < CHAIN_METRIC_COUNT * new.assessment->chains.count; i++) {
        const size_t chain = i / CHAIN_METRIC_COUNT;
        const Metric metric = CHAIN_METRICS[i % CHAIN_METRIC_COUNT];
        Difference difference = {
            .kind = "chain",
            .name = new.assessment->chains.items[chain].rule->name,
            .metric = text_short("%s_%s", METRIC_KEYS[metric], FIGURE_KEYS[FIGURE_MAX]),
            .quantity = QUANTITY_TIME,
            .old = worst_of_chain(old, chain, metric, comparison->unit),
            .new = worst_of_chain(new, chain, metric, comparison->unit)};
        /* A chain that no longer gets through is not merely unknown. */
        difference.is_regression = metric == METRIC_REACTION && isnan(difference.new);
        differences_add(comparison, difference, limit);
    }
}

/* A time is in the comparison's unit. For a lower limit it is negated, so that more is worse. */
static double badness_of(Run run, const Verdict *verdict, TimeUnit unit)
{
    const TableValue worst = verdict->worst;
    const double value = worst.kind == VALUE_SHARE ? worst.share
                         : worst.kind == VALUE_TIME
                             ? 1.0 * worst.integer * times_unit_ratio(trace_unit(run.trace), unit)
                             : worst.integer;
    return verdict->requirement->is_upper ? value : -value;
}

/* A requirement that the old run broke already would otherwise let anything pass. */
static bool is_violated_worse(Run old, Run new, VerdictChange change, TimeUnit unit, double limit)
{
    const double lengths = differences_run_length(new, unit) / differences_run_length(old, unit);
    const bool is_further =
        change.new->worst.kind != VALUE_COUNT
            ? differences_exceed(badness_of(old, change.old, unit),
                                 badness_of(new, change.new, unit), limit)
            : change.new->requirement->is_upper &&differences_are_more_frequent(
                  change.old->worst.integer, change.new->worst.integer, lengths, limit);
    return is_further || (change.new->requirement->column ==
                          COLUMN_EVERY &&differences_are_more_frequent(
                              change.old->violations, change.new->violations, lengths, limit));
}

static void compare_verdicts(Comparison *comparison, Run old, Run new, double limit)
{
    const Verdicts *verdicts = &new.assessment->verdicts;
    Map numbers = old_verdicts_number(&old.assessment->verdicts);
    for (size_t i = 0; i < verdicts->count; i++) {
        const Verdict *verdict = &verdicts->items[i];
        VerdictChange change = {
            .old = old_verdicts_find(&old.assessment->verdicts, &numbers, verdict), .new = verdict};
        const VerdictStatus before = change.old != NULL ? change.old->status : VERDICT_MET;
        const bool is_violated = verdict->status == VERDICT_VIOLATED;
        change.is_regression =
            isfinite(limit) &&
            (verdict->status != before
                 ? before == VERDICT_MET || is_violated
                 : is_violated && is_violated_worse(old, new, change, comparison->unit, limit));
        comparison->regressions += change.is_regression;
        comparison->violated += is_violated;
        comparison->gated +=
            isfinite(limit) && (change.is_regression || verdict->status != VERDICT_NO_DATA);
        if (verdict->status != before || change.is_regression)
            VECTOR_PUSH(&comparison->verdicts, change);
        else if (verdict->status != VERDICT_MET)
            VECTOR_PUSH(&comparison->omissions,
                        (Omission){is_violated ? OMISSION_STILL_VIOLATED : OMISSION_NO_DATA,
                                   "requirement", verdict->name, verdict->requirement->condition});
    }
    map_free(&numbers);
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

bool comparison_make(Run old, Run new, double limit, Comparison *comparison, Progress *progress)
{
    const LapseSearch search = {old, new, limit, comparison, progress};
    comparison->unit = MIN(trace_unit(old.trace), trace_unit(new.trace));
    for (size_t i = 0, k = 0; side_at(old, i).of != NULL || side_at(new, k).of != NULL;) {
        const int order = compare_sides(side_at(old, i), side_at(new, k));
        const Side only = order < 0 ? side_at(old, i) : side_at(new, k);
        if (order == 0)
            compare_entity(comparison, side_at(old, i), side_at(new, k), limit);
        else
            VECTOR_PUSH(&comparison->turnover, (Turnover){ENTITY_KINDS[only.of->entity->kind].noun,
                                                          name_of(only), order > 0, only.of});
        if (order == 0 && entity_is_process(only.of->entity))
            lapses_find(&search, side_at(old, i).of, side_at(new, k).of);
        i += order <= 0;
        k += order >= 0;
    }
    lapses_find_in_turnover(&search);

    compare_chains(comparison, old, new, limit);
    compare_verdicts(comparison, old, new, limit);
    VECTOR_SORT(&comparison->differences, compare_differences);
    return !progress_cancelled(progress);
}

void comparison_free(Comparison *comparison)
{
    VECTOR_FREE(&comparison->differences);
    VECTOR_FREE(&comparison->turnover);
    VECTOR_FREE(&comparison->verdicts);
    VECTOR_FREE(&comparison->omissions);
}
