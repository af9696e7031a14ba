#include "query/comparison/differences.h"

#include <math.h>

/* Keeps a change of exactly the limit from failing by a rounding error. */
static const double TOLERANCE = 1e-9;
/* In standard deviations of a count. */
static const double LEAST_EVIDENCE = 3;

static double percent_change(double old, double new)
{
    return old == new ? 0 : old == 0 ? INFINITY *new : (new - old) / fabs(old) * 100;
}

bool differences_exceed(double old, double new, double limit)
{
    return percent_change(old, new) > limit + TOLERANCE;
}

bool differences_are_more_frequent(uint64_t old, uint64_t new, double lengths, double limit)
{
    const double expected = old > 0 ? old * lengths : 0;
    const double variance = old > 0 ? expected * (1 + lengths) : 0;
    return differences_exceed(expected, new, limit) &&
           new - expected > LEAST_EVIDENCE *sqrt(variance);
}

double differences_run_length(Run run, TimeUnit unit)
{
    return 1.0 * times_length(run.assessment->statistics.range) *
           times_unit_ratio(trace_unit(run.trace), unit);
}

void differences_add(Comparison *comparison, Difference difference, double limit)
{
    if (isnan(difference.old) && isnan(difference.new))
        return;
    difference.change = percent_change(difference.old, difference.new);
    difference.is_gated =
        isfinite(limit) && (difference.is_regression || !isnan(difference.change));
    difference.is_regression =
        difference.is_gated &&
        (difference.is_regression || differences_exceed(difference.old, difference.new, limit));
    comparison->gated += difference.is_gated;
    comparison->regressions += difference.is_regression;
    VECTOR_PUSH(&comparison->differences, difference);
}

void differences_omit(Comparison *comparison, OmissionReason reason, const Trace *trace,
                      const Entity *entity, const char *detail)
{
    VECTOR_PUSH(&comparison->omissions, (Omission){reason, ENTITY_KINDS[entity->kind].noun,
                                                   trace_entity_name(trace, entity), detail});
}
