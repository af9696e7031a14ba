#include "query/jobs/deadlines.h"

#include "query/events/change_line.h"
#include "query/jobs/job_walk.h"

/* Its age is the response, or without activations the gross time. False if the walk was cut short.
 */
static bool find_misses_of(LineFinder *lines, const Entity *process, Time limit,
                           DeadlineMisses *misses, Progress *progress)
{
    JobWalk walk;
    job_walk_open(&walk, lines->trace, process, trace_span(lines->trace), JOB_WALK_WITH_PAST,
                  progress);
    for (const WalkedJob *job = NULL; (job = job_walk_next(&walk)) != NULL;) {
        const Life *life = &job->life;
        const Time since = process->has_activations ? life->born : life_start(life);
        const Time age = times_between(since, job_walk_until(&walk, job));
        if (age <= limit || (job_walk_is_spoiled(&walk, job) && !life_has_certain_response(life)))
            continue;
        misses->list.count++;
        if (!VECTOR_TRY_ROOM(&misses->found))
            continue;
        VECTOR_PUSH(&misses->found,
                    (Finding){.time = MAX(times_add(since, limit), walk.range.from),
                              .line = job->first_line != 0
                                          ? job->first_line
                                          : change_line_of_birth(lines, process,
                                                                 life->latest.instance, life->born),
                              .ordinal = ORDINAL_NONE,
                              .code = FINDING_DEADLINE,
                              .entity = process->id,
                              .instance = life->latest.instance,
                              .limit = limit,
                              .lived = age,
                              .finished = job_walk_has_ended(job)});
    }
    return job_walk_close(&walk);
}

static int compare_misses(const void *a, const void *b)
{
    const Finding *left = a;
    const Finding *right = b;
    return left->time != right->time ? COMPARE(left->time, right->time)
                                     : COMPARE(left->line, right->line);
}

bool deadlines_find_misses(const Trace *trace, const DeadlineRules *rules, DeadlineMisses *misses,
                           Progress *progress)
{
    deadlines_free_misses(misses);
    if (progress != NULL)
        progress->total = trace_event_count(trace);
    const EntityId count = rules->count > 0 ? trace_entity_count(trace) : 0;
    bool goes_on = true;
    LineFinder lines;
    change_line_open(&lines, trace);
    for (EntityId id = 1; id <= count && goes_on; id++) {
        const Entity *process = trace_entity(trace, id);
        const Time limit = deadline_rules_limit(rules, trace, process);
        goes_on =
            progress_step(progress, 1) &&
            (limit == TIME_UNKNOWN || find_misses_of(&lines, process, limit, misses, progress));
    }
    change_line_close(&lines);
    if (!goes_on)
        return false;
    bool in_order = true;
    for (size_t i = 1; i < misses->found.count && in_order; i++)
        in_order = compare_misses(&misses->found.items[i - 1], &misses->found.items[i]) <= 0;
    if (!in_order)
        VECTOR_SORT(&misses->found, compare_misses);
    paged_borrow(&misses->list.kept, &misses->arena, misses->found.items, misses->found.count,
                 sizeof(Finding));

    return true;
}

void deadlines_free_misses(DeadlineMisses *misses)
{
    VECTOR_FREE(&misses->found);
    arena_free(&misses->arena);
    memset(misses, 0, sizeof *misses);
}
