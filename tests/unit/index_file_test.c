/* A trace answers the same from its index file as from its lines, or the file is passed over. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/wire.h"
#include "export/export.h"
#include "export/index_file.h"
#include "indexer/index_lookup.h"
#include "unit/viewer_support.h"

/* The long one fills several slabs, and its rows get sheets. */
enum { UNTIL = 8000, LONG_UNTIL = 300000, LONG_ONE_IN = 6 };

static ShortText index_path(const Indexed *indexed)
{
    return text_short("%s" INDEX_LOOKUP_SUFFIX, indexed->path);
}

static void write_index(const Indexed *plain, bool from_memory)
{
    IndexFileResult result = {0};
    ck_assert_msg(from_memory ? index_file_save(plain->indexer, plain->trace, &result, NULL)
                              : index_file_build(plain->path, &plain->options, &result, NULL),
                  "%s", buffer_text(&result.message));
    buffer_free(&result.message);
}

static Indexer *reopen(const Indexed *plain, const IndexOptions *options)
{
    Buffer error = {0};
    Indexer *indexer = indexer_start(plain->path, options, &error);
    ck_assert_msg(indexer != NULL, "%s", buffer_text(&error));
    buffer_free(&error);
    indexer_wait(indexer);
    return indexer;
}

static void print_exports(const Trace *trace, FILE *stream)
{
    static const ExportFormat FORMATS[] = {EXPORT_PERFETTO, EXPORT_BTF, EXPORT_JOBS};
    TimeRange range = trace_span(trace);
    range.from = MAX(range.from, range.to - UNTIL / 2);
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        export_write(&(Export){.trace = trace, .format = FORMATS[i], .range = range}, stream);
}

static void print_screens(Viewer *viewer, uint64_t random, FILE *stream)
{
    static const char *const KEYS[] = {"!", ">",       "p", "P", "e", "t", "w", "w",
                                       "s", "d",       "a", "j", "}", "W", "c", "z",
                                       ".", "<Enter>", "G", "0", "2", "3", "4", "1"};
    for (int step = 0; step < 30; step++) {
        /* Each width has another scale, and so other sheets. */
        if (step < 6)
            viewer_resize(viewer, 60 + simulator_random(&random, 200),
                          20 + simulator_random(&random, 40));
        else
            support_press(viewer, KEYS[simulator_random(&random, COUNT_OF(KEYS))]);
        grid_print(viewer_draw(viewer), true, stream);
    }
}

/* The lists, the exports and a walk through the viewer. It frees the indexer. */
static Buffer answers_of(const Indexed *plain, Indexer *indexer, uint64_t seed)
{
    Buffer answers = {0};
    char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    support_dump(indexer_trace(indexer), true, &answers);
    print_exports(indexer_trace(indexer), stream);
    Indexed viewed = *plain;
    Settings settings;
    viewed.indexer = indexer;
    Viewer *viewer = support_open_viewer(&viewed, &(Rules){0}, &settings);
    print_screens(viewer, seed, stream);
    viewer_free(viewer);
    settings_free(&settings);
    fclose(stream);
    buffer_add(&answers, (Span){bytes, length});
    free(bytes);
    return answers;
}

static void assert_same_answers(const Indexed *plain, IndexOptions options, uint64_t seed)
{
    Buffer answers[2];
    for (int has_index = 0; has_index < 2; has_index++) {
        options.index_use = has_index ? INDEX_USE_LAZILY : INDEX_USE_NONE;
        Indexer *indexer = reopen(plain, &options);
        ck_assert(indexer_status(indexer).has_index_file == has_index);
        answers[has_index] = answers_of(plain, indexer, seed);
    }
    ck_assert(span_equal(buffer_span(&answers[0]), buffer_span(&answers[1])));
    buffer_free(&answers[0]);
    buffer_free(&answers[1]);
}

START_TEST(an_index_file_changes_no_answer)
{
    const Time until = _i % LONG_ONE_IN == 0 ? LONG_UNTIL : UNTIL;
    Simulated *simulated =
        support_simulate(900 + _i, _i % 4 == 2 ? STYLE_FREERTOS : _i % SUPPORT_STYLES, until);
    buffer_add_string(&simulated->text, "12,bad\n");
    Indexed *plain = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    write_index(plain, _i % 5 < 2);
    assert_same_answers(plain, (IndexOptions){0}, _i);
    assert_same_answers(plain,
                        (IndexOptions){.from = {.given = true, .digits = until / 2},
                                       .to = {.given = true, .digits = until / 2 + UNTIL / 3}},
                        _i);
    unlink(index_path(plain).text);
    support_close(plain);
    support_free_simulated(simulated);
}
END_TEST

static void assert_passed_over(const Indexed *plain, const Buffer *expected)
{
    Indexer *indexer = reopen(plain, &(IndexOptions){.threads = 1});
    Buffer dump = {0};
    ck_assert(!indexer_status(indexer).has_index_file);
    ck_assert_ptr_nonnull(indexer_status(indexer).refusal);
    support_dump(indexer_trace(indexer), true, &dump);
    ck_assert(span_equal(buffer_span(&dump), buffer_span(expected)));
    buffer_free(&dump);
    indexer_free(indexer);
}

static void flip(int descriptor, off_t offset, int bit)
{
    uint8_t byte = 0;
    ck_assert_int_eq(pread(descriptor, &byte, 1, offset), 1);
    byte ^= 1 << bit;
    ck_assert_int_eq(pwrite(descriptor, &byte, 1, offset), 1);
}

START_TEST(any_flipped_bit_or_cut_is_noticed)
{
    Simulated *simulated = support_simulate(7, 0, UNTIL / 8);
    Indexed *plain = support_index(buffer_span(&simulated->text), (IndexOptions){0});
    Buffer expected = {0};
    uint64_t random = 1;
    support_dump(plain->trace, true, &expected);
    write_index(plain, false);
    const int descriptor = open(index_path(plain).text, O_RDWR);
    const off_t size = lseek(descriptor, 0, SEEK_END);
    const off_t header_bytes = sizeof(ImageHeader);
    for (off_t round = 0; round < header_bytes + 200; round++) {
        const off_t offset = round < header_bytes ? round
                             : round % 10 == 0    ? size - 1 - simulator_random(&random, 100)
                                                  : simulator_random(&random, size);
        flip(descriptor, offset, round % 8);
        assert_passed_over(plain, &expected);
        flip(descriptor, offset, round % 8);
    }
    Indexer *mended = reopen(plain, &plain->options);
    ck_assert(indexer_status(mended).has_index_file);
    indexer_free(mended);
    for (off_t length = size - 1; length > 0; length = length * 2 / 3) {
        ck_assert_int_eq(ftruncate(descriptor, length), 0);
        assert_passed_over(plain, &expected);
    }
    close(descriptor);
    unlink(index_path(plain).text);
    buffer_free(&expected);
    support_close(plain);
    support_free_simulated(simulated);
}
END_TEST

START_TEST(the_wire_reads_nothing_beyond_its_bytes)
{
    Buffer bytes = {0};
    wire_put(&bytes, UINT64_MAX);
    wire_put_signed(&bytes, -3);
    wire_put_double(&bytes, 0.1);
    wire_put_text(&bytes, span_of("text"));
    for (size_t length = 1; length <= bytes.length; length++) {
        /* A block of just this size, so that a sanitizer sees any read past it. */
        char *cut = memcpy(memory_alloc(length), bytes.bytes, length);
        WireReader in = {.rest = {cut, length}};
        const bool is_right = wire_get(&in) == UINT64_MAX && wire_get_signed(&in) == -3 &&
                              wire_get_double(&in) == 0.1 && span_is(wire_get_text(&in), "text");
        ck_assert(is_right == (length == bytes.length) && in.has_failed == !is_right);
        memory_free(cut);
    }
    buffer_free(&bytes);
}
END_TEST

TCase *index_file_tests(void)
{
    TCase *tests = tcase_create("index-file");
    tcase_add_loop_test(tests, an_index_file_changes_no_answer, 0, 14);
    tcase_add_test(tests, any_flipped_bit_or_cut_is_noticed);
    tcase_add_test(tests, the_wire_reads_nothing_beyond_its_bytes);
    return tests;
}
