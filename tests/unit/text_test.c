#include <stdlib.h>

#include "base/encoding.h"
#include "query/chart/labels.h"
#include "ui/grid.h"
#include "unit/support.h"

START_TEST(unsafe_text_is_escaped)
{
    Buffer safe = {0};
    text_add_safe(&safe, "a\033[2J\a\xff\xc2\x9b\xe2\x80\xae\xc0\x80é\n");
    ck_assert_str_eq(buffer_text(&safe), "a\\x1b[2J\\x07\\xff\\u009b\\u202e\\xc0\\x80é\\x0a");
    buffer_free(&safe);
    ck_assert_int_eq(text_width("制御\033e\xcc\x81"), 9);
}
END_TEST

START_TEST(long_names_keep_both_ends)
{
    const FittedText plain = text_shorten("Task_InputProcessing_07", 10);
    const FittedText wide = text_shorten("制御制御制御制御", 8);
    ck_assert_str_eq(plain.text, "Task_I…_07");
    ck_assert_str_eq(wide.text, "制御…御");
}
END_TEST

START_TEST(numbers_in_names_sort_by_value)
{
    ck_assert_int_lt(text_compare_natural("Core_2", "Core_10"), 0);
    ck_assert_int_lt(text_compare_natural("T_5MS", "T_10MS"), 0);
    ck_assert_int_gt(text_compare_natural("a10b", "a10a"), 0);
    ck_assert_int_ne(text_compare_natural("a01", "a1"), 0);
}
END_TEST

START_TEST(notes_come_back_as_written)
{
    static const char *const NOTES[] = {
        "", "0", "007", "-0", "12.50", "-0.001", "1.", "1e3", "0x1f", "99999999999999999", "a,b"};
    Notes notes;
    note_init_all(&notes);
    for (size_t i = 0; i < COUNT_OF(NOTES); i++) {
        ShortText scratch;
        ck_assert_str_eq(note_text(&notes, note_from_text(&notes, span_of(NOTES[i])), &scratch),
                         NOTES[i]);
    }
    ck_assert_double_eq(note_value(&notes, note_from_text(&notes, span_of("-12.5"))), -12.5);
    ck_assert_double_eq(note_value(&notes, note_from_text(&notes, span_of("0x1f"))), 31);
    ck_assert_double_nan(note_value(&notes, note_from_text(&notes, span_of("on"))));
    note_free_all(&notes);
}
END_TEST

START_TEST(long_decimals_have_the_nearest_value)
{
    Notes notes;
    uint64_t random = 1;
    note_init_all(&notes);
    for (int round = 0; round < 20000; round++) {
        Buffer text = {0};
        const int digits = 2 + simulator_random(&random, 21);
        const int point = 1 + simulator_random(&random, digits - 1);
        buffer_add_string(&text, round % 3 == 0 ? "-" : "");
        for (int i = 0; i < digits; i++) {
            const int digit = simulator_random(&random, 10);
            buffer_printf(&text, "%s%d", i == point ? "." : "", digit);
        }
        ShortText scratch;
        const Note note = note_from_text(&notes, buffer_span(&text));
        if (note_value(&notes, note) != strtod(buffer_text(&text), NULL) ||
            strcmp(note_text(&notes, note, &scratch), buffer_text(&text)) != 0)
            ck_abort_msg("%s", buffer_text(&text));
        buffer_free(&text);
    }
    note_free_all(&notes);
}
END_TEST

/* Far more than are interned, of all lengths, and some that come again. */
static void add_note(Buffer *out, int number)
{
    const int kept = number % 5 == 0 ? number % 1000 : number;
    buffer_printf(out, "note %d %0*d.", kept, kept % 997 == 0 ? 70000 : kept % 300, 0);
}

START_TEST(every_distinct_note_is_kept)
{
    enum { COUNT = 50000 };
    Buffer text = {0};
    for (int i = 0; i < COUNT; i++) {
        buffer_printf(&text, "%d,A,0,STI,S,0,trigger,", i);
        add_note(&text, i);
        buffer_add_byte(&text, '\n');
    }
    Indexed *indexed = support_index(buffer_span(&text), (IndexOptions){.chunk_bytes = 100000});
    EventReader reader;
    event_store_open(&reader, &indexed->trace->events);
    ck_assert_uint_eq(trace_event_count(indexed->trace), COUNT);
    for (int i = 0; i < COUNT; i++) {
        ShortText scratch;
        buffer_truncate(&text, 0);
        add_note(&text, i);
        if (strcmp(symbols_note(trace_symbols(indexed->trace), event_store_read(&reader, i)->note,
                                &scratch),
                   buffer_text(&text)) != 0)
            ck_abort_msg("note %d", i);
    }
    support_close(indexed);
    buffer_free(&text);
}
END_TEST

START_TEST(utf_16_and_32_become_utf_8)
{
    static const struct {
        Span bytes;
        const char *text;
        size_t left;
        bool is_valid;
    } CASES[] = {
        {{"a\0\xe4\0\x34\xd8\x1e\xdd", 8}, "aä𝄞", 0, true},
        {{"\0a\0b\xd8\x34\xdd", 7}, "ab", 3, true},
        {{"a\0b\0\x34\xd8z\0\x1e\xdd", 10}, "ab\ufffdz\ufffd", 0, false},
        {{"\0\0\0a\0\x01\xd1\x1e\0", 9}, "a𝄞", 1, true},
        {{"a\0\0\0\0\0\x11\0\0\xd8\0\0", 12}, "a\ufffd\ufffd", 0, false},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Span rest = CASES[i].bytes;
        Buffer text = {0};
        ck_assert(encoding_convert(encoding_recognise(rest), &rest, &text) == CASES[i].is_valid);
        ck_assert_str_eq(buffer_text(&text), CASES[i].text);
        ck_assert_uint_eq(rest.length, CASES[i].left);
        buffer_free(&text);
    }
}
END_TEST

START_TEST(half_of_a_wide_character_never_stays)
{
    const Style style = {COLOR_TERMINAL, COLOR_TERMINAL, 0};
    Grid grid = {.glyphs = GLYPHS_FULL};
    grid_resize(&grid, 5, 1);
    grid_text(&grid, 0, 0, 5, span_of("制御系"), style);
    ck_assert_uint_eq(grid.cells[4].character, U'…');
    grid_put(&grid, 1, 0, 'x', style);
    ck_assert_uint_eq(grid.cells[0].character, ' ');
    grid_put(&grid, 2, 0, 'y', style);
    ck_assert_uint_eq(grid.cells[3].character, ' ');
    grid_free(&grid);
}
END_TEST

START_TEST(shortened_labels_still_differ)
{
    Indexed *indexed =
        support_index(span_of("0,C,0,T,TASK_Worker_1,0,activate\n0,C,0,T,TASK_Worker_2,0,activate\n"
                              "0,C,0,T,TASK_Watchdog,0,activate\n"),
                      (IndexOptions){0});
    Labels labels = {0};
    labels_update(&labels, indexed->trace, true);
    const ShortText shown[] = {labels_shorten(&labels, 1, 20), labels_shorten(&labels, 1, 5),
                               labels_shorten(&labels, 2, 5), labels_shorten(&labels, 3, 5),
                               labels_shorten(&labels, 3, 2)};
    static const char *const EXPECTED[] = {"Worker_1", "Wor…1", "Wor…2", "Watc…", ""};
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        ck_assert_str_eq(shown[i].text, EXPECTED[i]);
    labels_free(&labels);
    support_close(indexed);
}
END_TEST

TCase *text_tests(void)
{
    TCase *tests = tcase_create("text");
    tcase_add_test(tests, unsafe_text_is_escaped);
    tcase_add_test(tests, long_names_keep_both_ends);
    tcase_add_test(tests, numbers_in_names_sort_by_value);
    tcase_add_test(tests, notes_come_back_as_written);
    tcase_add_test(tests, long_decimals_have_the_nearest_value);
    tcase_add_test(tests, every_distinct_note_is_kept);
    tcase_add_test(tests, utf_16_and_32_become_utf_8);
    tcase_add_test(tests, half_of_a_wide_character_never_stays);
    tcase_add_test(tests, shortened_labels_still_differ);
    return tests;
}
