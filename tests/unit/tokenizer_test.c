#include "btf/digits.h"
#include "btf/fields.h"
#include "btf/tokenizer.h"
#include "unit/support.h"

enum { TEXT_BYTES = 1000, LINES = 4000 };

START_TEST(every_scan_path_finds_what_a_loop_finds)
{
    static const char ALPHABET[] = ",,;\n\rab\x80\xff";
    char text[TEXT_BYTES + SCAN_SLACK] = {0};
    uint8_t separators[TEXT_BYTES / 8 + SCAN_SLACK];
    uint32_t line_ends[TEXT_BYTES + SCAN_SLACK];
    uint64_t random = _i;
    for (size_t i = 0; i < TEXT_BYTES; i++)
        text[i] = ALPHABET[simulator_random(&random, sizeof ALPHABET)];
    size_t count = 0;
    const ScanPath *paths = scan_paths(&count);
    for (const ScanPath *path = paths; path < paths + count; path++) {
        path->scan(text, TEXT_BYTES, ',', (Delimiters){separators, line_ends});
        for (size_t i = 0, ends = 0; i < TEXT_BYTES; i++)
            if ((scan_window(separators, i) & 1) != (text[i] == ',') ||
                ((text[i] == '\n' || text[i] == '\r') && line_ends[ends++] != i))
                ck_abort_msg("%s at %zu", path->name, i);
    }
    ck_assert_str_eq(paths[count - 1].name, "scalar");
}
END_TEST

START_TEST(digits_are_parsed_at_every_length)
{
    char text[32] = "9123456780123456789";
    LeadingDigits leading = {0};
    int64_t expected = 0;
    int64_t value = 0;
    for (size_t length = 1; length <= 19; length++) {
        expected = expected * 10 + (text[length - 1] - '0');
        ck_assert(digits_parse((Span){text, length}, &leading, &value));
        ck_assert_int_eq(value, expected);
        for (size_t spoilt = 0; spoilt < length; spoilt++) {
            const char kept = text[spoilt];
            text[spoilt] = spoilt % 2 ? ':' : '/';
            ck_assert(!digits_parse((Span){text, length}, &leading, &value));
            text[spoilt] = kept;
        }
    }
    ck_assert(!digits_parse((Span){(char[32]){"9223372036854775808"}, 19}, &leading, &value));
}
END_TEST

static void add_odd_line(Buffer *text, uint64_t *random)
{
    static const char *const NUMBERS[] = {"0",  "0",     "0", "-1",           "",        "17",
                                          " 5", "\"3\"", "x", "123456789012", "1.2E+09", "4\t"};
    static const char *const WORDS[] = {
        "T",
        "start",
        "Core_1",
        " padded ",
        "\"a,b\"",
        "\"open",
        "\"q\"",
        "",
        "r\xe9sum\xe9",
        "007",
        "a;b",
        "a_name_that_is_longer_than_one_window_of_separators_can_cover_at_once"};
    const char separator = simulator_random(random, 40) == 0 ? ';' : ',';
    for (int64_t field = 0, fields = 6 + simulator_random(random, 4); field < fields; field++) {
        const bool numeric =
            field == FIELD_TIME || field == FIELD_SOURCE_INSTANCE || field == FIELD_TARGET_INSTANCE;
        const int64_t choice =
            simulator_random(random, simulator_random(random, 4) == 0 ? COUNT_OF(WORDS) : 3);
        buffer_add_string(text, numeric ? NUMBERS[choice] : WORDS[choice]);
        buffer_add_byte(text, field + 1 < fields ? separator : '\n');
    }
}

static void tokenize(Symbols *symbols, Span text, Chunk *chunk)
{
    size_t count = 0;
    Tokenizer *tokenizer = tokenizer_new(symbols, scan_paths(&count));
    VECTOR_RESERVE(&chunk->text, text.length + CHUNK_PADDING);
    memset(chunk->text.items + text.length, 0, CHUNK_PADDING);
    chunk->text.count = span_move(&text, chunk->text.items, text.length);
    tokenizer_run(tokenizer, chunk);
    tokenizer_free(tokenizer);
}

/* A byte-order mark in front sends a line down the general path, and changes nothing else. */
START_TEST(the_fast_path_agrees_with_the_general_one)
{
    Buffer plain = {0};
    Buffer marked = {0};
    uint64_t random = _i;
    for (int line = 0; line < LINES; line++) {
        const size_t start = plain.length;
        add_odd_line(&plain, &random);
        buffer_printf(&marked, "\xef\xbb\xbf%s", plain.bytes + start);
    }
    Symbols symbols;
    Chunk fast = {0};
    Chunk general = {0};
    symbols_init(&symbols);
    tokenize(&symbols, buffer_span(&plain), &fast);
    tokenize(&symbols, buffer_span(&marked), &general);
    ck_assert_uint_gt(fast.events.count, LINES / 4);
    for (size_t i = 0; i < MIN(fast.events.count, general.events.count); i++) {
        fast.events.items[i].related = general.events.items[i].related = ENTITY_NONE;
        if (memcmp(&fast.events.items[i], &general.events.items[i], sizeof(Event)) != 0)
            ck_abort_msg("line %s", text_count(fast.events.items[i].line).text);
    }
    ck_assert_uint_eq(fast.events.count, general.events.count);
    chunk_free(&fast);
    chunk_free(&general);
    symbols_free(&symbols);
    buffer_free(&plain);
    buffer_free(&marked);
}
END_TEST

TCase *tokenizer_tests(void)
{
    TCase *tests = tcase_create("tokenizer");
    tcase_add_loop_test(tests, every_scan_path_finds_what_a_loop_finds, 0, 3);
    tcase_add_test(tests, digits_are_parsed_at_every_length);
    tcase_add_loop_test(tests, the_fast_path_agrees_with_the_general_one, 0, 6);
    return tests;
}
