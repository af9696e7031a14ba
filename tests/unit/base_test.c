#include "base/arena.h"
#include "base/heap.h"
#include "query/figures/summary.h"
#include "unit/support.h"

START_TEST(varints_come_back_at_every_width)
{
    for (int bits = 0; bits < 64; bits++) {
        const uint64_t values[] = {(UINT64_C(1) << bits) - 1, UINT64_C(1) << bits,
                                   UINT64_MAX >> bits};
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            uint8_t bytes[VARINT_MAX_BYTES];
            const uint8_t *end = varint_put(bytes, values[i]);
            const uint8_t *cursor = bytes;
            ck_assert_uint_eq(varint_get(&cursor), values[i]);
            ck_assert_ptr_eq(cursor, end);
        }
    }
    ck_assert_uint_eq(varint_step(10, 9), 1);
    ck_assert_uint_eq(varint_step(10, 11), 2);
    ck_assert_uint_eq(varint_apply_step(INT64_MAX, varint_step(INT64_MAX, INT64_MIN + 1)),
                      UINT64_C(0x8000000000000001));
}
END_TEST

START_TEST(a_map_agrees_with_an_array)
{
    enum { KEYS = 300 };
    uint64_t expected[KEYS] = {0};
    uint64_t random = 1;
    Map map = {0};
    for (int step = 1; step < 20000; step++) {
        const uint64_t index = simulator_random(&random, KEYS);
        const MapKey key = {index % 7, index / 7};
        if (map_get(&map, key) != expected[index])
            ck_abort_msg("step %d", step);
        expected[index] = simulator_random(&random, 2) ? step : 0;
        if (expected[index] != 0)
            map_put(&map, key, step);
        else
            map_remove(&map, key);
    }
    size_t present = 0;
    for (size_t i = 0; i < KEYS; i++)
        present += expected[i] != 0;
    ck_assert_uint_eq(map.count, present);
    map_free(&map);
}
END_TEST

static bool is_less(const void *a, const void *b)
{
    const int *left = a;
    const int *right = b;
    return *left < *right;
}

START_TEST(a_heap_gives_the_least_first)
{
    enum { COUNT = 101 };
    int heap[COUNT];
    for (int i = 0; i < COUNT; i++) {
        heap[i] = i * 37 % COUNT;
        heap_sift_up(heap, i + 1, sizeof *heap, is_less);
    }
    for (int i = 0; i < COUNT; i++) {
        ck_assert_int_eq(heap[0], i);
        heap[0] = heap[COUNT - 1 - i];
        heap_sift_down(heap, COUNT - 1 - i, sizeof *heap, is_less);
    }
}
END_TEST

START_TEST(percentiles_are_by_nearest_rank)
{
    Time values[200];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = i * 73 % 200 + 1;
    const Summary many = summary_of(values, COUNT_OF(values));
    ck_assert_int_eq(many.figures[FIGURE_P50], 100);
    ck_assert_int_eq(many.figures[FIGURE_P99], 198);
    ck_assert_int_eq(many.figures[FIGURE_SUM], 20100);
    const Time large = INT64_C(4000000000000000000);
    ck_assert_int_eq(summary_of((Time[]){large, large + 1, large + 1}, 3).figures[FIGURE_MEAN],
                     large + 1);
    const Summary few = summary_of((Time[]){7, 7, 1, 9, 7}, 5);
    ck_assert_int_eq(few.figures[FIGURE_MIN], 1);
    ck_assert_int_eq(few.figures[FIGURE_P50], 7);
    ck_assert_int_eq(few.figures[FIGURE_P99], 9);
}
END_TEST

static Time parsed(const char *text, TimeUnit unit)
{
    TimeSpec spec;
    return times_parse(text, &spec) ? times_resolve(spec, unit) : TIME_UNKNOWN;
}

START_TEST(times_are_parsed_exactly)
{
    static const char *const REFUSED[] = {"",    "ms",    "1.5", "12 parsecs",
                                          "1e9", "1,500", "--1", "99999999999999999999"};
    ck_assert_int_eq(parsed("12.5ms", UNIT_NS), 12500000);
    ck_assert_int_eq(parsed("200 µs", UNIT_US), 200);
    ck_assert_int_eq(parsed("1500ns", UNIT_US), 1);
    ck_assert_int_eq(parsed("-2s", UNIT_MS), -2000);
    ck_assert_int_eq(parsed("343,250,100 ns", UNIT_NS), 343250100);
    ck_assert_int_eq(parsed("1700000000.000000001s", UNIT_NS), 1700000000000000001);
    ck_assert_int_eq(parsed("42", UNIT_PS), 42);
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++)
        ck_assert_msg(parsed(REFUSED[i], UNIT_NS) == TIME_UNKNOWN, "took '%s'", REFUSED[i]);
}
END_TEST

static void assert_text(ShortText actual, const char *expected)
{
    ck_assert_str_eq(actual.text, expected);
}

START_TEST(times_are_written_for_people)
{
    assert_text(times_format(5909700, UNIT_NS), "5.91 ms");
    assert_text(times_format(999999, UNIT_NS), "1 ms");
    assert_text(times_format(779700, UNIT_NS), "779.7 µs");
    assert_text(times_format(86400, UNIT_S), "86400 s");
    assert_text(times_format_exact(-1234567, UNIT_US), "-1,234,567 µs");
    assert_text(times_format_in(343250100, UNIT_NS, UNIT_MS), "343.2501 ms");
    assert_text(times_format_in(12, UNIT_MS, UNIT_NS), "12000000 ns");
    ck_assert_int_eq(times_round_up(2001), 5000);
    ck_assert_int_eq(times_round_below(1000), 500);
    ck_assert_int_eq(times_floor(-1, 10), -10);
    ck_assert_int_eq(times_between(TIME_MIN, TIME_MAX), TIME_MAX);
}
END_TEST

#ifdef HAS_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>

START_TEST(an_arena_block_lies_between_red_zones)
{
    Arena arena = {0};
    for (size_t size = 1; size < 100000; size = size * 3 + 1) {
        uint8_t *block = arena_alloc(&arena, size);
        arena_alloc(&arena, 8);
        ck_assert_ptr_null(__asan_region_is_poisoned(block, size));
        ck_assert(__asan_address_is_poisoned(block - 1));
        ck_assert(__asan_address_is_poisoned(block + size));
    }
    arena_free(&arena);
}
END_TEST
#endif

TCase *base_tests(void)
{
    TCase *tests = tcase_create("base");
#ifdef HAS_ADDRESS_SANITIZER
    tcase_add_test(tests, an_arena_block_lies_between_red_zones);
#endif
    tcase_add_test(tests, varints_come_back_at_every_width);
    tcase_add_test(tests, a_map_agrees_with_an_array);
    tcase_add_test(tests, a_heap_gives_the_least_first);
    tcase_add_test(tests, percentiles_are_by_nearest_rank);
    tcase_add_test(tests, times_are_parsed_exactly);
    tcase_add_test(tests, times_are_written_for_people);
    return tests;
}
