#include "query/rules/verdicts.h"

#include <math.h>

#include "index/unknown_time.h"
#include "query/jobs/placement.h"
#include "query/rules/rule_syntax.h"

const char *const VERDICT_STATUS_NAMES[VERDICT_STATUS_COUNT] = {"met", "violated", "no-data"};

/* Between two ticks of the trace's clock, it is rounded so that whole times compare rightly. */
static TableValue limit_of(const Requirement *requirement, TimeUnit unit)
{
    const ValueKind kind = rule_syntax_limit_kind(requirement->column);
    if (kind == VALUE_SHARE)
        return columns_share(requirement->number);
    if (kind == VALUE_COUNT)
        return columns_number(kind, MIN(requirement->number, 0x1p62), true);
    Time limit = times_resolve(requirement->time, unit);
    const Time exact = times_resolve(requirement->time, UNIT_PS);
    const Time rounded = times_multiply(limit, times_unit_ratio(unit, UNIT_PS));
    if (requirement->time.has_unit && exact < TIME_MAX && exact > TIME_MIN)
        limit += requirement->is_upper ? -(rounded > exact) : rounded < exact;
    return columns_number(kind, limit, requirement->time.given);
}

static bool is_beyond(const Verdict *verdict, TableValue value)
{
    const int order = value.kind == VALUE_SHARE ? COMPARE(value.share, verdict->limit.share)
                                                : COMPARE(value.integer, verdict->limit.integer);
    return value.kind != VALUE_UNKNOWN && order == (verdict->requirement->is_upper ? 1 : -1);
}

/* A mean is no whole number, so neither it nor its limit may be rounded. */
static bool is_mean_beyond(const Requirement *requirement, const Summary *summary, TimeUnit unit)
{
    const TimeSpec time = requirement->time;
    const double limit =
        time.has_unit ? time.digits * pow(10, time.exponent) / times_unit_ratio(unit, UNIT_PS)
                      : time.digits;
    return requirement->is_upper ? summary_mean(summary) > limit : summary_mean(summary) < limit;
}

bool verdicts_is_deadline(const Verdict *verdict)
{
    return rules_is_deadline(verdict->requirement) && verdict->entity != NULL &&
           entity_is_process(verdict->entity);
}

static void judge_samples(const Trace *trace, const EntityStatistics *of, Verdict *verdict)
{
    const Requirement *requirement = verdict->requirement;
    const Summary *summary =
        of != NULL ? &of->metrics[verdict->metric] : &verdict->chain->metrics[verdict->metric];
    const Column column = requirement->column != COLUMN_EVERY
                              ? requirement->column
                              : COLUMN_FIGURES + (requirement->is_upper ? FIGURE_MAX : FIGURE_MIN);
    verdict->worst = column == COLUMN_SAMPLES ? columns_number(VALUE_COUNT, summary->count, true)
                                              : columns_of_summary(summary, column);
    if (column == COLUMN_FIGURES + FIGURE_MAX) {
        /* A partial sample can break a limit, but cannot show that it is kept. */
        const Time worst = of != NULL ? statistics_worst(of, verdict->metric, true)
                                      : chain_figures_worst(verdict->chain, verdict->metric);
        const bool tells = summary->count > 0 || requirement->is_deadline ||
                           (requirement->is_upper && worst > verdict->limit.integer);
        verdict->worst = columns_number(VALUE_TIME, worst, worst != TIME_UNKNOWN && tells);
    }
    if (verdict->worst.kind == VALUE_UNKNOWN)
        verdict->reason = of != NULL ? "the trace has no sample of it"
                                     : "no path along the chain ends within the trace";
    else if (column == COLUMN_FIGURES + FIGURE_MEAN
                 ? is_mean_beyond(requirement, summary, trace_unit(trace))
                 : is_beyond(verdict, verdict->worst))
        verdict->status = VERDICT_VIOLATED;
    else
        verdict->status = VERDICT_MET;
}

static bool needs_deadline(const Requirement *requirement)
{
    return requirement->column == COLUMN_LATENESS || requirement->column == COLUMN_MISSES ||
           (requirement->derivation != DERIVED_NOT &&
            requirement->derivation != DERIVED_SHARE_OF_STATE);
}

/* A model's limit holds for every job, so a lower one is about the quickest. */
static TableValue derived_value(const Requirement *requirement, const EntityStatistics *of)
{
    const Metric metric = statistics_limited_metric(of);
    const Summary *summary = &of->metrics[metric];
    const double in_state = of->total.time[requirement->state];
    if (requirement->derivation == DERIVED_SHARE_OF_STATE)
        return columns_share(of->total.span > 0 ? in_state / of->total.span : NAN);
    const Time response = requirement->is_upper ? statistics_worst(of, metric, true)
                          : summary->count > 0  ? summary->figures[FIGURE_MIN]
                                                : TIME_UNKNOWN;
    if (response == TIME_UNKNOWN || of->deadline == TIME_UNKNOWN)
        return (TableValue){.kind = VALUE_UNKNOWN};
    const Time lateness = times_between(of->deadline, response);
    if (requirement->derivation == DERIVED_LATENESS)
        return columns_number(VALUE_TIME, lateness, true);
    const double part = requirement->derivation == DERIVED_RELATIVE_LATENESS ? lateness : response;
    return columns_share(of->deadline > 0 ? part / of->deadline : NAN);
}

static void judge_figure(const Trace *trace, const EntityStatistics *of, Verdict *verdict)
{
    const Requirement *requirement = verdict->requirement;
    if (requirement->core != NULL &&
        !placement_is_only_on(trace, of->entity, requirement->core, NULL)) {
        verdict->reason = "it asks about one core, and this does not always run there";
        return;
    }
    verdict->worst = requirement->derivation != DERIVED_NOT
                         ? derived_value(requirement, of)
                         : columns_value(trace, of, requirement->column, METRIC_COUNT);
    if (verdict->worst.kind != VALUE_UNKNOWN)
        verdict->status = is_beyond(verdict, verdict->worst) ? VERDICT_VIOLATED : VERDICT_MET;
    else if (needs_deadline(requirement) && of->deadline == TIME_UNKNOWN)
        verdict->reason = "it needs a deadline, such as an upper limit on the response";
    else
        verdict->reason = "the trace does not tell it";
}

static bool is_inferred(const Verdict *verdict)
{
    const Column column = verdict->requirement->column;
    for (size_t i = 0; verdict->chain != NULL && i < verdict->chain->chain.count; i++)
        if (verdict->chain->chain.members[i]->has_inferred_jobs)
            return true;
    return verdict->entity != NULL && verdict->entity->has_inferred_jobs && column != COLUMN_LOAD &&
           column != COLUMN_MIGRATIONS && verdict->metric != METRIC_SLICE &&
           verdict->metric != METRIC_OFF_CORE;
}

void verdicts_judge(const Trace *trace, Verdict *verdict)
{
    const EntityStatistics *of = verdict->of;
    const Requirement *requirement = verdict->requirement;
    const ChainFigures *chain = verdict->chain;
    verdict->status = VERDICT_NO_DATA;
    verdict->limit = limit_of(requirement, trace_unit(trace));
    verdict->metric = requirement->metric;
    /* Without activations, a plain deadline counts from the start. So does any limit on the
     * response that the gross time already breaks. */
    if (of != NULL && verdicts_is_deadline(verdict) &&
        (requirement->is_deadline ||
         statistics_worst(of, METRIC_GROSS, true) > verdict->limit.integer))
        verdict->metric = statistics_limited_metric(of);
    if (requirement->obstacle != NULL) {
        verdict->reason = requirement->obstacle;
    } else if (of == NULL && (chain == NULL || chain->chain.count == 0)) {
        verdict->reason = "the trace has nothing of that name with this metric";
    } else if (verdict->metric != METRIC_COUNT) {
        judge_samples(trace, of, verdict);
    } else if (of != NULL) {
        judge_figure(trace, of, verdict);
    }
    if (chain != NULL && chain->remark.length > 0 &&
        (chain->chain.count == 0 || verdict->reason == NULL))
        verdict->reason = buffer_text(&chain->remark);
    if (verdict->status == VERDICT_MET && of != NULL && unknown_time_touches(of->entity, of->range))
        verdict->reason = "events were lost, and what they touch is not judged";
    if (verdict->reason == NULL && is_inferred(verdict))
        verdict->reason =
            of != NULL && of->counts.undated_activations > 0 &&
                    (verdict->metric == METRIC_RESPONSE || verdict->metric == METRIC_START_DELAY)
                ? "its jobs are inferred, and some took at most this long"
                : "its jobs are inferred";
    verdict->violations =
        verdict->status == VERDICT_VIOLATED && requirement->column != COLUMN_EVERY;
}

static double as_number(TableValue value)
{
    return value.kind == VALUE_SHARE ? value.share : value.integer;
}

double verdicts_margin(const Verdict *verdict)
{
    if (verdict->status == VERDICT_NO_DATA)
        return NAN;
    const double limit = as_number(verdict->limit);
    const double left = verdict->requirement->is_upper ? limit - as_number(verdict->worst)
                                                       : as_number(verdict->worst) - limit;
    return limit != 0 ? left / fabs(limit) : COMPARE(left, 0);
}

bool verdicts_ranking(const Verdict *verdict, TimeRange range, Ranking *ranking)
{
    if (verdict->status == VERDICT_NO_DATA || verdict->metric == METRIC_COUNT)
        return false;
    const Column column = verdict->requirement->column;
    *ranking = (Ranking){.entity = verdict->entity,
                         .metric = verdict->metric,
                         .range = range,
                         .smallest_first = column == COLUMN_FIGURES + FIGURE_MIN ||
                                           (!verdict->requirement->is_upper &&
                                            column != COLUMN_FIGURES + FIGURE_MAX)};
    if (verdict->chain != NULL) {
        ranking->chain = verdict->chain->chain;
        ranking->entity = ranking->chain.members[0];
    }
    return true;
}

ShortText verdicts_format(const Trace *trace, TableValue value)
{
    const TimeUnit unit = trace_unit(trace);
    if (value.kind == VALUE_SHARE)
        return text_short("%.6g%%", 100 * value.share);
    return value.kind == VALUE_COUNT
               ? text_count(value.integer)
               : times_format_in(value.integer, unit, times_suitable_unit(value.integer, unit));
}

void verdicts_add_text(const Trace *trace, const Verdict *verdict, Buffer *text)
{
    const Requirement *requirement = verdict->requirement;
    buffer_printf(text, "%s %s", verdict->name, requirement->condition);
    if (requirement->title != NULL)
        buffer_printf(text, " (%s)", requirement->title);
    if (verdict->status == VERDICT_NO_DATA) {
        buffer_printf(text, " cannot be judged: %s", verdict->reason);
        return;
    }
    buffer_printf(text, " is %s", VERDICT_STATUS_NAMES[verdict->status]);
    if (verdict->violations > 1)
        buffer_printf(text, " %s times", text_count(verdict->violations).text);
    buffer_printf(text, ": %s %s", requirement->column == COLUMN_EVERY ? "the worst is" : "it is",
                  verdicts_format(trace, verdict->worst).text);
    if (verdict->reason != NULL)
        buffer_printf(text, "; %s", verdict->reason);
}
