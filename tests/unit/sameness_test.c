/* Different ways to the same index. */
#include <stdlib.h>

#include "export/export.h"
#include "query/chart/cells.h"
#include "query/figures/statistics.h"
#include "query/findings/finding_set.h"
#include "unit/support.h"

enum { UNTIL = 12000, LONG_UNTIL = 900000 };

static Buffer dump_of(Span text, IndexOptions options, bool with_lines)
{
    Indexed *indexed = support_index(text, options);
    Buffer dump = {0};
    support_dump(indexed->trace, with_lines, &dump);
    support_close(indexed);
    return dump;
}

static bool dumps_as(const Buffer *expected, Span text, IndexOptions options, bool with_lines)
{
    Buffer actual = dump_of(text, options, with_lines);
    const bool same = span_equal(buffer_span(&actual), buffer_span(expected));
    buffer_free(&actual);
    return same;
}

START_TEST(paths_threads_and_chunks_change_nothing)
{
    static const size_t CHUNK_BYTES[] = {1, 61, 64, 1000, 4097, 70000};
    static const char *const LINE_ENDS[] = {"\n", "\r\n", "\r"};
    Simulated *simulated = support_simulate(_i, _i % 2 ? STYLE_FREERTOS : _i, UNTIL / 2);
    Buffer text = {0};
    int number = 0;
    for (Span rest = buffer_span(&simulated->text); rest.length > 0;) {
        buffer_add(&text, span_take_line(&rest));
        buffer_printf(&text, "%s%s", LINE_ENDS[_i % COUNT_OF(LINE_ENDS)],
                      ++number % 97 == 0 ? "12,bad\n# caf\xe9\n" : "");
    }
    Buffer expected = dump_of(buffer_span(&text), (IndexOptions){.threads = 1}, true);
    size_t count = 0;
    const ScanPath *paths = scan_paths(&count);
    for (size_t path = 0; path < count; path++) {
        for (size_t i = 0; i < COUNT_OF(CHUNK_BYTES); i++) {
            const IndexOptions options = {.threads = 1 + (path + i) % 5,
                                          .chunk_bytes = CHUNK_BYTES[i],
                                          .scan_path = &paths[path]};
            ck_assert_msg(dumps_as(&expected, buffer_span(&text), options, true),
                          "%s, %zu threads, %zu bytes", paths[path].name, options.threads,
                          options.chunk_bytes);
        }
    }
    buffer_free(&expected);
    buffer_free(&text);
    support_free_simulated(simulated);
}
END_TEST

/* The cache starts only after a megabyte. Padded lines are too long for it, so they bypass it. */
START_TEST(the_line_cache_changes_nothing)
{
    Simulated *simulated = support_simulate(1, STYLE_FREERTOS, LONG_UNTIL);
    Buffer padded = {0};
    for (Span rest = buffer_span(&simulated->text); rest.length > 0;) {
        buffer_add(&padded, span_take_line(&rest));
        buffer_printf(&padded, "%64s\n", "");
    }
    Buffer expected = dump_of(buffer_span(&padded), (IndexOptions){0}, true);
    ck_assert_uint_gt(simulated->text.length, 2 << 20);
    ck_assert(
        dumps_as(&expected, buffer_span(&simulated->text), (IndexOptions){.threads = 1}, true));
    buffer_free(&expected);
    buffer_free(&padded);
    support_free_simulated(simulated);
}
END_TEST

typedef struct {
    Span text;
    int64_t key;
    size_t position;
} Line;

static int compare_lines(const void *a, const void *b)
{
    const Line *left = a;
    const Line *right = b;
    return left->key != right->key ? COMPARE(left->key, right->key)
                                   : COMPARE(left->position, right->position);
}

/* Lines of one time move together, so a stable sort by time gives the original back. */
static Buffer shuffled(Span text, uint64_t seed, Time reach)
{
    VECTOR(Line) lines = {0};
    Buffer result = {0};
    while (text.length > 0) {
        const Span line = span_take_line(&text);
        const int64_t time = strtoll(line.start, NULL, 10);
        uint64_t random = time * 7919 + seed;
        VECTOR_PUSH(&lines,
                    (Line){line,
                           line.start[0] == '#' ? -1 : time + simulator_random(&random, reach),
                           lines.count});
    }
    for (size_t i = 0; i < lines.count; i++)
        lines.items[i].key =
            lines.items[i].key * (UNTIL + 1) + strtoll(lines.items[i].text.start, NULL, 10);
    VECTOR_SORT(&lines, compare_lines);
    for (size_t i = 0; i < lines.count; i++) {
        buffer_add(&result, lines.items[i].text);
        buffer_add_byte(&result, '\n');
    }
    VECTOR_FREE(&lines);
    return result;
}

START_TEST(lines_out_of_order_give_the_sorted_result)
{
    static const Time REACHES[] = {30, 2000, 1000000};
    Simulated *simulated = support_simulate(_i, _i % 2 ? STYLE_FREERTOS : 0, UNTIL);
    Buffer text = shuffled(buffer_span(&simulated->text), _i, REACHES[_i % COUNT_OF(REACHES)]);
    /* A window cannot merge late lines, and has to read the file again. */
    const IndexOptions ways[] = {{.chunk_bytes = 3000},
                                 {.dialect = _i % 2 ? DIALECT_FREERTOS : DIALECT_STANDARD,
                                  .chunk_bytes = 20000,
                                  .from = {.given = true, .digits = UNTIL / 3}}};
    ck_assert(!span_equal(buffer_span(&text), buffer_span(&simulated->text)));
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        Buffer expected = dump_of(buffer_span(&simulated->text), ways[i], false);
        ck_assert(dumps_as(&expected, buffer_span(&text), ways[i], false));
        buffer_free(&expected);
    }
    buffer_free(&text);
    support_free_simulated(simulated);
}
END_TEST

static void assert_same_states(const Trace *whole, TimeRange range, const Trace *part, bool is_cut)
{
    ck_assert(trace_span(part).from == range.from && trace_span(part).to == range.to);
    for (EntityId id = 1; id <= trace_entity_count(whole); id++) {
        const Entity *entity = trace_entity(whole, id);
        const Entity *twin = support_find(part, entity->kind, trace_entity_name(whole, entity));
        for (TrackRole role = 0; entity->kind != KIND_CALL && role < TRACK_INSTANTS; role++) {
            const Cell expected = cells_total(entity_track(entity, role), range);
            const Cell actual = cells_total(twin != NULL ? entity_track(twin, role) : NULL, range);
            /* A cut lacks the evidence from outside it for what is inferred. */
            if (is_cut && whole->dialect == DIALECT_FREERTOS &&
                        (entity->has_inferred_jobs || role == TRACK_USERS)
                    ? actual.time[STATE_RUNNING] != expected.time[STATE_RUNNING]
                    : memcmp(actual.time, expected.time, sizeof actual.time) != 0)
                ck_abort_msg("%s from %s", trace_entity_name(whole, entity),
                             text_count(range.from).text);
        }
    }
    ck_assert_uint_eq(finding_set_count((FindingSet){.trace = part}, SEVERITY_WARNING), 0);
}

START_TEST(a_window_and_an_exported_range_have_the_right_states)
{
    Simulated *simulated = support_simulate(
        500 + _i, _i < SUPPORT_STYLES * 2 ? _i % SUPPORT_STYLES : STYLE_FREERTOS, UNTIL / 2);
    Indexed *whole = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    uint64_t random = _i;
    for (int round = 0; round < 12; round++) {
        TimeRange range = {.from = 1 + simulator_random(&random, UNTIL / 3)};
        range.to = range.from + simulator_random(&random, UNTIL / 6);
        Indexed *window =
            support_index(buffer_span(&simulated->text),
                          (IndexOptions){.from = {.given = true, .digits = range.from},
                                         .to = {.given = true, .digits = range.to}});
        assert_same_states(whole->trace, range, window->trace, false);
        support_close(window);

        char *bytes = NULL;
        size_t length = 0;
        FILE *stream = open_memstream(&bytes, &length);
        export_write(&(Export){.trace = whole->trace, .format = EXPORT_BTF, .range = range},
                     stream);
        fclose(stream);
        Indexed *exported = support_index((Span){bytes, length}, (IndexOptions){0});
        assert_same_states(whole->trace, range, exported->trace, true);
        support_close(exported);
        free(bytes);
    }
    support_close(whole);
    support_free_simulated(simulated);
}
END_TEST

static void print_figures(const Trace *trace, const EntityStatistics *of, FILE *stream)
{
    fprintf(stream, "\n%s", trace_entity_name(trace, of->entity));
    fwrite(of->total.time, sizeof of->total.time, 1, stream);
    fwrite(&of->counts, sizeof of->counts, 1, stream);
    fwrite(of->metrics, sizeof of->metrics, 1, stream);
}

/* What `stats` and `export` give for a range. */
static Buffer answers_for(const Trace *trace, TimeRange range)
{
    char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    for (ExportFormat format = 0; format < EXPORT_SVG; format++)
        export_write(&(Export){.trace = trace, .format = format, .range = range}, stream);
    Statistics statistics = {0};
    ck_assert(statistics_compute(
        trace, &(StatisticsRequest){.deadlines = &(DeadlineRules){0}, .range = range}, &statistics,
        NULL));
    for (size_t i = 0; i < statistics.entities.count; i++)
        print_figures(trace, &statistics.entities.items[i], stream);
    statistics_free(&statistics);
    fclose(stream);
    Buffer answers = {0};
    buffer_add(&answers, (Span){bytes, length});
    free(bytes);
    return answers;
}

START_TEST(a_window_has_the_figures_of_the_whole)
{
    static const unsigned STYLES[] = {0,
                                      STYLE_SILENT_ISRS | STYLE_CORE_CALLS,
                                      STYLE_NO_SUSPEND,
                                      STYLE_FREERTOS,
                                      STYLE_FREERTOS | STYLE_LATE_SWITCH_INS,
                                      STYLE_UNNUMBERED | STYLE_START_FOR_RESUME,
                                      STYLE_IDLE_TASKS,
                                      STYLE_SPINLOCKS,
                                      STYLE_NO_SEMAPHORE_STATES,
                                      STYLE_OLD_SPELLING};
    Simulated *simulated = support_simulate(700 + _i, STYLES[_i % COUNT_OF(STYLES)], UNTIL / 2);
    Indexed *whole = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    uint64_t random = _i;
    for (int round = 0; round < 10; round++) {
        TimeRange range = {.from = 1 + simulator_random(&random, UNTIL / 3)};
        range.to = range.from + simulator_random(&random, round % 2 ? UNTIL / 8 : 50);
        Indexed *window =
            support_index(buffer_span(&simulated->text),
                          (IndexOptions){.from = {.given = true, .digits = range.from},
                                         .to = {.given = true, .digits = range.to}});
        Buffer expected = answers_for(whole->trace, range);
        Buffer actual = answers_for(window->trace, range);
        ck_assert_uint_lt(trace_event_count(window->trace), trace_event_count(whole->trace));
        ck_assert_msg(span_equal(buffer_span(&actual), buffer_span(&expected)), "from %s to %s",
                      text_count(range.from).text, text_count(range.to).text);
        buffer_free(&expected);
        buffer_free(&actual);
        support_close(window);
    }
    support_close(whole);
    support_free_simulated(simulated);
}
END_TEST

TCase *sameness_tests(void)
{
    TCase *tests = tcase_create("sameness");
    tcase_set_tags(tests, "threads");
    tcase_add_loop_test(tests, paths_threads_and_chunks_change_nothing, 0, 6);
    tcase_add_test(tests, the_line_cache_changes_nothing);
    tcase_add_loop_test(tests, lines_out_of_order_give_the_sorted_result, 0, 6);
    tcase_add_loop_test(tests, a_window_and_an_exported_range_have_the_right_states, 0,
                        SUPPORT_STYLES * 2 + 3);
    tcase_add_loop_test(tests, a_window_has_the_figures_of_the_whole, 0, 30);
    return tests;
}
