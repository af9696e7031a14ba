#include "export/export.h"

#include <assert.h>

#include "base/output_file.h"

static const char *const NAMES[EXPORT_FORMAT_COUNT] = {"perfetto", "btf", "jobs", "svg", "html"};

static const struct {
    const char *extension;
    void (*write)(const Export *export, FILE *stream);
} FORMATS[EXPORT_FORMAT_COUNT] = {
    [EXPORT_PERFETTO] = {".json", perfetto_write},
    [EXPORT_SVG] = {".svg", NULL},
    [EXPORT_BTF] = {".btf", btf_range_write},
    [EXPORT_JOBS] = {".csv", job_list_write},
    [EXPORT_HTML] = {".html", NULL},
};

ExportFormat export_format_named(Span name)
{
    return span_choose(name, NAMES, EXPORT_FORMAT_COUNT);
}

ExportFormat export_format_of_path(const char *path)
{
    const char *dot = strrchr(path, '.');
    ExportFormat format = 0;
    while (format < EXPORT_FORMAT_COUNT &&
           (dot == NULL || !span_is(span_of(dot), FORMATS[format].extension)))
        format++;
    return format;
}

bool export_goes_on(const Export *export, FILE *stream)
{
    return progress_step(export->progress, 1) && !ferror(stream);
}

void export_write(const Export *export, FILE *stream)
{
    if (export->progress != NULL)
        export->progress->total =
            event_store_count_through(&export->trace->events, export->range.to) -
            event_store_count_before(&export->trace->events, export->range.from);
    assert(FORMATS[export->format].write != NULL);
    FORMATS[export->format].write(export, stream);
}

static bool write_to(void *context, FILE *stream, UNUSED Buffer *error)
{
    const Export *export = context;
    export_write(export, stream);
    return !progress_cancelled(export->progress);
}

bool export_write_file(const Export *export, const char *path, Buffer *error)
{
    Export context = *export;
    return output_file_write(path, write_to, &context, error);
}
