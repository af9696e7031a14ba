#include "view/actions/exporting.h"

#include "view/inspector/inspector.h"
#include "view/inspector/inspector_pane.h"
#include "view/measure.h"
#include <errno.h>
#include <stdlib.h>

#include "base/output_file.h"
#include "export/export.h"

/* No shell stands between the prompt and the file. */
static void expand_home(const char *path, Buffer *expanded)
{
    const char *home = getenv("HOME");
    const bool in_home = strncmp(path, "~/", 2) == 0 && home != NULL;
    buffer_printf(expanded, "%s%s", in_home ? home : "", path + in_home);
}

static void copy_to_file(Shell *shell, const char *path)
{
    OutputFile file;
    if (output_file_is_same(path, shell->scene.document->path)) {
        shell_warn(shell, "%s: this is the trace being read; choose another name", path);
        return;
    }
    bool written = output_file_open(&file, path);
    if (written) {
        fputs(buffer_text(&shell->clipboard), file.stream);
        written = output_file_commit(&file);
    }
    if (written)
        shell_say(shell, "Wrote the inspector's text to %s", path);
    else
        shell_warn(shell, "%s: %s", path, strerror(errno));
}

void exporting_copy(Shell *shell, Invocation call)
{
    const Inspection *inspection = inspector_await(shell);
    if (inspection == NULL)
        return;
    Buffer path = {0};
    buffer_truncate(&shell->clipboard, 0);
    inspector_pane_write_text(inspection, &shell->clipboard);
    expand_home(call.argument, &path);
    if (path.length > 0) {
        copy_to_file(shell, buffer_text(&path));
    } else {
        shell->requests |= REQUEST_COPY;
        shell_say(shell, "Copied, if your terminal allows it; ':copy FILE' writes a file instead");
    }
    buffer_free(&path);
}

static void export_to(Shell *shell, ExportFormat format, const char *path)
{
    const Rows *rows = shell->rows;
    if (!shell_await_misses(shell))
        return;
    VECTOR(const Entity *) shown = {0};
    for (size_t i = rows->top; i < MIN(rows->list.count, rows->top + rows->built_for.height); i++)
        if (rows->list.items[i].entity != NULL)
            VECTOR_PUSH(&shown, rows->list.items[i].entity);
    const bool measured = shell->scene.here->measure.state != MEASURE_NONE;
    const Export export = {.trace = shell->scene.trace,
                           .trace_path = shell->scene.document->path,
                           .misses = shell->scene.document->findings.misses,
                           .format = format,
                           .range = measured ? measure_range(&shell->scene)
                                             : viewport_window(&shell->scene.here->viewport),
                           .rows = shown.items,
                           .row_count = shown.count,
                           .progress =
                               work_begin(&shell->work, "Exporting", 0, INTERRUPT_BY_ESCAPE)};
    Buffer error = {0};
    if (export_write_file(&export, path, &error))
        shell_say(shell, "Exported the %s to %s", measured ? "measured range" : "window", path);
    else if (!shell_was_cancelled(shell))
        shell_warn(shell, "%s", buffer_text(&error));
    buffer_free(&error);
    VECTOR_FREE(&shown);
}

void exporting_write(Shell *shell, Invocation call)
{
    Span rest = span_of(call.argument);
    ExportFormat format = export_format_named(span_take_word(&rest));
    Buffer path = {0};
    expand_home(format != EXPORT_FORMAT_COUNT ? rest.start : call.argument, &path);
    if (format == EXPORT_FORMAT_COUNT)
        format = export_format_of_path(buffer_text(&path));
    if (format != EXPORT_FORMAT_COUNT && path.length > 0)
        export_to(shell, format, buffer_text(&path));
    else
        shell_warn(
            shell,
            "Expected 'export FILE' with .json, .svg or .btf, or 'export perfetto|svg|btf FILE'");
    buffer_free(&path);
}
