#include "view/actions/exporting.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "base/output_file.h"
#include "export/export.h"
#include "view/actions/sharing.h"
#include "view/events/events_view.h"
#include "view/inspector/inspector.h"
#include "view/inspector/inspector_pane.h"
#include "view/measure.h"
#include "view/report_page.h"
#include "view/snapshot.h"
#include "view/timeline/timeline_view.h"

enum { MOST_COPIED_LINES = 2000 };

/* What is typed at the prompt passes through no shell that would expand "~/". */
static void expand_home(const char *path, Buffer *expanded)
{
    const char *home = getenv("HOME");
    const bool in_home = strncmp(path, "~/", 2) == 0 && home != NULL;
    buffer_printf(expanded, "%s%s", in_home ? home : "", path + in_home);
}

/* What waits for a yes. */
typedef struct {
    Buffer argument;
    ActionRun *run;
    bool is_agreed;
} Replacement;

static void clear_replacement(void *content)
{
    Replacement *replacement = content;
    buffer_free(&replacement->argument);
}

static const SlotKind REPLACEMENT = {sizeof(Replacement), clear_replacement};

/* A script has no host, and nobody reads its status line, so it is told on standard error too. */
static void tell_script(Shell *shell, const char *text)
{
    if (shell->work.host.present == NULL)
        buffer_printf(&shell->settings->mistakes, "%s\n", text);
}

static void report_failure(Shell *shell, const Buffer *error)
{
    shell_warn(shell, "%s", buffer_text(error));
    tell_script(shell, buffer_text(error));
}

static void take_answer(Shell *shell, Invocation call)
{
    Replacement *replacement = slots_get(&shell->states, &REPLACEMENT);
    replacement->is_agreed = span_is(span_of(call.argument), "y");
    if (replacement->is_agreed) {
        replacement->run(shell, (Invocation){0, buffer_text(&replacement->argument)});
    } else {
        shell_say(shell, "The file is left as it was");
        tell_script(shell, "note: a file was not replaced, since the next key in --keys was n");
    }
    replacement->is_agreed = false;
}

/* If something would be lost, asks instead; a yes runs the action again. */
static bool may_write(Shell *shell, const char *path, ActionRun *run, const char *argument)
{
    static const Action ANSWER = {.name = "answer", .help = "", .run = take_answer};
    Replacement *replacement = slots_get(&shell->states, &REPLACEMENT);
    struct stat file;
    if (replacement->is_agreed || stat(path, &file) != 0 || !S_ISREG(file.st_mode) ||
        file.st_size == 0 || output_file_input_at(path) != NULL)
        return true;
    replacement->run = run;
    buffer_set(&replacement->argument, argument);
    shell->awaiting_letter = &ANSWER;
    shell->requests |= REQUEST_CONSENT;
    shell_warn(shell, "Replace it? y or n: %s exists", path);
    return false;
}

static void write_output(Shell *shell, const char *path, OutputWriter *writer, void *context,
                         const char *what)
{
    Buffer error = {0};
    if (output_file_write(path, writer, context, &error))
        shell_say(shell, "Wrote %s to %s", what, path);
    else if (error.length > 0)
        report_failure(shell, &error);
    buffer_free(&error);
}

static bool write_text(void *text, FILE *stream, UNUSED Buffer *error)
{
    fputs(buffer_text(text), stream);
    return true;
}

static void write_lines(Shell *shell, const ViewLines *lines)
{
    const size_t count = lines->count(shell);
    Buffer line = {0};
    for (size_t i = 0; i <= MIN(count, MOST_COPIED_LINES); i++) {
        lines->write(shell, i - 1, &line);
        if (i == 0 && line.length == 0)
            continue;
        text_add_safe(&shell->clipboard, buffer_text(&line));
        buffer_add_byte(&shell->clipboard, '\n');
    }
    if (count > MOST_COPIED_LINES)
        buffer_printf(&shell->clipboard, "and %s\n",
                      text_plural(count - MOST_COPIED_LINES, "more line").text);
    buffer_free(&line);
}

/* Of the view in front. False if that was cancelled. */
static bool fill_clipboard(Shell *shell)
{
    const View *view = shell_view(shell);
    const Inspection *inspection = view == &TIMELINE_VIEW ? inspector_await(shell) : NULL;
    buffer_truncate(&shell->clipboard, 0);
    if (view->lines != NULL)
        write_lines(shell, view->lines);
    else if (view == &EVENTS_VIEW)
        events_view_write_text(shell, &shell->clipboard);
    else if (inspection != NULL)
        inspector_pane_write_text(inspection, &shell->clipboard);
    if (inspection != NULL)
        sharing_add_command(shell, &shell->clipboard);
    return view != &TIMELINE_VIEW || inspection != NULL;
}

void exporting_copy(Shell *shell, Invocation call)
{
    Buffer path = {0};
    expand_home(call.argument, &path);
    if (path.length > 0 && may_write(shell, buffer_text(&path), exporting_copy, call.argument) &&
        fill_clipboard(shell)) {
        write_output(shell, buffer_text(&path), write_text, &shell->clipboard, "the text");
    } else if (path.length == 0 && fill_clipboard(shell)) {
        shell->requests |= REQUEST_COPY;
        shell_say(shell, "Copied, if your terminal allows it; ':copy FILE' writes a file instead");
    }
    buffer_free(&path);
}

void exporting_save_rules(Shell *shell, Invocation call)
{
    Buffer path = {0};
    Buffer text = {0};
    const size_t count = rule_book_write(&shell->scene.document->book, &text);
    expand_home(call.argument, &path);
    if (path.length == 0)
        shell_warn(shell, "Expected 'save-rules FILE'");
    else if (count == 0)
        shell_warn(shell, "There is no rule to write; ':chain' and ':require' make them");
    else if (may_write(shell, buffer_text(&path), exporting_save_rules, call.argument))
        write_output(shell, buffer_text(&path), write_text, &text, text_plural(count, "rule").text);
    buffer_free(&path);
    buffer_free(&text);
}

bool exporting_draw(Shell *shell, bool as_page, FILE *stream)
{
    if (as_page)
        return report_page_write(shell, stream);
    if (!shell_await_verdicts(shell))
        return false;
    navigation_begin_preview(shell->navigation);
    if (shell->scene.here->measure.state != MEASURE_NONE)
        navigation_frame(shell->navigation, measure_range(&shell->scene));
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", stream);
    const bool is_written = snapshot_write(shell, stream);
    navigation_undo_preview(shell->navigation, true);
    return is_written;
}

/* These two have told the user themselves if they fail. */

static bool write_page(void *shell, FILE *stream, UNUSED Buffer *error)
{
    return exporting_draw(shell, true, stream);
}

static bool write_picture(void *shell, FILE *stream, UNUSED Buffer *error)
{
    return exporting_draw(shell, false, stream);
}

static void export_to(Shell *shell, ExportFormat format, const char *path)
{
    if (!shell_await_verdicts(shell))
        return;
    const bool measured = shell->scene.here->measure.state != MEASURE_NONE;
    const Export export = {.trace = shell->scene.trace,
                           .misses = shell->scene.document->findings.misses,
                           .ruled = shell->scene.document->findings.ruled,
                           .format = format,
                           .range = measured ? measure_range(&shell->scene)
                                             : viewport_window(&shell->scene.here->viewport),
                           .progress =
                               work_begin(&shell->work, "Exporting", 0, INTERRUPT_BY_ESCAPE)};
    Buffer error = {0};
    if (export_write_file(&export, path, &error))
        shell_say(shell, "Exported the %s to %s", measured ? "measured range" : "window", path);
    else if (!shell_was_cancelled(shell))
        report_failure(shell, &error);
    buffer_free(&error);
}

void exporting_write(Shell *shell, Invocation call)
{
    Span rest = span_of(call.argument);
    ExportFormat format = export_format_named(span_take_word(&rest));
    Buffer path = {0};
    expand_home(format != EXPORT_FORMAT_COUNT ? rest.start : call.argument, &path);
    if (format == EXPORT_FORMAT_COUNT)
        format = export_format_of_path(buffer_text(&path));
    if (format == EXPORT_FORMAT_COUNT || path.length == 0)
        shell_warn(shell, "Expected 'export FILE' with .html, .svg, .json, .btf or .csv, or "
                          "'export html|svg|perfetto|btf|jobs FILE'");
    else if (may_write(shell, buffer_text(&path), exporting_write, call.argument)) {
        if (format == EXPORT_HTML)
            write_output(shell, buffer_text(&path), write_page, shell, "the report");
        else if (format == EXPORT_SVG)
            write_output(shell, buffer_text(&path), write_picture, shell, "the picture");
        else
            export_to(shell, format, buffer_text(&path));
    }
    buffer_free(&path);
}
