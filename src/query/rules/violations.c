#include "query/rules/violations.h"

#include <string.h>

#include "btf/limits.h"
#include "query/events/change_line.h"
#include "query/jobs/deadlines.h"

enum { LEAST_KEPT_OF_EACH = 100 };

typedef struct {
    const Trace *trace;
    TimeRange range;
    RuleFindings *findings;
    Progress *progress;
    uint64_t kept_of_each;
    VECTOR(Verdict *) violated; /* of the entity or chain in hand */
} Count;

static void keep(const Count *count, const Verdict *verdict, const Sample *sample)
{
    if (count->findings == NULL || !VECTOR_TRY_ROOM(&count->findings->violations))
        return;
    /* Where time passes the limit, as with a deadline; a sum of several stretches, where it ends.
     */
    const bool passes = verdict->requirement->is_upper &&
                        verdict->requirement->column == COLUMN_EVERY &&
                        sample->value == times_length(sample->range) && verdict->limit.integer >= 0;
    const Entity *entity = verdict->entity;
    const Finding finding = {.time = passes ? times_add(sample->range.from, verdict->limit.integer)
                                            : sample->range.to,
                             .ordinal = ORDINAL_NONE,
                             .code = FINDING_REQUIREMENT,
                             .entity = entity != NULL ? entity->id : ENTITY_NONE};
    VECTOR_PUSH(&count->findings->violations, (Violation){finding, verdict, *sample});
}

static void consider(void *context, const Sample *sample)
{
    const Count *count = context;
    for (size_t i = 0; i < count->violated.count; i++) {
        Verdict *verdict = count->violated.items[i];
        if (verdicts_is_violated_by(verdict, sample) && verdict->violations++ < count->kept_of_each)
            keep(count, verdict, sample);
    }
}

static void keep_figure(const Count *count, const Verdict *verdict)
{
    Ranking ranking;
    RankedSample worst = {0};
    if (verdicts_ranking(verdict, count->range, &ranking) &&
        verdict->requirement->column != COLUMN_SAMPLES)
        worst = ranking_step(count->trace, &ranking, NULL, true, count->progress);
    keep(count, verdict,
         worst.rank > 0
             ? &worst.sample
             : &(Sample){.metric = METRIC_COUNT, .range = {count->range.from, count->range.from}});
}

static void count_misses(Count *count, Verdict *const *verdicts, size_t size)
{
    VECTOR(DeadlineTally) tallies = {0};
    for (size_t i = 0; i < size; i++)
        if (verdicts_is_deadline(verdicts[i]))
            VECTOR_PUSH(&tallies, (DeadlineTally){.limit = verdicts[i]->limit.integer});
    deadlines_tally(count->trace, verdicts[0]->entity, count->range, tallies.items, tallies.count,
                    count->progress);
    for (size_t i = 0, next = 0; i < size && next < tallies.count; i++) {
        Verdict *verdict = verdicts[i];
        if (!verdicts_is_deadline(verdict))
            continue;
        const DeadlineTally *tally = &tallies.items[next++];
        verdict->violations = tally->misses;
        /* A job that began before the range is no sample, but can miss its deadline within it. */
        if (tally->misses > 0) {
            verdict->worst = columns_number(VALUE_TIME,
                                            verdict->status == VERDICT_VIOLATED
                                                ? MAX(tally->longest, verdict->worst.integer)
                                                : tally->longest,
                                            true);
            verdict->status = VERDICT_VIOLATED;
            verdict->reason = NULL;
        }
    }
    VECTOR_FREE(&tallies);
}

/* They are all about one entity or chain. */
static void count_group(Count *count, Verdict *const *verdicts, size_t size)
{
    count->violated.count = 0;
    for (size_t i = 0; i < size; i++) {
        if (verdicts[i]->status != VERDICT_VIOLATED || verdicts_is_deadline(verdicts[i]))
            continue;
        if (verdicts[i]->requirement->column == COLUMN_EVERY)
            VECTOR_PUSH(&count->violated, verdicts[i]);
        else if (count->findings != NULL)
            keep_figure(count, verdicts[i]);
    }
    if (count->violated.count > 0 && verdicts[0]->chain != NULL)
        paths_walk(count->trace, &verdicts[0]->chain->chain, count->range, consider, count,
                   count->progress);
    else if (count->violated.count > 0)
        samples_walk(count->trace, verdicts[0]->entity, count->range, consider, count,
                     count->progress);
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
        sample->is_unfinished ? ", and the job is unfinished" : "");
}

static void list(const Count *count, const Verdicts *verdicts)
{
    RuleFindings *findings = count->findings;
    FindingList *violated = &findings->lists[finding_set_rule_index(FINDING_REQUIREMENT)];
    Buffer text = {0};
    VECTOR_SORT(&findings->violations, compare_violations);
    for (size_t i = 0; i < findings->violations.count &&
                       progress_step(count->progress, EVENT_BLOCK_SIZE) && !memory_exhausted();
         i++) {
        const Violation *violation = &findings->violations.items[i];
        const Verdict *verdict = violation->verdict;
        Finding finding = violation->finding;
        describe(count->trace, violation, &text);
        finding.message =
            memcpy(arena_alloc(&findings->arena, text.length + 1), buffer_text(&text), text.length);
        finding.line = change_line_at(
            count->trace,
            verdict->chain != NULL ? verdict->chain->chain.members[0] : verdict->entity,
            verdict->chain == NULL && violation->sample.metric != METRIC_COUNT
                ? violation->sample.instance
                : INSTANCE_NONE,
            violation->sample.range.from);
        paged_push(&violated->kept, &findings->arena, &finding, sizeof finding);
    }
    for (size_t i = 0; i < verdicts->count; i++)
        violated->count +=
            verdicts_is_deadline(&verdicts->items[i]) ? 0 : verdicts->items[i].violations;
    buffer_free(&text);
}

typedef void GroupWork(Count *count, Verdict *const *verdicts, size_t size);

static void for_each_subject(Count *count, Verdicts *verdicts, GroupWork *work)
{
    VECTOR(Verdict *) sorted = {0};
    for (size_t i = 0; i < verdicts->count; i++)
        if (verdicts->items[i].entity != NULL || verdicts->items[i].chain != NULL)
            VECTOR_PUSH(&sorted, &verdicts->items[i]);
    VECTOR_SORT(&sorted, compare_subjects);
    for (size_t first = 0; first < sorted.count && progress_step(count->progress, 1);) {
        size_t end = first + 1;
        while (end < sorted.count &&
               compare_subjects(&sorted.items[first], &sorted.items[end]) == 0)
            end++;
        work(count, sorted.items + first, end - first);
        first = end;
    }
    VECTOR_FREE(&sorted);
}

void violations_count_misses(const Trace *trace, TimeRange range, Verdicts *verdicts,
                             Progress *progress)
{
    for_each_subject(&(Count){.trace = trace, .range = range, .progress = progress}, verdicts,
                     count_misses);
}

void violations_find(const Trace *trace, TimeRange range, Verdicts *verdicts,
                     RuleFindings *findings, Progress *progress)
{
    size_t violated = 0;
    for (size_t i = 0; i < verdicts->count; i++)
        violated += verdicts->items[i].status == VERDICT_VIOLATED;
    Count count = {.trace = trace,
                   .range = range,
                   .findings = findings,
                   .progress = progress,
                   .kept_of_each =
                       MAX(LIMIT_FINDINGS_PER_CODE / MAX(violated, 1), LEAST_KEPT_OF_EACH)};
    for_each_subject(&count, verdicts, count_group);
    if (findings != NULL)
        list(&count, verdicts);
    VECTOR_FREE(&count.violated);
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
                             .message = memcpy(arena_alloc(&findings->arena, text.length + 1),
                                               buffer_text(&text), text.length)};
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
