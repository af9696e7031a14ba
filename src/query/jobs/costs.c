/*
 * Many jobs can wait at once, so blaming each by itself would take quadratic time. The waits are
 * gathered by what was waited for, and each of those is swept once.
 */
#include "query/jobs/costs.h"

#include "query/jobs/blame_parts.h"
#include "query/jobs/job_walk.h"
#include "query/jobs/switch_out.h"

/* Waits are swept whenever this many have gathered, which bounds the memory. */
enum { BATCH = 1 << 18 };

typedef VECTOR(Time) Times;

typedef struct {
    Cause cause;
    const Entity *entity; /* a core, a semaphore or an OS event; may be NULL */
    Times starts, ends;
    bool is_unsorted;
    BlamePart gaps; /* in which that core is known to have been empty */
} Waits;

typedef struct {
    BlameParts parts;
    const Entity *process;
    TimeRange range;
    VECTOR(Waits) waits;
    Map numbers;
    size_t gathered;
    BlamePart itself;
} Summing;

static void blame_stretch(BlameParts *parts, const Waits *waits, TimeRange range)
{
    if (waits->cause == CAUSE_PROCESS)
        blame_parts_add_occupants(parts, waits->entity, range);
    else if (waits->entity != NULL && waits->entity->kind == KIND_SEMAPHORE)
        blame_parts_add_holders(parts, waits->cause, waits->entity, range);
    else
        blame_parts_add(parts, (BlamePart){.cause = waits->cause,
                                           .entity = waits->entity,
                                           .time = times_length(range),
                                           .at = range.from});
}

static void sweep(BlameParts *parts, Waits *waits)
{
    const size_t count = waits->starts.count;
    if (waits->is_unsorted) {
        VECTOR_SORT(&waits->starts, times_compare);
        VECTOR_SORT(&waits->ends, times_compare);
    }
    Time since = TIME_MIN;
    for (size_t started = 0, ended = 0; ended < count && progress_step(parts->progress, 1);) {
        const bool starts =
            started < count && waits->starts.items[started] < waits->ends.items[ended];
        const Time until = starts ? waits->starts.items[started] : waits->ends.items[ended];
        if (started > ended && until > since) {
            parts->more_jobs = started - ended - 1;
            blame_stretch(parts, waits, (TimeRange){since, until});
        }
        since = until;
        started += starts;
        ended += !starts;
    }
    parts->more_jobs = 0;
    waits->starts.count = waits->ends.count = 0;
    waits->is_unsorted = false;
}

static void sweep_all(Summing *summing)
{
    for (size_t i = 0; i < summing->waits.count; i++)
        sweep(&summing->parts, &summing->waits.items[i]);
    summing->gathered = 0;
}

static void add_directly(BlamePart *part, TimeRange range)
{
    part->time = times_add(part->time, times_length(range));
    part->at = times_length(range) > part->longest ? range.from : part->at;
    part->longest = MAX(part->longest, times_length(range));
}

static Waits *waits_for(Summing *summing, Cause cause, const Entity *entity)
{
    const MapKey key = {cause, entity != NULL ? entity->id : ENTITY_NONE};
    uint64_t number = map_get(&summing->numbers, key);
    if (number == 0) {
        VECTOR_PUSH(&summing->waits,
                    (Waits){.cause = cause,
                            .entity = entity,
                            .gaps = {.cause = CAUSE_EMPTY_CORE, .entity = entity}});
        number = summing->waits.count;
        map_put(&summing->numbers, key, number);
    }
    return &summing->waits.items[number - 1];
}

static void add_wait(Summing *summing, Cause cause, const Entity *entity, TimeRange range)
{
    if (range.to <= range.from)
        return;
    Waits *waits = waits_for(summing, cause, entity);
    const size_t count = waits->starts.count;
    waits->is_unsorted |= count > 0 && (range.from < waits->starts.items[count - 1] ||
                                        range.to < waits->ends.items[count - 1]);
    VECTOR_PUSH(&waits->starts, range.from);
    VECTOR_PUSH(&waits->ends, range.to);
    if (++summing->gathered == BATCH)
        sweep_all(summing);
}

static bool wants_core(const Change *change)
{

    return change->to == STATE_ACTIVE || change->to == STATE_READY || change->to == STATE_PARKING;
}

/* Ends the state that `latest` began. The job's noted time is since when it has wanted a core. */
static void leave_state(Summing *summing, WalkedJob *job, const Change *latest, const Change *next)
{
    const Trace *trace = summing->parts.trace;
    const Entity *process = summing->process;
    const State state = latest->to;
    const TimeRange range = {MAX(latest->time, summing->range.from), next->time};
    if (state == STATE_RUNNING) {
        add_directly(&summing->itself, range);
    } else if (process->has_inferred_jobs && state == STATE_READY &&
               switch_out_reason(latest) == REASON_SAME_TASK && next->to == STATE_RUNNING &&
               next->peer == latest->peer) {
        /* Nobody else had the core meanwhile, so there is nothing to look up. */
        add_directly(&waits_for(summing, CAUSE_PROCESS, trace_entity(trace, next->peer))->gaps,
                     range);
    } else if (wants_core(latest)) {
        job->noted_time = job->noted_time != TIME_UNKNOWN ? job->noted_time : range.from;
        if (wants_core(next))
            return;
        add_wait(summing, CAUSE_PROCESS, trace_entity(trace, next->peer),
                 (TimeRange){job->noted_time, range.to});
        job->noted_time = TIME_UNKNOWN;
    } else if (state != STATE_NONE && range.to > range.from) {
        add_wait(
            summing, state == STATE_POLLING ? CAUSE_POLLING : CAUSE_WAITING,
            process->has_inferred_jobs
                ? trace_entity(trace, latest->peer)
                : blame_awaited(trace, process,
                                (TimeRange){job->is_cut ? TIME_MIN : job->life.born, latest->time},
                                summing->parts.progress),
            range);
    }
}

bool costs_sum(const Trace *trace, const Entity *process, TimeRange range, Blame *blame,
               Progress *progress)
{
    return costs_sum_among(NULL, trace, process, range, blame, progress);
}

bool costs_sum_among(Crowds *crowds, const Trace *trace, const Entity *process, TimeRange range,
                     Blame *blame, Progress *progress)
{
    Summing summing = {.parts = {.trace = trace,
                                 .blame = blame,
                                 .progress = progress,
                                 .crowds = crowds,
                                 .instance = INT64_MIN},
                       .process = process,
                       .range = range,
                       .itself = {.cause = CAUSE_ITSELF, .entity = process}};
    JobWalk walk;
    blame->count = 0;
    job_walk_open(&walk, trace, process, range, JOB_WALK_WITHOUT_PAST, progress);
    while (job_walk_step(&walk))
        leave_state(&summing, walk.job, &walk.before, &walk.job->life.latest);
    for (size_t i = 0; i < walk.alive.count && progress_step(progress, 1); i++) {
        WalkedJob *job = &walk.alive.items[i];
        leave_state(&summing, job, &job->life.latest,
                    &(Change){.time = range.to, .peer = job->life.latest.peer});
    }
    sweep_all(&summing);
    blame_parts_add(&summing.parts, summing.itself);
    for (size_t i = 0; i < summing.waits.count; i++) {
        blame_parts_add(&summing.parts, summing.waits.items[i].gaps);
        VECTOR_FREE(&summing.waits.items[i].starts);
        VECTOR_FREE(&summing.waits.items[i].ends);
    }
    VECTOR_FREE(&summing.waits);
    map_free(&summing.numbers);
    job_walk_close(&walk);
    return blame_parts_finish(&summing.parts) && !memory_exhausted();
}
