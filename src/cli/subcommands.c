#include "cli/subcommands.h"

#include <inttypes.h>
#include <unistd.h>

#include "cli/restart.h"
#include "export/index_file.h"
#include "query/diagnosis/diagnose.h"
#include "query/findings/finding_text.h"
#include "query/option_check.h"

ExitStatus subcommands_complain(const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    text_print_line(stderr, "btftop: %s", buffer_text(&text));
    buffer_free(&text);
    return EXIT_TROUBLE;
}

/* Times of one kind compare in any unit; a mixed pair has to wait for the trace's. */
static bool is_backward(const Arguments *arguments, TimeUnit unit)
{
    const bool backward = arguments->from.given && arguments->to.given &&
                          times_resolve(arguments->from, unit) > times_resolve(arguments->to, unit);
    if (backward)
        subcommands_complain("--from %s is after --to %s", arguments->values[FLAG_FROM],
                             arguments->values[FLAG_TO]);
    return backward;
}

bool subcommands_start(const Arguments *arguments, const char *path, unsigned flags,
                       LoadedTrace *loaded)
{
    *loaded = (LoadedTrace){.options = arguments->index, .rules = &arguments->rules};
    loaded->options.is_unwatched = flags & LOAD_UNWATCHED;
    if ((flags & LOAD_LAZILY) && loaded->options.index_use == INDEX_USE_CHECKED &&
        !arguments->has_read_pipe && restart_allow())
        loaded->options.index_use = INDEX_USE_LAZILY;
    loaded->options.sorts_pipe = flags & LOAD_SORTING_PIPE;
    loaded->options.from = arguments->from;
    loaded->options.to = arguments->to;
    if (arguments->from.has_unit == arguments->to.has_unit && is_backward(arguments, UNIT_NS))
        return false;
    if (strcmp(path, "-") == 0 && isatty(STDIN_FILENO)) {
        subcommands_complain("standard input is the terminal: pipe a trace in, or name a file");
        return false;
    }
    Buffer error = {0};
    loaded->indexer = indexer_start(path, &loaded->options, &error);
    if (loaded->indexer == NULL)
        subcommands_complain("%s", buffer_text(&error));
    buffer_free(&error);
    return loaded->indexer != NULL;
}

/* Warnings may make the figures wrong, and an archive may hold other traces than the one read. */
static void mention_doubts(const LoadedTrace *loaded)
{
    Buffer text = {0};
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++) {
        const FindingList *list = trace_findings(loaded->trace, code);
        const Severity severity = FINDING_INFO[code].severity;
        if (list->count == 0 || findings_is_distrust(code) ||
            (severity != SEVERITY_WARNING &&
             (code != FINDING_ARCHIVE || !loaded->trace->file->has_other_members)))
            continue;
        finding_text(loaded->trace, findings_at(list, 0), &text);
        if (list->count > 1)
            buffer_printf(&text, " (and %s more; btftop check lists them)",
                          text_count(list->count - 1).text);
        subcommands_complain("%s:%" PRIu64 ": %s: %s", loaded->name, findings_at(list, 0)->line,
                             SEVERITY_NAMES[severity], buffer_text(&text));
    }
    buffer_free(&text);
}

/* It goes with the figures if those are text. `check` and `info` have their own place for it. */
static void mention_distrust(const Arguments *arguments, const LoadedTrace *loaded)
{
    const Finding *distrust = finding_set_distrust(loaded->trace);
    const Command command = arguments->command;
    const bool is_text = arguments->format == FORMAT_TEXT;
    if (distrust == NULL || (is_text && (command == COMMAND_CHECK || command == COMMAND_INFO)))
        return;
    const bool with_figures = is_text && (command == COMMAND_STATS || command == COMMAND_DIAGNOSE ||
                                          command == COMMAND_DIFF);
    Buffer text = {0};
    finding_text(loaded->trace, distrust, &text);
    text_print_line(with_figures ? stdout : stderr, "%s%s:%" PRIu64 ": warning: %s",
                    with_figures ? "" : "btftop: ", loaded->name, distrust->line,
                    buffer_text(&text));
    fflush(stdout);
    buffer_free(&text);
}

static void mention_inference(const Arguments *arguments, const LoadedTrace *loaded)
{
    if (trace_infers_jobs(loaded->trace) && arguments->format == FORMAT_TEXT &&
        arguments->command == COMMAND_STATS)
        puts("Jobs, waits and preemptions are inferred from task switches. Where a wake cannot be "
             "placed, a response is at most as long as shown.\n");
}

static void mention_index(const LoadedTrace *loaded, const IndexStatus *status)
{
    const IndexRefusal *refusal = status->refusal;
    if (refusal != NULL)
        subcommands_complain("%s: note: this index was passed over: %s%s",
                             buffer_text(&refusal->path), refusal->cause,
                             refusal->is_renewable ? "; 'btftop index' renews it" : "");
    else if (isatty(STDERR_FILENO) && index_file_would_help(loaded->indexer))
        subcommands_complain("note: reading took %.0f s; after 'btftop index %s', it opens at once",
                             status->reading_ms / 1000.0, loaded->name);
}

static bool judge(LoadedTrace *loaded)
{
    const AssessmentRequest request = {
        .rules = loaded->rules, .range = TIMES_ALL, .is_for_findings = true};
    return (rules_are_empty(loaded->rules) ||
            assessment_make(loaded->trace, &request, &loaded->assessment, NULL)) &&
           deadlines_find_misses(loaded->trace, &loaded->rules->deadlines, &loaded->misses, NULL);
}

bool subcommands_load(const Arguments *arguments, const char *path, unsigned flags,
                      LoadedTrace *loaded)
{
    if (!subcommands_start(arguments, path, flags | LOAD_UNWATCHED, loaded))
        return false;
    indexer_wait(loaded->indexer);
    const IndexStatus status = indexer_status(loaded->indexer);
    loaded->trace = indexer_trace(loaded->indexer);
    loaded->name = indexer_name(loaded->indexer);
    indexer_release_older(loaded->indexer);
    mention_index(loaded, &status);
    Buffer error = {0};
    bool usable =
        status.state == INDEX_COMPLETE || (status.state == INDEX_PARTIAL && (flags & LOAD_PARTIAL));
    if (status.failure != NULL) {
        loaded->status = subcommands_complain("%s", status.failure);
    } else if (!option_check_range(loaded->trace, arguments->from, arguments->to, &error) ||
               !option_check_idle(loaded->trace, &loaded->options, &error) ||
               !assessment_check(loaded->trace, loaded->rules, ORIGIN_TYPED, true, &error)) {
        subcommands_complain("%s: %s", loaded->name, buffer_text(&error));
        usable = false;
    }
    buffer_free(&error);
    usable = usable && !is_backward(arguments, trace_unit(loaded->trace));
    loaded->range = trace_span(loaded->trace);
    if (usable && (flags & LOAD_MISSES) && !judge(loaded)) {
        subcommands_complain(
            "%s: not enough memory to check the deadlines and requirements; raise --max-memory",
            loaded->name);
        usable = false;
    }
    if (usable && (flags & LOAD_DIAGNOSES) &&
        !diagnose_trace(loaded->trace, loaded->rules, &loaded->diagnoses, NULL)) {
        subcommands_complain("%s: not enough memory for the diagnoses; raise --max-memory",
                             loaded->name);
        usable = false;
    }
    if (usable) {
        mention_distrust(arguments, loaded);
        mention_inference(arguments, loaded);
    }
    if (!usable)
        subcommands_unload(loaded);
    else if (!(flags & LOAD_QUIETLY) && status.failure == NULL)
        mention_doubts(loaded);
    if (usable)
        indexer_check_index_file(loaded->indexer);
    loaded->findings =
        (FindingSet){loaded->trace, &loaded->misses.list, loaded->assessment.findings.lists};
    return usable;
}

void subcommands_unload(LoadedTrace *loaded)
{
    restart_forbid();
    indexer_check_index_file(loaded->indexer);
    deadlines_free_misses(&loaded->misses);
    assessment_free(&loaded->assessment);
    diagnosis_free_all(&loaded->diagnoses);
    indexer_free(loaded->indexer);
}

bool subcommands_measure(LoadedTrace *loaded, bool with_causes)
{
    const AssessmentRequest request = {
        .rules = loaded->rules, .range = loaded->range, .with_causes = with_causes};
    if (assessment_make(loaded->trace, &request, &loaded->assessment, NULL))
        return true;
    subcommands_complain(
        "%s: not enough memory for the statistics; raise --max-memory, or narrow the range",
        loaded->name);
    return false;
}
