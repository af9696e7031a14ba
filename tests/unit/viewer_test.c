#include <stdlib.h>

#include "unit/viewer_support.h"

enum { UNTIL = 8000, KEYS_PER_RUN = 400 };

static void do_something(Viewer *viewer, uint64_t *random)
{
    const Key key =
        viewer_scene(viewer)
            ->settings->bindings
            .items[simulator_random(random, viewer_scene(viewer)->settings->bindings.count)]
            .key;
    const int64_t choice = simulator_random(random, 20);
    const int x = simulator_random(random, choice == 0 ? 130 : viewer_scene(viewer)->body.width);
    const int y =
        simulator_random(random, choice == 0 ? 45 : viewer_scene(viewer)->body.height + 3);
    if (choice == 0)
        viewer_resize(viewer, x % 3 == 0 ? x / 12 : x, y % 3 == 0 ? y / 5 : y);
    else if (choice < 4)
        viewer_mouse(viewer, (Mouse){simulator_random(random, MOUSE_WHEEL_DOWN + 1), x, y,
                                     choice == 1 ? WITH_CONTROL : 0});
    else
        viewer_key(viewer, choice < 7 ? NAMED_ENTER : key);
}

static void assert_sound(Viewer *viewer)
{
    const Grid *grid = viewer_draw(viewer);
    const Viewport *viewport = &viewer_scene(viewer)->here->viewport;
    const int column = axis_column(&viewport->axis, viewport->cursor);
    for (int i = 0; i < grid->width * grid->height; i++)
        if (!text_is_printable(grid->cells[i].character) ||
            grid->cells[i].style.foreground < COLOR_TERMINAL ||
            grid->cells[i].style.background < COLOR_TERMINAL)
            ck_abort_msg("cell %d", i);
    ck_assert_msg(column >= 0 && column < viewport->axis.columns, "the cursor is in column %d",
                  column);
}

/* The indexer is still at work during the first keys, which is what ThreadSanitizer is to see. */
START_TEST(any_input_at_any_size_leaves_a_sound_screen)
{
    Simulated *simulated = support_simulate(_i, _i % 3 == 0 ? STYLE_FREERTOS : _i % SUPPORT_STYLES,
                                            _i < 2 ? UNTIL * 60 : UNTIL);
    Rules rules = {0};
    if (_i % 3 != 0)
        support_parse_rules(&rules, "deadline *=200\n* net <= 60\n* load <= 10%\nchain Task_A > "
                                    "Isr_X > Task_B\n* reaction <= 900");
    Settings settings;
    /* A line far out of order makes the indexer replace the trace under the viewer. */
    buffer_add_string(&simulated->text, "5,Late,0,STI,Straggler,0,trigger\n");
    Indexed *indexed = support_start(buffer_span(&simulated->text),
                                     (IndexOptions){.chunk_bytes = 4000, .threads = 2});
    Viewer *viewer = support_open_viewer(indexed, &rules, &settings);
    if (_i % 2 == 0)
        support_set_host(viewer, NULL);
    uint64_t random = _i;
    for (int i = 0; i < KEYS_PER_RUN; i++) {
        do_something(viewer, &random);
        assert_sound(viewer);
    }
    support_close_viewer(viewer, indexed, &settings);
    support_free_simulated(simulated);
    rules_free(&rules);
}
END_TEST

START_TEST(zoom_keeps_the_cursor_and_pans_by_whole_cells)
{
    Indexed *indexed = support_index(
        span_of("1700000000000000000,C,0,T,A,0,start\n1700003600000000007,C,0,T,A,0,terminate\n"),
        (IndexOptions){0});
    Settings settings;
    Viewer *viewer = support_open_viewer(indexed, NULL, &settings);
    const Viewport *viewport = &viewer_scene(viewer)->here->viewport;
    for (int i = 0; i < 31; i++)
        viewer_key(viewer, 'l');
    const Time cursor = viewport->cursor;
    while (viewport->axis.scale > 1) {
        viewer_key(viewer, 'w');
        Time leading = viewport->axis.scale;
        while (leading % 10 == 0)
            leading /= 10;
        ck_assert(leading == 1 || leading == 2 || leading == 5);
        ck_assert_int_eq(viewport->cursor, cursor);
        ck_assert_int_eq(axis_column(&viewport->axis, cursor), 31);
    }
    for (int i = 0; i < 8; i++)
        viewer_key(viewer, 's');
    const Time origin = viewport->axis.origin;
    viewer_key(viewer, 'd');
    ck_assert_int_eq(viewport->axis.scale, 500);
    ck_assert_int_eq(viewport->axis.origin - origin,
                     viewport->axis.columns / 4 * viewport->axis.scale);
    support_close_viewer(viewer, indexed, &settings);
}
END_TEST

/* The caller frees it. */
static char *screen_after(Span text, Span keys, bool draws_between)
{
    Indexed *indexed = support_index(text, (IndexOptions){0});
    Settings settings;
    Viewer *viewer = support_open_viewer(indexed, NULL, &settings);
    for (size_t i = 0; i < keys.length; i++) {
        if (draws_between)
            viewer_draw(viewer);
        viewer_key(viewer, keys.start[i]);
    }
    char *screen = support_screen(viewer, true);
    support_close_viewer(viewer, indexed, &settings);
    return screen;
}

/* The trace is long enough for its cells to be remembered from frame to frame. */
START_TEST(earlier_frames_leave_no_mark)
{
    static const char *const KEYS[] = {"wl", "wd", "www", "wwsj", "wjz"};
    Simulated *simulated = support_simulate(1, _i % 2 == 0 ? 0 : STYLE_FREERTOS, UNTIL * 60);
    char *fresh = screen_after(buffer_span(&simulated->text), span_of(KEYS[_i]), false);
    char *used = screen_after(buffer_span(&simulated->text), span_of(KEYS[_i]), true);
    /* Only the title has the file's name, which differs. */
    ck_assert_msg(strcmp(strchr(used, '\n'), strchr(fresh, '\n')) == 0, "after %s", KEYS[_i]);
    free(fresh);
    free(used);
    support_free_simulated(simulated);
}
END_TEST

START_TEST(long_work_can_be_cancelled_and_tried_again)
{
    Simulated *simulated = support_simulate(1, 0, UNTIL * 100);
    Indexed *indexed = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    Settings settings;
    bool interrupts = true;
    Viewer *viewer = support_open_viewer(indexed, NULL, &settings);
    support_set_host(viewer, &interrupts);
    static const char *const ANSWERS[] = {"Cancelled", "No match for 're:^nowhere'"};
    for (size_t i = 0; i < COUNT_OF(ANSWERS); i++) {
        support_press(viewer, ":search re:^nowhere<Enter>");
        ck_assert_msg(support_shows(viewer, ANSWERS[i]), "%s", ANSWERS[i]);
    }
    support_close_viewer(viewer, indexed, &settings);
    support_free_simulated(simulated);
}
END_TEST

START_TEST(no_depth_makes_a_role_invisible)
{
    ThemeNames names = {0};
    theme_list(&names);
    ck_assert_uint_eq(names.count, 4);
    for (size_t i = 0; i < names.count; i++) {
        Theme theme;
        Buffer mistakes = {0};
        ck_assert(theme_load(&theme, names.items[i], &mistakes));
        ck_assert_str_eq(buffer_text(&mistakes), "");
        for (ColorDepth depth = DEPTH_256; depth < DEPTH_COUNT; depth++) {
            const Theme reduced = theme_reduce(&theme, depth);
            for (Role role = 0; role < ROLE_LABEL; role++) {
                const Style style = reduced.styles[role];
                const Color behind = style.background != COLOR_KEEP
                                         ? style.background
                                         : reduced.styles[ROLE_TEXT].background;
                ck_assert_msg(style.foreground != behind || behind == COLOR_TERMINAL,
                              "%s, depth %d, role %d", names.items[i], depth, role);
            }
        }
    }
    theme_free_list(&names);
}
END_TEST

TCase *viewer_tests(void)
{
    TCase *tests = tcase_create("viewer");
    tcase_set_tags(tests, "threads");
    tcase_add_loop_test(tests, any_input_at_any_size_leaves_a_sound_screen, 0, 12);
    tcase_add_test(tests, zoom_keeps_the_cursor_and_pans_by_whole_cells);
    tcase_add_loop_test(tests, earlier_frames_leave_no_mark, 0, 5);
    tcase_add_test(tests, long_work_can_be_cancelled_and_tried_again);
    tcase_add_test(tests, no_depth_makes_a_role_invisible);
    return tests;
}
