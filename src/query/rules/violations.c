#include "query/rules/violations.h"

#include <pthread.h>
#include <string.h>

#include "base/parallel.h"
#include "query/events/change_line.h"

enum { MOST_KEPT = 100000, LEAST_KEPT_OF_EACH = 100 };

/* What the threads share. */
typedef struct {
    const Trace *trace;
    const Statistics *statistics;
    const RunStore *store;
    RuleFindings *findings;
    pthread_mutex_t lock; /* for those */
    uint64_t kept_of_each;

    VECTOR(Verdict *) sorted; /* by whom they are about */
    VECTOR(size_t) starts;    /* of each one's in that list, and its end */
} Counting;

/* A limit on one metric, close at hand since every sample is held against it. */
typedef struct {
    Verdict *verdict;
    Time limit;
    bool is_upper;
    uint64_t violations;
} Bound;

/* The work on one entity or chain. */
typedef struct {
    Counting *all;
    Progress *progress;
    VECTOR(Bound) bounds[METRIC_COUNT];
} Count;

static void keep(const Count *count, const Verdict *verdict, const Sample *sample)
{
    RuleFindings *findings = count->all->findings;
    if (findings == NULL)
        return;
    /* It lies where time passes the limit, as a missed deadline does, or else where it ends. */
    const bool passes = verdict->requirement->is_upper &&
                        verdict->requirement->column == COLUMN_EVERY &&
                        sample->value == times_length(sample->range) && verdict->limit.integer >= 0;
    const Entity *entity = verdict->entity;
    const Finding finding = {.time = passes ? times_add(sample->range.from, verdict->limit.integer)
                                            : sample->range.to,
                             .ordinal = ORDINAL_NONE,
                             .code = FINDING_REQUIREMENT,
                             .entity = entity != NULL ? entity->id : ENTITY_NONE};
    pthread_mutex_lock(&count->all->lock);
    if (VECTOR_TRY_ROOM(&findings->violations))
        VECTOR_PUSH(&findings->violations, (Violation){finding, verdict, *sample});
    pthread_mutex_unlock(&count->all->lock);
}

static void consider(void *context, const Sample *sample)
{
    const Count *count = context;
    for (size_t i = 0; i < count->bounds[sample->metric].count; i++) {
        Bound *bound = &count->bounds[sample->metric].items[i];
        const bool is_beyond = bound->is_upper
                                   ? sample->value > bound->limit
                                   : sample->value < bound->limit && !sample->is_partial;
        /* Missed deadlines are findings of their own. */
        if (is_beyond && bound->violations < count->all->kept_of_each &&
            !verdicts_is_deadline(bound->verdict))
            keep(count, bound->verdict, sample);
        bound->violations += is_beyond;
    }
}

static void keep_figure(const Count *count, const Verdict *verdict)
{
    const TimeRange range = count->all->statistics->range;
    Ranking ranking;
    RankedSample worst = {0};
    if (verdicts_ranking(verdict, range, &ranking) &&
        verdict->requirement->column != COLUMN_SAMPLES)
        worst = ranking_first(count->all->trace, &ranking, count->all->store, count->progress);
    keep(count, verdict,
         worst.rank > 0 ? &worst.sample
                        : &(Sample){.metric = METRIC_COUNT, .range = {range.from, range.from}});
}

static void count_samples(Count *count, Verdict *const *verdicts, size_t size)
{
    const Counting *all = count->all;
    MetricSet bounded = 0;
    for (size_t i = 0; i < size; i++) {
        Verdict *verdict = verdicts[i];
        if (verdict->status != VERDICT_VIOLATED)
            continue;
        if (verdict->requirement->column == COLUMN_EVERY) {
            bounded |= samples_only(verdict->metric);
            VECTOR_PUSH(
                &count->bounds[verdict->metric],
                (Bound){verdict, verdict->limit.integer, verdict->requirement->is_upper, 0});
        } else if (all->findings != NULL) {
            keep_figure(count, verdict);
        }
    }
    if (bounded != 0 && verdicts[0]->chain != NULL)
        paths_walk_stored(all->store, &verdicts[0]->chain->chain, consider, count, count->progress);
    else if (bounded != 0)
        samples_walk(all->trace, verdicts[0]->entity, all->statistics->range, bounded, consider,
                     count, count->progress);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        for (size_t i = 0; i < count->bounds[metric].count; i++)
            count->bounds[metric].items[i].verdict->violations =
                count->bounds[metric].items[i].violations;
        VECTOR_FREE(&count->bounds[metric]);
    }
}

static int compare_subjects(const void *a, const void *b)
{
    const Verdict *const *left = a;
    const Verdict *const *right = b;
    if (((*left)->chain != NULL) != ((*right)->chain != NULL))
        return (*left)->chain != NULL ? 1 : -1;
    return (*left)->chain != NULL ? COMPARE((*left)->chain, (*right)->chain)
                                  : COMPARE((*left)->entity->id, (*right)->entity->id);
}

static int compare_violations(const void *a, const void *b)
{
    const Violation *left = a;
    const Violation *right = b;
    if (left->finding.time != right->finding.time)
        return COMPARE(left->finding.time, right->finding.time);
    return left->verdict != right->verdict
               ? COMPARE(left->verdict, right->verdict)
               : COMPARE(left->sample.first_index, right->sample.first_index);
}

static void describe(const Trace *trace, const Violation *violation, Buffer *text)
{
    const Verdict *verdict = violation->verdict;
    const Sample *sample = &violation->sample;
    buffer_truncate(text, 0);
    if (verdict->requirement->column != COLUMN_EVERY) {
        verdicts_add_text(trace, verdict, text);
        return;
    }
    const bool has_job = verdict->entity != NULL && (entity_is_process(verdict->entity) ||
                                                     verdict->entity->kind == KIND_RUNNABLE);
    buffer_printf(
        text, "%s%s violates %s: it is %s%s", verdict->name,
        has_job
            ? entity_instance_suffix(trace_shown_instance(verdict->entity, sample->instance)).text
            : "",
        verdict->requirement->condition,
        verdicts_format(trace, columns_number(VALUE_TIME, sample->value, true)).text,
        !sample->is_unfinished                             ? ""
        : has_job && sample->metric < METRIC_COUNT_OF_JOBS ? ", and the job is unfinished"
                                                           : " so far");
}

static void list(const Trace *trace, const Verdicts *verdicts, RuleFindings *findings,
                 Progress *progress)
{
    LineFinder finder;
    change_line_open(&finder, trace);
    FindingList *violated = &findings->lists[finding_set_rule_index(FINDING_REQUIREMENT)];
    Buffer text = {0};
    VECTOR_SORT(&findings->violations, compare_violations);
    for (size_t i = 0; i < findings->violations.count &&
                       progress_step(progress, EVENT_BLOCK_SIZE) && !memory_exhausted();
         i++) {
        const Violation *violation = &findings->violations.items[i];
        const Verdict *verdict = violation->verdict;
        Finding finding = violation->finding;
        describe(trace, violation, &text);
        finding.message = arena_copy(&findings->arena, buffer_span(&text));
        finding.line = change_line_read_at(
            &finder, verdict->chain != NULL ? verdict->chain->chain.members[0] : verdict->entity,
            violation->sample.metric != METRIC_COUNT ? violation->sample.instance : INSTANCE_NONE,
            violation->sample.range.from);
        paged_push(&violated->kept, &findings->arena, &finding, sizeof finding);
    }
    change_line_close(&finder);
    for (size_t i = 0; i < verdicts->count; i++)
        violated->count +=
            verdicts_is_deadline(&verdicts->items[i]) ? 0 : verdicts->items[i].violations;
    buffer_free(&text);
}

static void count_subject(void *context, size_t index, Progress *progress)
{
    Counting *all = context;
    const size_t first = all->starts.items[index];
    count_samples(&(Count){.all = all, .progress = progress}, all->sorted.items + first,
                  all->starts.items[index + 1] - first);
}

static void for_each_subject(Counting *all, Verdicts *verdicts, Progress *progress)
{
    for (size_t i = 0; i < verdicts->count; i++)
        if (verdicts->items[i].entity != NULL || verdicts->items[i].chain != NULL)
            VECTOR_PUSH(&all->sorted, &verdicts->items[i]);
    VECTOR_SORT(&all->sorted, compare_subjects);
    for (size_t i = 0; i < all->sorted.count; i++)
        if (i == 0 || compare_subjects(&all->sorted.items[i - 1], &all->sorted.items[i]) != 0)
            VECTOR_PUSH(&all->starts, i);
    VECTOR_PUSH(&all->starts, all->sorted.count);
    pthread_mutex_init(&all->lock, NULL);
    parallel_for_each(all->starts.count - 1, statistics_are_large(all->statistics), count_subject,
                      all, progress);
    pthread_mutex_destroy(&all->lock);
    VECTOR_FREE(&all->sorted);
    VECTOR_FREE(&all->starts);
}

void violations_find(const Trace *trace, const Statistics *statistics, const RunStore *store,
                     Verdicts *verdicts, RuleFindings *findings, Progress *progress)
{
    size_t violated = 0;
    for (size_t i = 0; i < verdicts->count; i++)
        violated += verdicts->items[i].status == VERDICT_VIOLATED;
    for_each_subject(
        &(Counting){.trace = trace,
                    .statistics = statistics,
                    .store = store,
                    .findings = findings,
                    .kept_of_each = MAX(MOST_KEPT / MAX(violated, 1), LEAST_KEPT_OF_EACH)},
        verdicts, progress);
    if (findings != NULL)
        list(trace, verdicts, findings, progress);
}

void violations_remark(RuleFindings *findings, FindingCode code, const char *format, ...)
{
    Buffer text = {0};
    FindingList *list = &findings->lists[finding_set_rule_index(code)];
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    const Finding finding = {.time = TIME_UNKNOWN,
                             .line = 1,
                             .ordinal = ORDINAL_NONE,
                             .code = code,
                             .message = arena_copy(&findings->arena, buffer_span(&text))};
    paged_push(&list->kept, &findings->arena, &finding, sizeof finding);
    list->count++;
    buffer_free(&text);
}

void violations_free(RuleFindings *findings)
{
    VECTOR_FREE(&findings->violations);
    arena_free(&findings->arena);
    memset(findings, 0, sizeof *findings);
}
