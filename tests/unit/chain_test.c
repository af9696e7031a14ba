/* Chains, against a search through every job that the simulator knows to have run. */
#include "query/chains/path_parts.h"
#include "query/chains/paths.h"
#include "unit/support.h"

enum { UNTIL = 12000, SEEDS = 40, CHAINS_PER_SEED = 6, MOST_MEMBERS = 4 };

typedef VECTOR(TimeRange) Ranges;

typedef struct {
    Chain chain;
    Ranges jobs[MOST_MEMBERS];
} TrueChain;

static int compare_ranges(const void *a, const void *b)
{
    const TimeRange *left = a;
    const TimeRange *right = b;
    return left->from != right->from ? COMPARE(left->from, right->from)
                                     : COMPARE(left->to, right->to);
}

static void list_jobs(const Truth *truth, int task, TimeRange range, Ranges *jobs)
{
    for (size_t i = 0; i < truth->jobs.count; i++) {
        const TrueJob *job = &truth->jobs.items[i];
        if (job->task == task && job->started >= range.from && job->ended <= range.to)
            VECTOR_PUSH(jobs, (TimeRange){job->started, job->ended});
    }
    VECTOR_SORT(jobs, compare_ranges);
}

/* The earliest that starts at or after the job's end, or the latest that has ended by its start. */
static bool step(const Ranges *jobs, bool forward, bool is_same_task, TimeRange *job)
{
    const TimeRange *best = NULL;
    for (size_t i = 0; i < jobs->count; i++) {
        const TimeRange *each = &jobs->items[i];
        /* A job without length does not feed itself. */
        if (is_same_task && times_equal(*each, *job)) {
            is_same_task = false;
            continue;
        }
        if (forward ? each->from >= job->to && best == NULL
                    : each->to <= job->from && (best == NULL || each->to >= best->to))
            best = each;
    }
    if (best != NULL)
        *job = *best;
    return best != NULL;
}

static void search(const TrueChain *truth, Ranges paths[METRIC_COUNT])
{
    const Entity *const *members = truth->chain.members;
    const size_t last = truth->chain.count - 1;
    for (size_t i = 0; i < truth->jobs[0].count; i++) {
        TimeRange job = truth->jobs[0].items[i];
        size_t member = 1;
        while (member <= last &&
               step(&truth->jobs[member], true, members[member] == members[member - 1], &job))
            member++;
        if (member > last)
            VECTOR_PUSH(&paths[METRIC_REACTION], (TimeRange){truth->jobs[0].items[i].from, job.to});
        if (member > last && i > 0)
            VECTOR_PUSH(&paths[METRIC_END_TO_END],
                        (TimeRange){truth->jobs[0].items[i - 1].from, job.to});
    }
    for (size_t i = 0; i < truth->jobs[last].count; i++) {
        TimeRange job = truth->jobs[last].items[i];
        size_t member = last;
        while (member > 0 &&
               step(&truth->jobs[member - 1], false, members[member] == members[member - 1], &job))
            member--;
        if (member == 0)
            VECTOR_PUSH(&paths[METRIC_AGE], (TimeRange){job.from, truth->jobs[last].items[i].to});
    }
}

typedef struct {
    const Trace *trace;
    const TrueChain *truth;
    Ranges paths[METRIC_COUNT];
} Found;

static bool has_job(const Ranges *jobs, TimeRange range)
{
    for (size_t i = 0; i < jobs->count; i++)
        if (times_equal(jobs->items[i], range))
            return true;
    return false;
}

/* Also asserts that the path's parts are true jobs and gaps, and add up to it. */
static void take_path(void *context, const Sample *sample)
{
    Found *found = context;
    PathParts parts = {0};
    Time reached = sample->range.from;
    size_t member = 0;
    bool is_sound = path_parts_split(found->trace, &found->truth->chain, sample, &parts, NULL) &&
                    sample->value == sample->range.to - sample->range.from;
    for (size_t i = 0; i < parts.count && is_sound; i++) {
        const PathPart *part = &parts.items[i];
        is_sound = part->range.from == reached &&
                   part->member == found->truth->chain.members[member] &&
                   (part->is_gap ||
                    ((sample->is_unfinished || has_job(&found->truth->jobs[member], part->range)) &&
                     blame_total(&part->causes) == part->range.to - part->range.from));
        reached = part->range.to;
        member += !part->is_gap;
    }
    if (!is_sound || reached != sample->range.to ||
        (member != found->truth->chain.count && !sample->is_unfinished))
        ck_abort_msg("the %s from %lld does not add up", METRIC_KEYS[sample->metric],
                     0LL + sample->range.from);
    if (!sample->is_unfinished)
        VECTOR_PUSH(&found->paths[sample->metric], sample->range);
    path_parts_free(&parts);
}

/* Returns how many paths there are. */
static size_t compare_with_search(const Trace *trace, const TrueChain *truth, TimeRange range)
{
    Ranges expected[METRIC_COUNT] = {0};
    Found found = {.trace = trace, .truth = truth};
    size_t count = 0;
    search(truth, expected);
    ck_assert(paths_walk(trace, &truth->chain, range, take_path, &found, NULL));
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        VECTOR_SORT(&expected[metric], compare_ranges);
        VECTOR_SORT(&found.paths[metric], compare_ranges);
        ck_assert_uint_eq(found.paths[metric].count, expected[metric].count);
        for (size_t i = 0; i < MIN(expected[metric].count, found.paths[metric].count); i++)
            if (!times_equal(found.paths[metric].items[i], expected[metric].items[i]))
                ck_abort_msg("%s number %zu differs", METRIC_KEYS[metric], i);
        count += expected[metric].count;
        VECTOR_FREE(&expected[metric]);
        VECTOR_FREE(&found.paths[metric]);
    }
    return count;
}

START_TEST(paths_equal_a_search_and_their_parts_add_up)
{
    Simulated *simulated = support_simulate(_i, 0, UNTIL);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    uint64_t random = _i;
    size_t paths = 0;
    for (int round = 0; round < CHAINS_PER_SEED; round++) {
        const TimeRange range = round % 2 == 0 ? TIMES_ALL : (TimeRange){UNTIL / 5, UNTIL * 3 / 4};
        const size_t count = 2 + round % (MOST_MEMBERS - 1);
        TrueChain truth = {0};
        while (truth.chain.count < count) {
            const int task = simulator_random(&random, simulated->model.task_count);
            truth.chain.members[truth.chain.count] =
                support_task(indexed->trace, &simulated->model, task);
            list_jobs(&simulated->truth, task, range, &truth.jobs[truth.chain.count++]);
        }
        paths += compare_with_search(indexed->trace, &truth, range);
        for (size_t i = 0; i < count; i++)
            VECTOR_FREE(&truth.jobs[i]);
    }
    ck_assert_uint_gt(paths, 0);
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

/* The simulator seldom has jobs of one task overtake each other, or end as they start. */
START_TEST(so_do_jobs_that_overlap_or_have_no_length)
{
    enum { JOBS = 60, LENGTH = 200 };
    static const char *const NAMES[] = {"A", "B", "C"};
    uint64_t random = _i;
    TrueChain truth = {.chain.count = COUNT_OF(NAMES)};
    Buffer text = {0};
    for (size_t task = 0; task < COUNT_OF(NAMES); task++) {
        for (int job = 0; job < JOBS; job++) {
            const Time start = simulator_random(&random, LENGTH);
            VECTOR_PUSH(&truth.jobs[task],
                        (TimeRange){start, start + simulator_random(&random, 3) *
                                                       simulator_random(&random, 12)});
        }
        VECTOR_SORT(&truth.jobs[task], compare_ranges);
    }
    for (long long time = 0; time < 2LL * LENGTH; time++) {
        for (size_t i = 0; i < COUNT_OF(NAMES) * JOBS; i++) {
            const TimeRange job = truth.jobs[i / JOBS].items[i % JOBS];
            if (job.from == time)
                buffer_printf(&text, "%lld,Core_%zu,0,T,%s,%zu,start\n", time, i, NAMES[i / JOBS],
                              i % JOBS);
            if (job.to == time)
                buffer_printf(&text, "%lld,Core_%zu,0,T,%s,%zu,terminate\n", time, i,
                              NAMES[i / JOBS], i % JOBS);
        }
    }
    Indexed *indexed = support_index(buffer_span(&text), (IndexOptions){0});
    for (size_t task = 0; task < COUNT_OF(NAMES); task++)
        truth.chain.members[task] = support_find(indexed->trace, KIND_TASK, NAMES[task]);
    ck_assert_uint_gt(compare_with_search(indexed->trace, &truth, TIMES_ALL), JOBS);
    for (size_t task = 0; task < COUNT_OF(NAMES); task++)
        VECTOR_FREE(&truth.jobs[task]);
    support_close(indexed);
    buffer_free(&text);
}
END_TEST

TCase *chain_tests(void)
{
    TCase *tests = tcase_create("chains");
    tcase_add_loop_test(tests, paths_equal_a_search_and_their_parts_add_up, 0, SEEDS);
    tcase_add_loop_test(tests, so_do_jobs_that_overlap_or_have_no_length, 0, SEEDS / 4);
    return tests;
}
