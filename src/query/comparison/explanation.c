#include "query/comparison/explanation.h"

#include <math.h>
#include <string.h>

#include "query/catalog.h"
#include "query/comparison/own_times.h"

static const double LEAST_SHIFT = 0.05;
static const double LEAST_SUFFERING = 0.1;
static const double LEAST_LOAD = 0.005;
/* In standard errors. Dozens of entities are looked at, so two would often be chance. */
static const double LEAST_EVIDENCE = 3;
/* Values that are spread evenly have a range of so many standard deviations. */
static const double DEVIATIONS_IN_RANGE = 3.46;

typedef struct {
    double own; /* summed over its jobs or runs */
    const Entity *caller;
    double by_caller;
} Share;

typedef struct {
    Run run;
    double scale, length; /* to the common unit, and the run's in that */
    Map by_name, by_id;
    Share *shares; /* beside the statistics */
} Side;

static Share *share_of(const Side *side, const Entity *entity)
{
    const uint64_t number = entity != NULL ? map_get(&side->by_id, (MapKey){entity->id, 0}) : 0;
    return number != 0 ? &side->shares[number - 1] : NULL;
}

static Side open_side(Run run, TimeUnit unit)
{
    const Statistics *statistics = &run.assessment->statistics;
    Side side = {.run = run,
                 .scale = times_unit_ratio(trace_unit(run.trace), unit),
                 .shares = memory_alloc((statistics->entities.count + 1) * sizeof(Share))};
    OwnTimes times = {0};
    side.length = side.scale * times_length(statistics->range);
    for (size_t i = 0; i < statistics->entities.count; i++) {
        map_put(&side.by_name, catalog_entity_key(run.trace, statistics->entities.items[i].entity),
                i + 1);
        map_put(&side.by_id, (MapKey){statistics->entities.items[i].entity->id, 0}, i + 1);
    }
    own_times_sum(run.trace, &times, NULL);
    for (size_t i = 0; i < times.count; i++) {
        const OwnTime *time = &times.items[i];
        Share *process = share_of(&side, time->process);
        Share *runnable = share_of(&side, time->runnable);
        if (process != NULL)
            process->own += side.scale * time->time;
        if (runnable == NULL)
            continue;
        runnable->own += side.scale * time->time;
        if (time->time >= runnable->by_caller)
            *runnable = (Share){runnable->own, time->process, time->time};
    }
    VECTOR_FREE(&times);
    return side;
}

static void close_side(Side *side)
{
    map_free(&side->by_name);
    map_free(&side->by_id);
    memory_free(side->shares);
}

/* A mean, and the square of its standard error. */
typedef struct {
    double mean, doubt, count;
} Estimate;

static Estimate estimate(const Side *side, const Summary *summary)
{
    const double deviation =
        side->scale * times_between(summary->figures[FIGURE_MIN], summary->figures[FIGURE_MAX]) /
        DEVIATIONS_IN_RANGE;
    return summary->count > 0 ? (Estimate){side->scale * summary_mean(summary),
                                           deviation * deviation / summary->count, summary->count}
                              : (Estimate){NAN, NAN, 0};
}

/* What jobs that are not whole have run is in the sum, but they are not in the count. */
static Estimate own_time(const Side *side, const EntityStatistics *of)
{
    const Share *share = share_of(side, of->entity);
    const double on_core = side->scale * cells_on_core(&of->total);
    Estimate net = estimate(side, &of->metrics[METRIC_NET]);
    const double own_part =
        share != NULL && on_core > 0 && (entity_is_process(of->entity) || share->caller != NULL)
            ? MIN(share->own / on_core, 1)
            : 1;
    net.mean *= own_part;
    net.doubt *= own_part * own_part;
    return net;
}

static Estimate gap(const Side *side, const EntityStatistics *of)
{
    if (of->period != TIME_UNKNOWN)
        return (Estimate){side->scale * of->period, 0, of->counts.jobs};
    /* Starts would be spread by the very delays that are to be explained. */
    return estimate(side, &of->metrics[METRIC_ACTIVATE_TO_ACTIVATE]);
}

static bool has_shifted(Estimate old, Estimate new)
{
    const double change = fabs(new.mean - old.mean);
    return change > 0 && change >= LEAST_SHIFT * old.mean &&
           change >= LEAST_EVIDENCE * sqrt(old.doubt + new.doubt);
}

typedef struct {
    Side old, new;
    RunExplanation *explanation;
    /* For each process of the new run, its runnable that added or took away most. */
    Map movers;
    VECTOR(Shift) moves;
    Map explained; /* the processes that have a runnable among the shifts */
} Explainer;

static Shift time_shift(const Explainer *explainer, const EntityStatistics *new, Estimate before,
                        Estimate now)
{
    return (Shift){.kind = SHIFT_OF_TIME,
                   .entity = new->entity,
                   .name = trace_entity_name(explainer->new.run.trace, new->entity),
                   .old = before.mean,
                   .new = now.mean,
                   .load = (now.mean - before.mean) * now.count / explainer->new.length};
}

static void compare_runnable(Explainer *explainer, const EntityStatistics *old,
                             const EntityStatistics *new)
{
    const Estimate before = own_time(&explainer->old, old);
    const Estimate now = own_time(&explainer->new, new);
    const Share *share = share_of(&explainer->new, new->entity);
    const Entity *caller = share != NULL ? share->caller : NULL;
    const MapKey key = {caller != NULL ? caller->id : ENTITY_NONE, 0};
    Shift shift = time_shift(explainer, new, before, now);
    shift.related = caller != NULL ? trace_entity_name(explainer->new.run.trace, caller) : NULL;
    if (has_shifted(before, now)) {
        VECTOR_PUSH(&explainer->explanation->shifts, shift);
        map_put(&explainer->explained, key, 1);
    }
    const uint64_t mover = map_get(&explainer->movers, key);
    if (!isnan(shift.load) && (mover == 0 || mover > explainer->moves.count ||
                               fabs(shift.load) > fabs(explainer->moves.items[mover - 1].load))) {
        VECTOR_PUSH(&explainer->moves, shift);
        map_put(&explainer->movers, key, explainer->moves.count);
    }
}

static void compare_process(Explainer *explainer, const EntityStatistics *old,
                            const EntityStatistics *new)
{
    const Estimate before = own_time(&explainer->old, old);
    const Estimate now = own_time(&explainer->new, new);
    const Estimate gaps[] = {gap(&explainer->old, old), gap(&explainer->new, new)};
    const MapKey key = {new->entity->id, 0};
    const uint64_t mover = map_get(&explainer->movers, key);
    Shift shift = time_shift(explainer, new, before, now);
    if (mover != 0 && mover <= explainer->moves.count &&
        explainer->moves.items[mover - 1].load * shift.load > 0)
        shift.related = explainer->moves.items[mover - 1].name;
    if (has_shifted(before, now) && map_get(&explainer->explained, key) == 0)
        VECTOR_PUSH(&explainer->explanation->shifts, shift);
    if (has_shifted(gaps[0], gaps[1]) && gaps[0].mean > 0 && gaps[1].mean > 0 && now.count > 0)
        VECTOR_PUSH(&explainer->explanation->shifts,
                    (Shift){SHIFT_OF_RATE, new->entity, shift.name, NULL, gaps[0].mean,
                            gaps[1].mean, now.mean / gaps[1].mean - now.mean / gaps[0].mean});
    const double loads[] = {statistics_load(old), statistics_load(new)};
    if (new->counts.jobs == 0 && old->counts.jobs == 0 && new->entity->has_inferred_jobs &&
        fabs(loads[1] - loads[0]) >= MAX(LEAST_LOAD, LEAST_SHIFT * loads[0]))
        VECTOR_PUSH(&explainer->explanation->shifts,
                    (Shift){SHIFT_OF_LOAD, new->entity, shift.name, NULL, loads[0], loads[1],
                            loads[1] - loads[0]});
}

/* NAN if that process may be among the unnamed rest of a crowd. */
static double cost_for_each_job(const Side *side, const EntityStatistics *of, Cause cause,
                                const char *name)
{
    double time = 0;
    for (size_t i = 0; i < of->causes.count; i++) {
        const BlamePart *part = &of->causes.items[i];
        if (part->cause == cause && part->entity != NULL &&
            strcmp(trace_entity_name(side->run.trace, part->entity), name) == 0)
            time += part->time;
    }
    if (time == 0 && cause == CAUSE_PROCESS && of->causes.count > 0 &&
        blame_is_rest_of_crowd(&of->causes.items[of->causes.count - 1]))
        return NAN;
    return side->scale * time / MAX(of->counts.jobs + of->counts.unfinished, 1);
}

static void compare_response(const Explainer *explainer, const EntityStatistics *old,
                             const EntityStatistics *new)
{
    enum { MOST_CAUSES = 32 };
    const Metric metric = statistics_limited_metric(new);
    const Time worst[] = {statistics_worst(old, metric, false),
                          statistics_worst(new, metric, false)};
    Suffering suffering = {.name = trace_entity_name(explainer->new.run.trace, new->entity),
                           .metric = metric,
                           .old = worst[0] * explainer->old.scale,
                           .new = worst[1] * explainer->new.scale};
    if (old->counts.jobs == 0 || worst[0] <= 0 || worst[1] == TIME_UNKNOWN ||
        suffering.new < (1 + LEAST_SUFFERING) * suffering.old)
        return;
    for (size_t i = 0; i < MIN(new->causes.count, MOST_CAUSES); i++) {
        const BlamePart *part = &new->causes.items[i];
        if (part->entity == NULL || part->entity->kind == KIND_CORE)
            continue;
        const char *name = trace_entity_name(explainer->new.run.trace, part->entity);
        const double cost = cost_for_each_job(&explainer->new, new, part->cause, name) -
                            cost_for_each_job(&explainer->old, old, part->cause, name);
        if (cost > suffering.cost) {
            suffering.cost = cost;
            suffering.cause = part->cause;
            suffering.culprit = part->cause != CAUSE_ITSELF ? name : NULL;
        }
    }
    VECTOR_PUSH(&explainer->explanation->sufferings, suffering);
}

static int compare_shifts(const void *a, const void *b)
{
    const Shift *left = a;
    const Shift *right = b;
    if ((left->load > 0) != (right->load > 0))
        return left->load > 0 ? -1 : 1;
    return left->load != right->load ? COMPARE(fabs(right->load), fabs(left->load))
                                     : text_compare_natural(left->name, right->name);
}

static int compare_sufferings(const void *a, const void *b)
{
    const Suffering *left = a;
    const Suffering *right = b;
    const int order = COMPARE(right->new / right->old, left->new / left->old);
    return order != 0 ? order : text_compare_natural(left->name, right->name);
}

void explanation_make(Run old, Run new, TimeUnit unit, RunExplanation *explanation)
{
    Explainer explainer = {
        .old = open_side(old, unit), .new = open_side(new, unit), .explanation = explanation};
    const Statistics *statistics = &new.assessment->statistics;
    /* From the back, since the runnables come after the processes. */
    for (size_t i =
             explainer.old.length > 0 && explainer.new.length > 0 ? statistics->entities.count : 0;
         i-- > 0;) {
        const EntityStatistics *now = &statistics->entities.items[i];
        const uint64_t number =
            map_get(&explainer.old.by_name, catalog_entity_key(new.trace, now->entity));
        if (number == 0 || now->entity->idle)
            continue;
        const EntityStatistics *before = &old.assessment->statistics.entities.items[number - 1];
        if (now->entity->kind == KIND_RUNNABLE) {
            compare_runnable(&explainer, before, now);
        } else if (entity_is_process(now->entity)) {
            compare_process(&explainer, before, now);
            compare_response(&explainer, before, now);
        }
    }
    VECTOR_SORT(&explanation->shifts, compare_shifts);
    VECTOR_SORT(&explanation->sufferings, compare_sufferings);
    map_free(&explainer.movers);
    map_free(&explainer.explained);
    VECTOR_FREE(&explainer.moves);
    close_side(&explainer.old);
    close_side(&explainer.new);
}

void explanation_free(RunExplanation *explanation)
{
    VECTOR_FREE(&explanation->shifts);
    VECTOR_FREE(&explanation->sufferings);
}
