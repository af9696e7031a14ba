/* Bytes to index to screens and exports. The input's length picks the options and the keys. */
#include "fuzz/target.h"

#include <locale.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "export/export.h"
#include "view/viewer.h"

enum { MEMORY_CEILING = 512 << 20 };

static const char *const TOURS[] = {
    "!c[>!<~\t\rjzjjjzz!",     "3c3(\r3>>\rW3\t\r3\t\t\t\t\rpp4\r",
    "pppPj.c[f}j\r\tjj\r",     "e3\rWWBv\tS4j\rE5",
    "tjjwwl.,jjw }j\r f2jG\r", "/a\rnN}}\rj}\rjj}\rj0",
    "GwwwhPjxX*oAuur\\t\r",    "}j\rj.c}}\rj.c}}\rj.y",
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
    export_write(&(Export){.trace = trace,
                           .trace_path = "",
                           .format = variant % EXPORT_FORMAT_COUNT,
                           .range = range},
                 nowhere);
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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const int descriptor = memfd_create("trace", 0);
    const ssize_t length = size;
    if (descriptor < 0 || write(descriptor, data, size) != length)
        abort();
    const ShortText path = text_short("/proc/self/fd/%d", descriptor);
    DeadlineRule rule = {(char[]){"*"}, {.given = true, .digits = 50}};
    const IndexOptions options = {.threads = 1,
                                  .chunk_bytes = size % 5 == 0 ? 100 : 1 << 14,
                                  .from = {.given = size % 7 == 0, .digits = 100}};
    const DeadlineRules deadlines = {&rule, size % 11 < 4, 1};
    Buffer error = {0};
    Settings settings;
    setlocale(LC_CTYPE, "C.UTF-8");
    memory_set_ceiling(MEMORY_CEILING);
    settings_init(&settings, viewer_actions());
    Indexer *indexer = indexer_start(path.text, &options, &error);
    indexer_wait(indexer);
    export_somehow(indexer_trace(indexer), size / COUNT_OF(TOURS));
    Viewer *viewer = viewer_new((ViewerSetup){.path = path.text,
                                              .deadlines = &deadlines,
                                              .settings = &settings,
                                              .depth = DEPTH_256,
                                              .glyphs = GLYPHS_FULL},
                                indexer);
    tour(viewer, size);
    viewer_free(viewer);
    settings_free(&settings);
    buffer_free(&error);
    close(descriptor);
    return 0;
}
