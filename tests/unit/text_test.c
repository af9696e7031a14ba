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
    tcase_add_test(tests, half_of_a_wide_character_never_stays);
    tcase_add_test(tests, shortened_labels_still_differ);
    return tests;
}
