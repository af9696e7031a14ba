/* Deadlines. A miss is found when time passes it, so a job need not finish to be caught. */
#include "base/heap.h"
#include "machines/machine.h"

Time deadline_of(const Builder *builder, const char *process)
{
    const IndexOptions *options = builder->options;
    for (size_t i = options->deadline_count; i-- > 0;)
        if (text_matches_glob(options->deadlines[i].pattern, process))
            return times_resolve(options->deadlines[i].limit, trace_unit(builder->trace));
    return TIME_UNKNOWN;
}

static bool is_earlier(const void *a, const void *b)
{
    const PendingDeadline *left = a;
    const PendingDeadline *right = b;
    if (left->miss.time != right->miss.time)
        return left->miss.time < right->miss.time;
    return left->miss.line < right->miss.line;
}

void deadline_watch(Builder *builder, const Live *job)
{
    PendingDeadline pending = {builder_finding(builder, FINDING_DEADLINE, job->actor), job};
    pending.miss.time = times_add(builder->now, job->actor->entity->deadline);
    pending.miss.ordinal = ORDINAL_NONE;
    pending.miss.instance = job->instance;
    pending.miss.since = builder->now;
    if (!VECTOR_TRY_ROOM(&builder->deadlines))
        return;
    builder->attention = MIN(builder->attention, pending.miss.time);
    VECTOR_PUSH(&builder->deadlines, pending);
    heap_sift_up(builder->deadlines.items, builder->deadlines.count, sizeof pending, is_earlier);
}

void deadline_report_misses(Builder *builder, Time now)
{
    PendingDeadline *heap = builder->deadlines.items;
    while (builder->deadlines.count > 0 && heap[0].miss.time < now) {
        const Live *job = heap[0].job;
        const Finding miss = heap[0].miss;
        if (job->actor != NULL && job->actor->id == miss.entity && job->job.first_line == miss.line)
            builder_report(
                builder, miss, "%s%s missed its deadline of %s", actors_text(builder, job->actor),
                entity_instance_suffix(job->instance).text,
                times_format(job->actor->entity->deadline, trace_unit(builder->trace)).text);
        heap[0] = heap[--builder->deadlines.count];
        heap_sift_down(heap, builder->deadlines.count, sizeof *heap, is_earlier);
    }
}
