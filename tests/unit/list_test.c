/* The packed lists against plain arrays. */
#include "btf/limits.h"
#include "index/track_cursor.h"
#include "unit/support.h"

enum { COUNT = 5000 };

/* Of any magnitude up to `bits`, so that every length of varint occurs. */
static int64_t any_size(uint64_t *random, int bits)
{
    return simulator_random(random, INT64_C(1) << simulator_random(random, bits));
}

static bool changes_equal(const Change *a, const Change *b)
{
    return a->time == b->time && a->instance == b->instance && a->peer == b->peer &&
           a->from == b->from && a->to == b->to && a->marks == b->marks &&
           (!(a->marks & MARK_PREEMPTED) || a->ordinal == b->ordinal);
}

START_TEST(a_track_reads_back_in_both_directions)
{
    static Change changes[COUNT];
    uint64_t random = _i;
    Arena arena = {0};
    Track track = {0};
    Change change = {.time = -1000};
    for (size_t i = 0; i < COUNT; i++) {
        /* Odd seeds make the shortest changes, and so the fullest blocks. */
        const bool varies = _i % 2 == 0;
        change.time += any_size(&random, varies ? 40 : 3);
        change.ordinal += any_size(&random, 12);
        change.from = change.to;
        change.to = simulator_random(&random, STATE_COUNT);
        change.marks = varies ? simulator_random(&random, 8) : 0;
        change.instance = varies ? any_size(&random, 40) - 5 : 0;
        change.peer = varies ? any_size(&random, 20) : 0;
        track_append(&track, &arena, changes[i] = change);
    }
    TrackCursor cursor;
    uint64_t preemptions = 0;
    for (size_t i = 0; i < COUNT; i++) {
        if (i == 0 || changes[i - 1].time < changes[i].time)
            track_open_at(&cursor, &track, changes[i].time);
        TrackCursor marked;
        if (cursor.index != i || !changes_equal(&cursor.next, &changes[i]) ||
            ((changes[i].marks & MARK_PREEMPTED) &&
             (!track_open_preemption(&marked, &track, preemptions++) || marked.index != i)))
            ck_abort_msg("change %zu", i);
        track_step(&cursor);
    }
    TrackReverse reverse;
    track_reverse(&reverse, &cursor);
    for (size_t i = COUNT; i-- > 0;)
        if (!changes_equal(track_step_back(&reverse), &changes[i]))
            ck_abort_msg("change %zu, backward", i);
    ck_assert_ptr_null(track_step_back(&reverse));
    arena_free(&arena);
}
END_TEST

START_TEST(ordinals_are_found_from_either_side)
{
    static uint64_t values[COUNT];
    uint64_t random = _i;
    Arena arena = {0};
    Ordinals list = {0};
    for (size_t i = 0; i < COUNT; i++) {
        values[i] = (i > 0 ? values[i - 1] : 1) + any_size(&random, 30);
        ordinals_append(&list, &arena, values[i]);
    }
    uint64_t found = 0;
    ck_assert(!ordinals_previous(&list, values[0], &found));
    ck_assert(!ordinals_next(&list, values[COUNT - 1] + 1, &found));
    for (size_t i = 1; i < COUNT; i++)
        if (values[i] > values[i - 1] &&
            (ordinals_rank(&list, values[i]) != i ||
             !ordinals_next(&list, values[i - 1] + 1, &found) || found != values[i] ||
             !ordinals_previous(&list, values[i], &found) || found != values[i - 1]))
            ck_abort_msg("value %zu", i);
    arena_free(&arena);
}
END_TEST

/* The second round has more shapes than a store numbers. */
START_TEST(events_come_back_whatever_their_shape)
{
    const size_t count = _i == 0 ? COUNT : EVENT_SHAPES_MOST + COUNT;
    Event *events = memory_alloc(count * sizeof *events);
    uint64_t random = _i;
    EventStore store = {0};
    for (size_t i = 0; i < count; i++) {
        const uint64_t far_line = 1 + any_size(&random, 30);
        events[i] = (Event){.time = (i > 0 ? events[i - 1].time : -7) + any_size(&random, 40),
                            .line = i % 9 == 0 ? far_line : i + 5,
                            .source = _i == 0 ? i % 3 : LIMIT_NAMES - i,
                            .subject = _i == 0 ? 1 : i,
                            .verb = _i == 0 ? i % 2 : LIMIT_NAMES - i % VERB_KNOWN_COUNT};
        events[i].source_instance = any_size(&random, 40) - 1;
        events[i].target_instance = any_size(&random, 4) - 2;
        events[i].note = any_size(&random, 40);
        events[i].related = any_size(&random, 10);
        event_store_append(&store, &events[i], 1);
    }
    EventReader reader;
    event_store_open(&reader, &store);
    for (size_t i = 0; i < count; i++) {
        if (memcmp(event_store_read(&reader, i), &events[i], sizeof *events) != 0)
            ck_abort_msg("event %zu", i);
        if (i % 97 == 1 && events[i - 1].time < events[i].time)
            ck_assert_uint_eq(event_store_count_before(&store, events[i].time), i);
    }
    event_store_free(&store);
    memory_free(events);
}
END_TEST

TCase *list_tests(void)
{
    TCase *tests = tcase_create("lists");
    tcase_add_loop_test(tests, a_track_reads_back_in_both_directions, 0, 4);
    tcase_add_loop_test(tests, ordinals_are_found_from_either_side, 0, 2);
    tcase_add_loop_test(tests, events_come_back_whatever_their_shape, 0, 2);
    return tests;
}
