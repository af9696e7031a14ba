/* Getting things out of the viewer: the clipboard, and exported files. */
#include <errno.h>
#include <stdlib.h>

#include "base/output_file.h"
#include "export/export.h"
#include "view/commands.h"
#include "view/drawing.h"

/* No shell stands between the prompt and the file. */
static void expand_home(const char *path, Buffer *expanded)
{
    const char *home = getenv("HOME");
    const bool in_home = strncmp(path, "~/", 2) == 0 && home != NULL;
    buffer_printf(expanded, "%s%s", in_home ? home : "", path + in_home);
}

static void copy_to_file(Viewer *viewer, const char *path)
{
    OutputFile file;
    if (output_file_is_same(path, viewer->setup.path)) {
        viewer_warn(viewer, "%s: this is the trace being read; choose another name", path);
        return;
    }
    bool written = output_file_open(&file, path);
    if (written) {
        fputs(buffer_text(&viewer->clipboard), file.stream);
        written = output_file_commit(&file);
    }
    if (written)
        viewer_say(viewer, "Wrote the inspector's text to %s", path);
    else
        viewer_warn(viewer, "%s: %s", path, strerror(errno));
}

void sharing_copy(Viewer *viewer, Invocation call)
{
    Buffer path = {0};
    buffer_truncate(&viewer->clipboard, 0);
    inspector_write_text(viewer, &viewer->clipboard);
    expand_home(call.argument, &path);
    if (path.length > 0) {
        copy_to_file(viewer, buffer_text(&path));
    } else {
        viewer->requests |= REQUEST_COPY;
        viewer_say(viewer,
                   "Copied, if your terminal allows it; ':copy FILE' writes a file instead");
    }
    buffer_free(&path);
}

static void export_to(Viewer *viewer, ExportFormat format, const char *path)
{
    const Rows *rows = &viewer->rows;
    VECTOR(const Entity *) shown = {0};
    for (size_t i = rows->top; i < MIN(rows->list.count, rows->top + viewer->layout.chart.height);
         i++)
        if (rows->list.items[i].entity != NULL)
            VECTOR_PUSH(&shown, rows->list.items[i].entity);
    const bool measured = viewer->measure.state != MEASURE_NONE;
    const Export export = {.trace = viewer->trace,
                           .trace_path = viewer->setup.path,
                           .format = format,
                           .range = measured ? measure_range(viewer)
                                             : viewport_window(&viewer->viewport),
                           .rows = shown.items,
                           .row_count = shown.count,
                           .progress = viewer_begin_work(viewer, "Exporting", 0)};
    Buffer error = {0};
    if (export_write_file(&export, path, &error))
        viewer_say(viewer, "Exported the %s to %s", measured ? "measured range" : "window", path);
    else if (!viewer_was_cancelled(viewer))
        viewer_warn(viewer, "%s", buffer_text(&error));
    buffer_free(&error);
    VECTOR_FREE(&shown);
}

void sharing_export(Viewer *viewer, Invocation call)
{
    Span rest = span_of(call.argument);
    ExportFormat format = export_format_named(span_take_word(&rest));
    Buffer path = {0};
    expand_home(format != EXPORT_FORMAT_COUNT ? rest.start : call.argument, &path);
    if (format == EXPORT_FORMAT_COUNT)
        format = export_format_of_path(buffer_text(&path));
    if (format != EXPORT_FORMAT_COUNT && path.length > 0)
        export_to(viewer, format, buffer_text(&path));
    else
        viewer_warn(
            viewer,
            "Expected 'export FILE' with .json, .svg or .btf, or 'export perfetto|svg|btf FILE'");
    buffer_free(&path);
}
