/* The index against what the simulator knows to have happened. */
#include "query/events/preemption.h"
#include "query/events/steps.h"
#include "query/findings/finding_set.h"
#include "query/jobs/intervals.h"
#include "unit/support.h"

enum { UNTIL = 12000, RUNS = 3 * SUPPORT_STYLES };

/* All 64 bits wide, so that two can be compared as bytes. */
typedef struct {
    int64_t entity, instance, from, to, state, peer;
} Stretch;

typedef VECTOR(Stretch) Stretches;

static int compare_stretches(const void *a, const void *b)
{
    const Stretch *left = a;
    const Stretch *right = b;
    if (left->entity != right->entity)
        return COMPARE(left->entity, right->entity);
    return left->instance != right->instance ? COMPARE(left->instance, right->instance)
                                             : COMPARE(left->from, right->from);
}

/* Drops the empty ones, and joins those that continue each other. */
static void normalize(Stretches *stretches)
{
    size_t kept = 0;
    for (size_t i = 0; i < stretches->count; i++)
        if (stretches->items[i].from < stretches->items[i].to)
            stretches->items[kept++] = stretches->items[i];
    stretches->count = kept;
    VECTOR_SORT(stretches, compare_stretches);
    kept = 0;
    for (size_t i = 0; i < stretches->count; i++) {
        const Stretch next = stretches->items[i];
        Stretch *last = kept > 0 ? &stretches->items[kept - 1] : NULL;
        if (last != NULL && last->entity == next.entity && last->instance == next.instance &&
            last->to == next.from && last->state == next.state && last->peer == next.peer)
            last->to = next.to;
        else
            stretches->items[kept++] = next;
    }
    stretches->count = kept;
}

static void read_stretches(const Trace *trace, const Entity *entity, Stretches *stretches)
{
    const Track *track = entity_track(entity, TRACK_STATES);
    TrackCursor cursor;
    for (track_open(&cursor, track); track_step(&cursor);) {
        const Change *begun = &cursor.last;
        Change end = {.time = trace_span(trace).to};
        intervals_end(track, &(Alive){*begun, cursor.index - 1}, &end, NULL);
        const bool has_peer = !entity_is_process(entity) || state_is_on_core(begun->to);
        const bool is_between_slices = entity->has_inferred_jobs && !state_is_on_core(begun->to);
        if (begun->to != STATE_NONE && begun->to != STATE_OFF && !is_between_slices &&
            !entity->idle)
            VECTOR_PUSH(stretches,
                        (Stretch){entity->id, entity->has_inferred_jobs ? 0 : begun->instance,
                                  begun->time, end.time, begun->to, has_peer ? begun->peer : 0});
    }
}

static void add_truth(const Trace *trace, const SimModel *model, const TrueInterval *truth,
                      Stretches *stretches)
{
    const bool freertos = model->style & STYLE_FREERTOS;
    const Entity *task = support_task(trace, model, truth->task);
    const Entity *core = support_core(trace, truth->core);
    const State state = support_state(truth->state);
    const int64_t instance = freertos ? 0 : truth->instance;
    if (truth->runnable != NULL && !freertos)
        VECTOR_PUSH(stretches, (Stretch){support_find(trace, KIND_RUNNABLE, truth->runnable)->id,
                                         instance, truth->from, truth->to, state, task->name});
    if (truth->runnable != NULL || (freertos && !state_is_on_core(state)))
        return;
    VECTOR_PUSH(stretches, (Stretch){task->id, instance, truth->from, truth->to,
                                     freertos ? STATE_RUNNING : state,
                                     state_is_on_core(state) ? core->id : 0});
    if (state_is_on_core(state))
        VECTOR_PUSH(stretches,
                    (Stretch){core->id, instance, truth->from, truth->to, STATE_BUSY, task->id});
}

static void assert_intervals(uint64_t seed, unsigned style)
{
    Simulated *simulated = support_simulate(seed, style, UNTIL);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    const Trace *trace = indexed->trace;
    Stretches expected = {0};
    Stretches actual = {0};
    for (size_t i = 0; i < simulated->truth.intervals.count; i++)
        add_truth(trace, &simulated->model, &simulated->truth.intervals.items[i], &expected);
    for (EntityId id = 1; id <= trace_entity_count(trace); id++)
        if (trace_entity(trace, id)->kind <= KIND_RUNNABLE)
            read_stretches(trace, trace_entity(trace, id), &actual);
    normalize(&expected);
    normalize(&actual);
    ck_assert_uint_gt(expected.count, 100);
    ck_assert_uint_eq(actual.count, expected.count);
    ck_assert_mem_eq(actual.items, expected.items, expected.count * sizeof(Stretch));
    ck_assert_uint_eq(trace_event_count(trace), simulated->truth.lines);
    ck_assert_uint_eq(finding_set_count((FindingSet){.trace = trace}, SEVERITY_WARNING), 0);
    ck_assert_uint_eq(finding_set_count((FindingSet){.trace = trace}, SEVERITY_ERROR),
                      simulated->truth.errors);
    VECTOR_FREE(&expected);
    VECTOR_FREE(&actual);
    support_close(indexed);
    support_free_simulated(simulated);
}

START_TEST(every_interval_is_the_true_one)
{
    assert_intervals(_i, _i % SUPPORT_STYLES);
}
END_TEST

START_TEST(every_freertos_slice_is_the_true_one)
{
    assert_intervals(_i, STYLE_FREERTOS);
}
END_TEST

static void assert_stops(const Trace *trace, const Simulated *simulated, const Entity *scope,
                         bool forward)
{
    const Truth *truth = &simulated->truth;
    Preemption stop = {.ordinal = forward ? 0 : trace_event_count(trace),
                       .part = PREEMPTION_BEFORE_PARTS};
    uint64_t visited = 0;
    for (size_t i = 0; i < truth->preemptions.count; i++) {
        const TruePreemption *expected =
            &truth->preemptions.items[forward ? i : truth->preemptions.count - 1 - i];
        const Entity *victim = support_task(trace, &simulated->model, expected->task);
        const Entity *core = support_core(trace, expected->core);
        if (scope != NULL && scope != victim && scope != core)
            continue;
        visited++;
        if (!preemption_step(trace, scope, stop.ordinal, stop.part, forward, &stop) ||
            stop.time != expected->time || stop.victim != victim || stop.core != core ||
            stop.preemptor_start != expected->time ||
            (forward && preemption_number(trace, scope, &stop) != visited))
            ck_abort_msg("preemption %zu", i);
    }
    ck_assert(!preemption_step(trace, scope, stop.ordinal, stop.part, forward, &stop));
    ck_assert_uint_eq(preemption_count(trace, scope), visited);
}

START_TEST(steps_visit_each_preemption_once)
{
    Simulated *simulated = support_simulate(_i, _i % SUPPORT_STYLES, UNTIL);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    ck_assert_uint_gt(simulated->truth.preemptions.count, 0);
    for (EntityId id = 0; id <= trace_entity_count(indexed->trace); id++) {
        const Entity *scope = trace_entity(indexed->trace, id);
        if (scope == NULL || scope->kind <= KIND_TASK) {
            assert_stops(indexed->trace, simulated, scope, true);
            assert_stops(indexed->trace, simulated, scope, false);
        }
    }
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

START_TEST(skipping_sections_misses_no_event_of_a_row)
{
    Simulated *simulated =
        support_simulate(_i, _i % 2 ? STYLE_FREERTOS : STYLE_CORE_CALLS, UNTIL * 12);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    const Trace *trace = indexed->trace;
    EventReader reader;
    event_store_open(&reader, &trace->events);
    ck_assert_uint_gt(trace_event_count(trace), TRACE_SECTION_EVENTS);
    for (EntityId id = 1; id <= trace_entity_count(trace); id++) {
        RowEvents row;
        uint64_t after = 0;
        uint64_t found = 0;
        steps_open_row(&row, trace, trace_entity(trace, id), NULL);
        for (uint64_t ordinal = 0; ordinal < trace_event_count(trace); ordinal++) {
            if (!steps_event_concerns(trace, event_store_read(&reader, ordinal), row.entity))
                continue;
            if (!steps_next_event(&row, after, &found) || found != ordinal ||
                (steps_previous_event(&row, ordinal, &found) ? found + 1 : 0) != after)
                ck_abort_msg("%s at %s", trace_entity_name(trace, row.entity),
                             text_count(ordinal).text);
            after = ordinal + 1;
        }
        ck_assert(!steps_next_event(&row, after, &found));
    }
    support_close(indexed);
    support_free_simulated(simulated);
}
END_TEST

TCase *truth_tests(void)
{
    TCase *tests = tcase_create("truth");
    tcase_add_loop_test(tests, every_interval_is_the_true_one, 0, RUNS);
    tcase_add_loop_test(tests, every_freertos_slice_is_the_true_one, 0, SUPPORT_STYLES);
    tcase_add_loop_test(tests, steps_visit_each_preemption_once, 0, SUPPORT_STYLES);
    tcase_add_loop_test(tests, skipping_sections_misses_no_event_of_a_row, 0, 4);
    return tests;
}
