#include "query/statistics.h"

#include "base/threads.h"
#include "query/catalog.h"
#include "query/core_usage.h"

/* Below this many events, starting threads costs more than it gains. */
enum { PARALLEL_EVENTS = 100000 };

typedef struct {
    const Trace *trace;
    Statistics *statistics;
    OverheadIndex overhead;
    Progress *progress; /* only the thread that began the work may touch it */
    pthread_t owner;
    atomic_size_t next_entity;
    _Atomic uint64_t unreported;
    atomic_bool stopped;
    pthread_mutex_t lock;
    PairTable pairs;
} Work;

typedef struct {
    Work *work;
    EntityStatistics *entity;
    VECTOR(Time) values[METRIC_COUNT];
    PairTable pairs;
} Worker;

static bool share_progress(void *context, UNUSED double fraction)
{
    Work *work = context;
    work->unreported += PROGRESS_STEPS_PER_REPORT;
    if (pthread_equal(pthread_self(), work->owner) &&
        !progress_step(work->progress, atomic_exchange(&work->unreported, 0)))
        work->stopped = true;
    return !work->stopped;
}

static bool is_worse(const Sample *sample, const EntityStatistics *entity)
{
    const Sample *worst = &entity->worst_job;
    if (worst->metric != sample->metric)
        return worst->metric != METRIC_RESPONSE;
    return sample->value > worst->value ||
           (sample->value == worst->value && sample->first_index < worst->first_index);
}

static void collect(void *context, const Sample *sample)
{
    Worker *worker = context;
    if ((sample->metric == METRIC_RESPONSE || sample->metric == METRIC_GROSS) &&
        is_worse(sample, worker->entity))
        worker->entity->worst_job = *sample;
    if (VECTOR_TRY_ROOM(&worker->values[sample->metric]))
        VECTOR_PUSH(&worker->values[sample->metric], sample->value);
    else
        worker->work->stopped = true;
}

static void measure(Worker *worker, EntityStatistics *entity, Progress *progress)
{
    const Work *work = worker->work;
    const TimeRange range = work->statistics->range;
    worker->entity = entity;
    entity->worst_job.metric = METRIC_COUNT;
    entity->total = cells_total(entity_track(entity->entity, TRACK_STATES), range);
    if (entity->entity->kind == KIND_CORE) {
        core_usage_walk(work->trace, &work->overhead, range, entity, &worker->pairs, progress);
        return;
    }
    entity->counts = samples_walk(work->trace, entity->entity, range, collect, worker, progress);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        entity->metrics[metric] =
            summary_of(worker->values[metric].items, worker->values[metric].count);
        worker->values[metric].count = 0;
    }
}

static void merge_pairs(Work *work, PairTable *own)
{
    pthread_mutex_lock(&work->lock);
    for (size_t i = 0; i < own->pairs.count; i++) {
        const PreemptionPair *pair = &own->pairs.items[i];
        PreemptionPair *merged = core_usage_pair(&work->pairs, pair->preemptor, pair->victim);
        if (merged != NULL) {
            merged->count += pair->count;
            merged->time = times_add(merged->time, pair->time);
        }
    }
    pthread_mutex_unlock(&work->lock);
    VECTOR_FREE(&own->pairs);
    map_free(&own->numbers);
}

static void *run_worker(void *context)
{
    Work *work = context;
    Worker worker = {.work = work};
    Progress progress = {.report = share_progress, .context = work};
    for (size_t i = work->next_entity++; i < work->statistics->entities.count && !work->stopped;
         i = work->next_entity++)
        measure(&worker, &work->statistics->entities.items[i], &progress);
    merge_pairs(work, &worker.pairs);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        VECTOR_FREE(&worker.values[metric]);
    return NULL;
}

/* Returns how many changes are to be walked. */
static uint64_t list_entities(Work *work)
{
    Catalog catalog = {0};
    uint64_t changes = 0;
    catalog_list(work->trace, &catalog);
    for (size_t i = 0; i < catalog.count && !work->stopped; i++) {
        const Entity *entity = catalog.items[i].entity;
        const Metric *metrics = NULL;
        if (entity->kind == KIND_CALL ||
            (entity->kind != KIND_CORE && samples_metrics(work->trace, entity, &metrics) == 0))
            continue;
        work->stopped = !VECTOR_TRY_ROOM(&work->statistics->entities);
        if (!work->stopped)
            VECTOR_PUSH(&work->statistics->entities, (EntityStatistics){.entity = entity});
        changes += cells_total(entity_track(entity, TRACK_STATES), work->statistics->range).changes;
    }
    VECTOR_FREE(&catalog);
    return changes;
}

static void count_misses(const Trace *trace, Statistics *statistics)
{
    const FindingList *misses = trace_findings(trace, FINDING_DEADLINE);
    Map counts = {0};
    for (size_t i = findings_from(misses, statistics->range.from); i < findings_kept(misses); i++) {
        const MapKey key = {findings_at(misses, i)->entity, 0};
        if (findings_at(misses, i)->time > statistics->range.to)
            break;
        map_put(&counts, key, map_get(&counts, key) + 1);
    }
    for (size_t i = 0; i < statistics->entities.count; i++) {
        EntityStatistics *entity = &statistics->entities.items[i];
        entity->deadline_misses = map_get(&counts, (MapKey){entity->entity->id, 0});
    }
    map_free(&counts);
}

static int compare_pairs(const void *a, const void *b)
{
    const PreemptionPair *left = a;
    const PreemptionPair *right = b;
    if (left->count != right->count)
        return COMPARE(right->count, left->count);
    return COMPARE(map_pack(left->victim, left->preemptor),
                   map_pack(right->victim, right->preemptor));
}

bool statistics_compute(const Trace *trace, TimeRange range, Statistics *statistics,
                        Progress *progress)
{
    const TimeRange span = trace_span(trace);
    const bool was_exhausted = memory_exhausted();
    statistics_free(statistics);
    range.from = CLAMP(range.from, span.from, span.to);
    range.to = CLAMP(range.to, range.from, span.to);
    statistics->range = range;
    statistics->events = event_store_count_through(&trace->events, range.to) -
                         event_store_count_before(&trace->events, range.from);
    Work work = {.trace = trace,
                 .statistics = statistics,
                 .progress = progress,
                 .owner = pthread_self(),
                 .lock = PTHREAD_MUTEX_INITIALIZER};
    const uint64_t changes = list_entities(&work);
    if (progress != NULL)
        progress->total = changes;
    core_usage_index_overhead(trace, &work.overhead);
    threads_run(statistics->events > PARALLEL_EVENTS ? threads_available() : 1, run_worker, &work);
    map_free(&work.overhead.calls);
    map_free(&work.pairs.numbers);
    pthread_mutex_destroy(&work.lock);
    statistics->pairs = work.pairs.pairs;
    VECTOR_SORT(&statistics->pairs, compare_pairs);
    count_misses(trace, statistics);
    if (!work.stopped && memory_exhausted() == was_exhausted)
        return true;
    statistics_free(statistics);
    return false;
}

void statistics_free(Statistics *statistics)
{
    VECTOR_FREE(&statistics->entities);
    VECTOR_FREE(&statistics->pairs);
}

double statistics_load(const EntityStatistics *entity)
{
    const double load = cells_load(entity->entity, &entity->total);
    return entity->total.span > 0 ? load / entity->total.span : NAN;
}

bool statistics_knows_contention(const Trace *trace, const EntityStatistics *semaphore)
{
    return trace->dialect != DIALECT_FREERTOS || semaphore->counts.contentions > 0;
}
