/* Bytes to trace, index file, rules and model, then to screens and exports. The input's length
 * picks the options and the keys. */
#include "fuzz/target.h"

#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file_io.h"
#include "export/export.h"
#include "fuzz/index_files.h"
#include "indexer/index_lookup.h"
#include "query/rules/model_file.h"
#include "query/rules/rule_syntax.h"
#include "view/viewer.h"

enum { MEMORY_CEILING = 512 << 20, MOST_RULES = 50 };

static const char *const TOURS[] = {
    "!c[>!<~\t\rjzjjjzz!",          "3c3(\r3>>\rW3\t\r3\t\t\t\t\rpp4\r",
    "pppPj.c[f}j\r\tjj\r",          "e3\rWWBv\tS4j\rE5",
    "tjjwwl.,jjw }j\r f2jG\r",      "/a\rnN}}\rj}\rjj}\rj0",
    "GwwwhPjxX*oAuur\\t\r",         "}j\rj.c}}\rj.c}}\rj.y",
    "jWW\tj\r[e&j&&W3\t\t\t\t\t\r", ":require\r(\r:chain\rv>\r:forget\rE4\r",
};

static void assert_printable(const Grid *grid)
{
    for (int i = 0; i < grid->width * grid->height; i++)
        if (grid->cells[i].character != 0 && !text_is_printable(grid->cells[i].character))
            abort();
}

static void export_somehow(const Trace *trace, size_t variant)
{
    FILE *nowhere = fopen("/dev/null", "w");
    TimeRange range = trace_span(trace);
    range.from = times_add(range.from, times_length(range) / 3);
    export_write(&(Export){.trace = trace, .format = variant % EXPORT_SVG, .range = range},
                 nowhere);
    fclose(nowhere);
}

static void draw_to_nowhere(Viewer *viewer, bool as_page)
{
    FILE *nowhere = fopen("/dev/null", "w");
    Buffer error = {0};
    viewer_export(viewer, as_page, nowhere, &error);
    buffer_free(&error);
    fclose(nowhere);
}

static void tour(Viewer *viewer, size_t variant)
{
    viewer_resize(viewer, 40 + variant % 47, 12 + variant % 19);
    assert_printable(viewer_draw(viewer));
    for (Span keys = span_of(TOURS[variant % COUNT_OF(TOURS)]); keys.length > 0;) {
        Key key = 0;
        keys_take(&keys, &key);
        viewer_key(viewer, key);
        assert_printable(viewer_draw(viewer));
    }
}

/* The same bytes are the trace, so a line such as "#chain A > B" can be about what it holds. */
static void read_rules(Span text, Rules *rules)
{
    Buffer error = {0};
    Model model = {0};
    const RuleReader reader = {.rules = rules, .origin = ORIGIN_VIEWER, .error = &error};
    const char *xml = memmem(text.start, text.length, "<am:", strlen("<am:"));
    if (text.length % 11 < 4)
        rule_syntax_line(&reader, span_of("deadline *=50"));
    for (Span rest = text;
         rest.length > 0 && rules->chains.count + rules->requirements.count < MOST_RULES;) {
        const Span line = span_take_line(&rest);
        buffer_truncate(&error, 0);
        rule_syntax_line(&reader, span_skip(line, span_starts_with(line, "#")));
    }
    FILE *stream = tmpfile();
    if (stream == NULL)
        abort();
    const Span document = span_skip(text, xml != NULL ? xml - text.start : 0);
    fwrite(document.start, 1, document.length, stream);
    if (fseek(stream, 0, SEEK_SET) != 0)
        abort();
    model_file_read(&model, rules, "model", stream, &error);
    model_apply(&model, rules);
    model_free(&model);
    fclose(stream);
    buffer_free(&error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ShortText path = text_short("%s/btftop-fuzz-XXXXXX", P_tmpdir);
    const int descriptor = mkstemp(path.text);
    if (descriptor < 0 || !file_io_write(descriptor, data, size, 0))
        abort();
    const ShortText index_path = text_short("%s" INDEX_LOOKUP_SUFFIX, path.text);

    const IndexOptions options = {.threads = 1,
                                  .chunk_bytes = size % 5 == 0 ? 100 : 1 << 14,
                                  .from = {.given = size % 7 == 0, .digits = 100}};
    Rules rules = {0};
    Buffer error = {0};
    Settings settings;
    char *text = memory_alloc(size + 1);
    setlocale(LC_CTYPE, "C.UTF-8");
    memory_set_ceiling(MEMORY_CEILING);
    settings_init(&settings, viewer_actions());
    read_rules((Span){memcpy(text, data, size), size}, &rules);
    if (size % 3 == 0)
        index_files_try(path.text, index_path.text, (Span){text, size}, size / 3);
    Indexer *indexer = indexer_start(path.text, &options, &error);
    indexer_wait(indexer);
    export_somehow(indexer_trace(indexer), size / COUNT_OF(TOURS));
    Viewer *viewer = viewer_new((ViewerSetup){.path = path.text,
                                              .rules = &rules,
                                              .settings = &settings,
                                              .depth = DEPTH_256,
                                              .glyphs = GLYPHS_FULL},
                                indexer);
    tour(viewer, size);
    if (size % 13 < 2)
        draw_to_nowhere(viewer, size % 13 == 0);
    viewer_free(viewer);
    settings_free(&settings);
    buffer_free(&error);
    rules_free(&rules);
    memory_free(text);
    close(descriptor);
    unlink(index_path.text);
    unlink(path.text);
    return 0;
}
