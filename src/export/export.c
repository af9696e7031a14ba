#include "export/export.h"

#include <assert.h>
#include <errno.h>

#include "base/output_file.h"

const char *const EXPORT_FORMAT_NAMES[EXPORT_FORMAT_COUNT] = {"perfetto", "btf", "jobs", "svg",
                                                              "html"};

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
    return span_choose(name, EXPORT_FORMAT_NAMES, EXPORT_FORMAT_COUNT);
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

bool export_write_file(const Export *export, const char *path, Buffer *error)
{
    OutputFile file;
    if (output_file_is_same(path, export->trace_path)) {
        buffer_printf(error, "%s: this is the trace being read; choose another name", path);
        return false;
    }
    if (output_file_open(&file, path)) {
        export_write(export, file.stream);
        if (progress_cancelled(export->progress)) {
            output_file_abandon(&file);
            errno = ECANCELED;
        } else if (output_file_commit(&file)) {
            return true;
        }
    }
    buffer_printf(error, "%s: %s", path, strerror(errno));
    return false;
}
