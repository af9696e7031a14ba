#include "query/figures/statistics.h"

#include <pthread.h>

#include "base/parallel.h"
#include "index/track_cursor.h"
#include "query/catalog.h"
#include "query/figures/periods.h"
#include "query/jobs/costs.h"
#include "query/jobs/deadlines.h"

typedef struct {
    const Trace *trace;
    Statistics *statistics;
    OverheadIndex overhead;
    Crowds *crowds;
    const StatisticsRequest *request;

    atomic_bool stopped;
    pthread_mutex_t lock; /* for the pairs */
    PairTable pairs;
} Computation;

typedef struct {
    Computation *computation;
    EntityStatistics *entity;
    VECTOR(Time) values[METRIC_COUNT];
    PairTable pairs;
} Worker;

static void collect_partial(EntityStatistics *entity, const Sample *sample)
{
    Time *greatest = sample->is_asleep ? entity->greatest_asleep : entity->greatest_partial;
    greatest[sample->metric] = MAX(greatest[sample->metric], sample->value);
    if (!sample->is_unfinished || sample->metric >= METRIC_COUNT_OF_JOBS)
        return;
    Sample *furthest = &entity->unfinished[sample->metric];
    /* One that is awake tells more than one that sleeps, however old. */
    if (!furthest->is_unfinished ||
        (furthest->is_asleep != sample->is_asleep ? furthest->is_asleep
                                                  : sample->value > furthest->value))
        *furthest = *sample;
}

/* The longer response, or without activations the longer gross time; of equals, the earlier. */
static bool is_worse_job(const Sample *sample, const Sample *worst)
{
    if (sample->metric != METRIC_RESPONSE && sample->metric != METRIC_GROSS)
        return false;
    if (worst->metric != sample->metric)
        return worst->metric != METRIC_RESPONSE;
    return sample->value > worst->value ||
           (sample->value == worst->value && sample->first_index < worst->first_index);
}

static void collect(void *context, const Sample *sample)
{
    Worker *worker = context;
    EntityStatistics *entity = worker->entity;
    entity->overruns += sample->metric == METRIC_RESPONSE && entity->period != TIME_UNKNOWN &&
                        sample->value > entity->period;
    entity->deadline_misses += entity->deadline != TIME_UNKNOWN &&
                               sample->metric == statistics_limited_metric(entity) &&
                               sample->value > entity->deadline;
    if (sample->is_partial) {
        collect_partial(entity, sample);
        return;
    }
    if (is_worse_job(sample, &entity->worst_job))
        entity->worst_job = *sample;
    if (VECTOR_TRY_ROOM(&worker->values[sample->metric]))
        VECTOR_PUSH(&worker->values[sample->metric], sample->value);
    else
        worker->computation->stopped = true;
}

static void count_lost_activations(EntityStatistics *process, TimeRange range, Progress *progress)
{
    TrackCursor cursor;
    for (track_open_range(&cursor, entity_track(process->entity, TRACK_INSTANTS), range.from);
         track_step(&cursor) && cursor.last.time <= range.to && progress_step(progress, 1);)
        process->lost_activations += cursor.last.instance == INSTANT_LOST_ACTIVATION;
}

static void count_boosts(EntityStatistics *task, TimeRange range, Progress *progress)
{
    const Track *priorities = entity_track(task->entity, TRACK_PRIORITY);
    TrackCursor cursor;
    task->boost_time = cells_total(priorities, range).time[STATE_BOOSTED];
    for (track_open_range(&cursor, priorities, range.from);
         track_step(&cursor) && cursor.last.time <= range.to && progress_step(progress, 1);)
        task->boosts += cursor.last.to == STATE_BOOSTED && cursor.last.from != STATE_BOOSTED;
}

static void list_accessors(const Trace *trace, const Accessors *accessors, Buffer *text)
{
    for (size_t i = 0; i < accessors->count; i++)
        if (accessors->items[i].first.by != NAME_NONE)
            buffer_printf(text, "%s%s", text->length > 0 ? ", " : "",
                          trace_name(trace, accessors->items[i].first.by));
}

static void measure(Worker *worker, Progress *progress)
{
    const Computation *computation = worker->computation;
    const TimeRange range = computation->statistics->range;
    EntityStatistics *entity = worker->entity;
    entity->range = range;
    entity->worst_job.metric = METRIC_COUNT;
    entity->deadline =
        deadline_rules_limit(computation->request->deadlines, computation->trace, entity->entity);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        entity->greatest_partial[metric] = entity->greatest_asleep[metric] = TIME_UNKNOWN;
    if (entity_is_process(entity->entity))
        count_lost_activations(entity, range, progress);
    entity->total = cells_total(entity_track(entity->entity, TRACK_STATES), range);
    entity->period = periods_find(entity->entity, range, progress);
    entity->presence = cells_total(entity_track(entity->entity, TRACK_PRESENCE), range);
    if (entity_track(entity->entity, TRACK_PRIORITY) != NULL)
        count_boosts(entity, range, progress);
    if (entity->entity->kind == KIND_SIGNAL) {
        flow_count(entity->entity, range, &entity->use, progress);
        list_accessors(computation->trace, &entity->use.writers, &entity->writers);
        list_accessors(computation->trace, &entity->use.readers, &entity->readers);
    }
    if (entity->entity->kind == KIND_CORE) {
        entity->peak = peak_load_find(computation->trace, entity->entity, range);
        const CoreUsage usage = core_usage_walk(computation->trace, &computation->overhead,
                                                entity->entity, range, &worker->pairs, progress);
        entity->switches = usage.switches;
        entity->counts.preemptions += usage.preemptions;
        entity->os_overhead = usage.os_overhead;
        return;
    }
    if (computation->request->with_causes && entity_is_process(entity->entity) &&
        !entity->entity->idle)
        costs_sum_among(computation->crowds, computation->trace, entity->entity, range,
                        &entity->causes, progress);
    entity->counts =
        samples_walk(computation->trace, entity->entity, range,
                     METRICS_USUAL | computation->request->on_demand, collect, worker, progress);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        entity->metrics[metric] =
            summary_of(worker->values[metric].items, worker->values[metric].count);
}

static void merge_pairs(Computation *computation, PairTable *own)
{
    pthread_mutex_lock(&computation->lock);
    for (size_t i = 0; i < own->pairs.count; i++) {
        const PreemptionPair *pair = &own->pairs.items[i];
        PreemptionPair *merged = core_usage_pair(&computation->pairs, *pair);
        if (merged != NULL) {
            merged->count += pair->count;
            merged->time = times_add(merged->time, pair->time);
        }
    }
    pthread_mutex_unlock(&computation->lock);
    VECTOR_FREE(&own->pairs);
    map_free(&own->numbers);
}

static void measure_entity(void *context, size_t index, Progress *progress)
{
    Computation *computation = context;
    Worker worker = {.computation = computation,
                     .entity = &computation->statistics->entities.items[index]};
    if (computation->stopped)
        return;
    measure(&worker, progress);
    merge_pairs(computation, &worker.pairs);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        VECTOR_FREE(&worker.values[metric]);
}

bool statistics_cover(const Entity *entity)
{
    const Metric *metrics = NULL;
    /* An instruction block that only has reads and writes never runs. */
    const bool never_runs =
        entity->type == TYPE_INSTRUCTION_BLOCK && entity_track(entity, TRACK_STATES) == NULL;
    return entity->kind != KIND_CALL && !never_runs &&
           (entity->kind == KIND_CORE || samples_metrics(entity, &metrics) > 0);
}

/* Returns how many changes are to be walked. */
static uint64_t list_entities(Computation *computation)
{
    const Map *only = computation->request->only;
    Catalog catalog = {0};
    uint64_t changes = 0;
    catalog_list(computation->trace, &catalog);
    for (size_t i = 0; i < catalog.count && !computation->stopped; i++) {
        const Entity *entity = catalog.items[i].entity;
        if (!statistics_cover(entity) ||
            (only != NULL && map_get(only, (MapKey){entity->id, 0}) == 0))
            continue;
        computation->stopped = !VECTOR_TRY_ROOM(&computation->statistics->entities);
        if (!computation->stopped)
            VECTOR_PUSH(&computation->statistics->entities, (EntityStatistics){.entity = entity});
        changes +=
            cells_total(entity_track(entity, TRACK_STATES), computation->statistics->range).changes;
    }
    VECTOR_FREE(&catalog);
    return changes;
}

static int compare_pairs(const void *a, const void *b)
{
    const PreemptionPair *left = a;
    const PreemptionPair *right = b;
    if (left->is_schedule_point != right->is_schedule_point)
        return left->is_schedule_point ? 1 : -1;
    if (left->count != right->count)
        return COMPARE(right->count, left->count);
    return COMPARE(map_pack(left->victim, left->preemptor),
                   map_pack(right->victim, right->preemptor));
}

bool statistics_compute(const Trace *trace, const StatisticsRequest *request,
                        Statistics *statistics, Progress *progress)
{
    TimeRange range = request->range;
    const TimeRange span = trace_span(trace);
    MemoryWatch watch = {0};
    MemoryWatch *outer_watch = memory_watch(&watch);
    statistics_free(statistics);
    range.from = CLAMP(range.from, span.from, span.to);
    range.to = CLAMP(range.to, range.from, span.to);
    statistics->range = range;
    statistics->events = event_store_count_through(&trace->events, range.to) -
                         event_store_count_before(&trace->events, range.from);
    Crowds crowds;
    crowds_init(&crowds, range);
    Computation computation = {.trace = trace,
                               .crowds = &crowds,
                               .statistics = statistics,
                               .request = request,
                               .lock = PTHREAD_MUTEX_INITIALIZER};
    const uint64_t changes = list_entities(&computation);
    if (progress != NULL) {
        progress->total = changes;
        /* No threads are started for what would exceed its budget anyway. */
        progress->cancelled |= progress->budget != 0 && changes > progress->budget;
        computation.stopped = computation.stopped || progress->cancelled;
    }
    core_usage_index_overhead(trace, &computation.overhead);
    const bool is_whole =
        !computation.stopped &&
        parallel_for_each(statistics->entities.count, statistics_are_large(statistics),
                          measure_entity, &computation, progress);
    crowds_free(&crowds);
    map_free(&computation.overhead.calls);
    map_free(&computation.pairs.numbers);
    pthread_mutex_destroy(&computation.lock);
    statistics->pairs = computation.pairs.pairs;
    VECTOR_SORT(&statistics->pairs, compare_pairs);

    memory_watch(outer_watch);
    if (is_whole && !computation.stopped && !watch.exhausted)
        return true;
    statistics_free(statistics);
    return false;
}

void statistics_free(Statistics *statistics)
{
    for (size_t i = 0; i < statistics->entities.count; i++) {
        EntityStatistics *entity = &statistics->entities.items[i];
        VECTOR_FREE(&entity->causes);
        flow_free(&entity->use);
        buffer_free(&entity->writers);
        buffer_free(&entity->readers);
    }
    VECTOR_FREE(&statistics->entities);
    VECTOR_FREE(&statistics->pairs);
}

Time statistics_worst(const EntityStatistics *entity, Metric metric, bool with_sleeping)
{
    const Summary *summary = &entity->metrics[metric];
    return MAX(MAX(summary->count > 0 ? summary->figures[FIGURE_MAX] : TIME_UNKNOWN,
                   entity->greatest_partial[metric]),
               with_sleeping ? entity->greatest_asleep[metric] : TIME_UNKNOWN);
}

Time statistics_limit(const EntityStatistics *process)
{
    return periods_limit(process->deadline, process->period);
}

Metric statistics_limited_metric(const EntityStatistics *process)
{
    return process->entity->has_activations ? METRIC_RESPONSE : METRIC_GROSS;
}

double statistics_risk(const EntityStatistics *process, bool with_sleeping)
{
    return periods_risk(
        statistics_worst(process, statistics_limited_metric(process), with_sleeping),
        statistics_limit(process));
}

double statistics_load(const EntityStatistics *entity)
{
    const double load = cells_load(entity->entity, &entity->total);
    return entity->total.span > 0 && !entity->entity->is_signalling && !entity->entity->is_tick &&
                   entity->entity->kind != KIND_SIGNAL
               ? load / entity->total.span
               : NAN;
}
