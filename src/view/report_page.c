#include "view/report_page.h"

#include <inttypes.h>

#include "base/paths.h"
#include "base/quoting.h"
#include "query/findings/finding_text.h"
#include "report/html_tables.h"
#include "view/actions/diagnosing.h"
#include "view/actions/worst_job.h"
#include "view/inspector/inspector.h"
#include "view/snapshot.h"
#include "view/timeline/timeline_view.h"

enum {
    PICTURE_WIDTH = 140,
    PICTURE_HEIGHT = 30,
    MOST_PICTURES = 10,
    MOST_SENTENCES = 50,
    MOST_CAUSES = 12,
    TEXT_WIDTH = 400
};

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"/>\n"
    "<meta name=\"viewport\" content=\"width=device-width\"/>\n<style>\n"
    "body{font:15px/1.45 system-ui,sans-serif;color:#1c1c1c;max-width:1120px;margin:2em "
    "auto;padding:0 1em}\n"
    "h1{margin-bottom:0}h2{border-bottom:1px solid #ddd;margin-top:2em}h3{margin:1.8em 0 0}\n"
    "h3+p{margin-top:.2em}svg{max-width:100%;height:auto;border-radius:6px}\n"
    "table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}\n"
    "th{color:#666;font-weight:500;vertical-align:bottom}tr+tr{border-top:1px solid #eee}\n"
    "td,th{padding:2px 7px;text-align:right;white-space:nowrap}.wide{overflow-x:auto}\n"
    ".bad{color:#c01c28;font-weight:600}.dim{color:#666}\n</style>\n";

static void write_causes(const Scene *scene, FILE *stream)
{
    const Inspection *inspection = inspector_read(scene);
    size_t written = 0;
    for (size_t i = 0; i < inspection->links.count && written < MOST_CAUSES; i++) {
        const Link *link = &inspection->links.items[i];
        if (link->share == TIME_UNKNOWN)
            continue;
        fputs(written++ == 0 ? "<table><tr><th style=\"text-align:left\">where the time "
                               "went</th><th></th></tr>\n"
                             : "",
              stream);
        fputs("<tr><td style=\"text-align:left\">", stream);
        quoting_write_xml(stream, link->label.text);
        fprintf(stream, "</td><td>%s</td></tr>\n", scene_length(scene, link->share).text);
    }
    fputs(written > 0 ? "</table>\n" : "", stream);
}

static bool write_picture(Shell *shell, FILE *stream)
{
    const bool is_written = snapshot_write(shell, stream);
    if (is_written)
        write_causes(&shell->scene, stream);
    return is_written;
}

static bool write_diagnoses(Shell *shell, FILE *stream)
{
    const Scene *scene = &shell->scene;
    Buffer text = {0};
    bool goes_on = true;
    html_tables_write_text(stream, "h2", "Diagnoses");
    for (size_t i = 0; goes_on && i < MIN(scene->document->diagnoses->count, MOST_SENTENCES); i++) {
        const Diagnosis *diagnosis = &scene->document->diagnoses->list.items[i];
        buffer_truncate(&text, 0);
        diagnosis_text_add(diagnosis_text_plain(scene->trace), diagnosis, &text);
        fprintf(stream,
                "<h3><span class=\"bad\">%s</span> <span class=\"dim\">at line %" PRIu64
                "</span></h3>\n",
                DIAGNOSIS_CODES[diagnosis->code], diagnosis->line);
        html_tables_write_text(stream, "p", text_shorten(buffer_text(&text), TEXT_WIDTH).text);
        if (i < MOST_PICTURES) {
            rows_set_tall(shell->rows, 0, 0);
            diagnosing_go_to(shell, i, diagnosis->worst);
            goes_on = write_picture(shell, stream);
        }
    }
    const Diagnoses *diagnoses = scene->document->diagnoses;
    buffer_truncate(&text, 0);
    if (diagnoses->count > MOST_SENTENCES)
        buffer_printf(&text, "And %zu more; btftop diagnose lists them. ",
                      diagnoses->count - MOST_SENTENCES);
    buffer_add_string(&text, diagnoses->count == 0 ? "None. " : "");
    diagnosis_text_add_calm(diagnosis_text_plain(scene->trace), diagnoses, &text);
    html_tables_write_text(stream, "p", buffer_text(&text));
    buffer_free(&text);
    return goes_on;
}

/* The first of each code. */
static void write_findings(const Scene *scene, FILE *stream)
{
    Buffer text = {0};
    bool has_any = false;
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++) {
        const FindingList *list = finding_set_list(scene->document->findings, code);
        const Severity severity = FINDING_INFO[code].severity;
        if (findings_kept(list) == 0)
            continue;
        finding_text(scene->trace, findings_at(list, 0), &text);
        fprintf(stream, "%s<li><span class=\"%s\">%s</span> at line %" PRIu64 ": ",
                has_any ? "" : "<h2>Findings</h2>\n<ul>\n",
                severity != SEVERITY_NOTE ? "bad" : "dim", SEVERITY_NAMES[severity],
                findings_at(list, 0)->line);
        quoting_write_xml(stream, text_shorten(buffer_text(&text), TEXT_WIDTH).text);
        if (list->count > 1)
            fprintf(stream, " <span class=\"dim\">(and %s more)</span>",
                    text_count(list->count - 1).text);
        fputs("</li>\n", stream);
        has_any = true;
    }
    fputs(has_any ? "</ul>\n" : "", stream);
    buffer_free(&text);
}

static bool write_worst_paths(Shell *shell, FILE *stream)
{
    bool goes_on = true;
    for (size_t i = 0; goes_on && i < MIN(shell->scene.document->chains.count, MOST_PICTURES);
         i++) {
        const ChainFigures *chain = document_chain(shell->scene.document, i);
        if (chain == NULL || chain->reactions.count == 0)
            continue;
        fputs("<h3>The worst path of ", stream);
        quoting_write_xml(stream, chain->rule->name);
        fputs("</h3>\n", stream);
        worst_job_begin_paths(shell, i, (Ranking){.metric = METRIC_REACTION, .range = TIMES_ALL});
        goes_on = !shell_was_cancelled(shell) && write_picture(shell, stream);
    }
    return goes_on;
}

static void write_head(const Scene *scene, FILE *stream)
{
    const char *name = paths_last_part(scene->document->name);
    const TimeRange span = trace_span(scene->trace);
    fputs(HEAD, stream);
    html_tables_write_text(stream, "title", name);
    fputs("</head><body>\n", stream);
    html_tables_write_text(stream, "h1", name);
    fprintf(stream, "<p class=\"dim\">%s from %s to %s, read by btftop " PACKAGE_VERSION "</p>\n",
            text_plural(trace_event_count(scene->trace), "event").text,
            scene_moment(scene, span.from).text, scene_moment(scene, span.to).text);
    if (finding_set_distrust(scene->trace) != NULL)
        fputs("<p class=\"bad\">The figures are not to be trusted: the trace contradicts "
              "itself.</p>\n",
              stream);
    if (!scene->document->has_finished || document_is_part(scene->document))
        fputs("<p class=\"bad\">Only a part of the trace was read.</p>\n", stream);
}

static bool write_page(Shell *shell, const Assessment *assessment, FILE *stream)
{
    static const TableId TABLES[] = {TABLE_CORES,      TABLE_PROCESSES, TABLE_RUNNABLES,
                                     TABLE_SEMAPHORES, TABLE_INTERVALS, TABLE_TICKS,
                                     TABLE_SIGNALS};
    const Scene *scene = &shell->scene;
    write_head(scene, stream);
    rows_end_evidence(shell->rows);
    rows_select(shell->rows, 0);
    navigation_set_focus(shell->navigation, FOCUS_ON_SUMMARY);
    navigation_fit_trace(shell->navigation);
    if (!snapshot_write(shell, stream) || !write_diagnoses(shell, stream))
        return false;
    write_findings(scene, stream);
    html_tables_write(stream, scene->trace, assessment, TABLE_REQUIREMENTS);
    html_tables_write(stream, scene->trace, assessment, TABLE_CHAINS);
    if (!write_worst_paths(shell, stream))
        return false;
    for (size_t i = 0; i < COUNT_OF(TABLES); i++)
        html_tables_write(stream, scene->trace, assessment, TABLES[i]);
    fputs("</body></html>\n", stream);
    return true;
}

bool report_page_write(Shell *shell, FILE *stream)
{
    if (!shell_await_verdicts(shell) || shell_await_diagnoses(shell) == NULL)
        return false;
    const RangeQuestion question = document_question(shell->document, TIMES_ALL);
    const Assessment *assessment =
        shell_await(shell, "Computing statistics", &DOCUMENT_STATISTICS, &question).content;
    if (assessment == NULL) {
        if (!shell_was_cancelled(shell))
            shell_warn(shell, "Not enough memory for the statistics");
        return false;
    }
    const Rect body = shell->scene.body;
    navigation_begin_preview(shell->navigation);
    shell->scene.body = (Rect){0, 1, PICTURE_WIDTH, PICTURE_HEIGHT};
    TIMELINE_VIEW.prepare(shell);
    const bool is_written = write_page(shell, assessment, stream);
    shell->scene.body = body;
    TIMELINE_VIEW.prepare(shell);
    navigation_undo_preview(shell->navigation, true);
    return is_written;
}
