/* `check`: the findings, and on request the diagnoses, in the order of their lines. */
#include <inttypes.h>

#include "cli/json.h"
#include "cli/subcommands.h"
#include "cli/verdict_output.h"
#include "query/findings/finding_text.h"
#include "report/diagnosis_text.h"

/* A code with more findings than this is cut to its first few. Each error is a fact of its own. */
enum { MOST_ERRORS = 1000, MOST_OTHERS = 100, SHOWN_OF_MANY = 10 };

typedef struct {
    Severity severity;
    const char *code;
    uint64_t line, count;
    Time time;
    const Entity *entity;
    /* One of these two. */
    const Finding *finding;
    const Diagnosis *diagnosis;
    bool is_rest; /* it stands for `count` findings, from its own on */
    size_t order;
} Entry;

typedef struct {
    const LoadedTrace *loaded;
    VECTOR(Entry) entries;
    uint64_t severities[SEVERITY_COUNT], diagnoses[DIAGNOSIS_CODE_COUNT];
} Report;

static bool is_distrust(const Entry *entry)
{
    return entry->finding != NULL && findings_is_distrust(entry->finding->code);
}

static int compare_entries(const void *a, const void *b)
{
    const Entry *left = a;
    const Entry *right = b;
    if (is_distrust(left) != is_distrust(right))
        return is_distrust(left) ? -1 : 1;
    return left->line != right->line ? COMPARE(left->line, right->line)
                                     : COMPARE(left->order, right->order);
}

static void add_finding(Report *report, const Finding *finding, uint64_t rest)
{
    const FindingInfo *info = &FINDING_INFO[finding->code];
    VECTOR_PUSH(
        &report->entries,
        (Entry){.severity = info->severity,
                .code = info->code,
                .line = finding->line,
                .count = MAX(rest, 1),
                .time = finding->time,
                .entity = rest == 0 ? trace_entity(report->loaded->trace, finding->entity) : NULL,
                .finding = finding,
                .is_rest = rest > 0,
                .order = report->entries.count});
}

static void add_findings(Report *report, bool all)
{
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++) {
        const FindingList *list = finding_set_list(report->loaded->findings, code);
        const uint64_t most =
            FINDING_INFO[code].severity == SEVERITY_ERROR ? MOST_ERRORS : MOST_OTHERS;
        const size_t shown = all || list->count <= most ? findings_kept(list)
                                                        : MIN(findings_kept(list), SHOWN_OF_MANY);
        report->severities[FINDING_INFO[code].severity] += list->count;
        for (size_t i = 0; i < shown; i++)
            add_finding(report, findings_at(list, i), 0);
        if (shown < list->count && findings_kept(list) > 0)
            add_finding(report, findings_at(list, MIN(shown, findings_kept(list) - 1)),
                        list->count - shown);
    }
}

/* What is folded under a code that was not asked for must still fail the gate. */
static void add_diagnosis(Report *report, const Diagnosis *diagnosis, unsigned codes)
{
    if (!(codes & 1U << diagnosis->code)) {
        for (size_t i = 0; i < diagnosis->folded_count; i++)
            add_diagnosis(
                report, &report->loaded->diagnoses.list.items[diagnosis->first_folded + i], codes);
        return;
    }
    report->severities[SEVERITY_ERROR]++;
    report->diagnoses[diagnosis->code]++;
    VECTOR_PUSH(&report->entries, (Entry){.severity = SEVERITY_ERROR,
                                          .code = DIAGNOSIS_CODES[diagnosis->code],
                                          .line = diagnosis->line,
                                          .count = diagnosis->count,
                                          .time = diagnosis_worst(diagnosis)->range.from,
                                          .entity = diagnosis->entity,
                                          .diagnosis = diagnosis,
                                          .order = report->entries.count});
}

static void describe(const LoadedTrace *loaded, const Entry *entry, Buffer *text)
{
    buffer_truncate(text, 0);
    if (entry->finding == NULL) {
        diagnosis_text_add(diagnosis_text_plain(loaded->trace), entry->diagnosis, text);
    } else if (!entry->is_rest) {
        finding_text(loaded->trace, entry->finding, text);
    } else {
        const uint64_t count = finding_set_list(loaded->findings, entry->finding->code)->count;
        buffer_printf(text, "%" PRIu64 " more of this kind from here on, %" PRIu64 " in all%s",
                      entry->count, count,
                      count - entry->count == SHOWN_OF_MANY ? "; --all lists them" : "");
    }
}

static void print_text(const Report *report)
{
    Buffer text = {0};
    for (size_t i = 0; i < report->entries.count; i++) {
        const Entry *entry = &report->entries.items[i];
        describe(report->loaded, entry, &text);
        text_print_line(stdout, "%s:%" PRIu64 ": %s: %s [%s]", report->loaded->name, entry->line,
                        SEVERITY_NAMES[entry->severity], buffer_text(&text), entry->code);
    }
    buffer_free(&text);
}

static void print_entry(Json *json, const LoadedTrace *loaded, const Entry *entry)
{
    Buffer text = {0};
    describe(loaded, entry, &text);
    json_open_inline(json, NULL);
    json_string(json, "severity", SEVERITY_NAMES[entry->severity]);
    json_string(json, "code", entry->code);
    json_integer(json, "line", entry->line);
    if (entry->time != TIME_UNKNOWN)
        json_integer(json, "time", entry->time);
    else
        json_string(json, "time", NULL);
    json_string(json, "entity",
                entry->entity != NULL ? trace_entity_name(loaded->trace, entry->entity) : NULL);
    json_integer(json, "count", entry->count);
    json_string(json, "message", buffer_text(&text));
    json_close(json, '}');
    buffer_free(&text);
}

static void print_json(const Report *report)
{
    const LoadedTrace *loaded = report->loaded;
    Json json = {.stream = stdout};
    json_open(&json, NULL, '{');
    json_string(&json, "file", loaded->name);
    json_boolean(&json, "partial", loaded->status != EXIT_FINE);
    json_boolean(&json, "trusted", finding_set_distrust(loaded->trace) == NULL);
    json_string(&json, "unit", times_unit_name(trace_unit(loaded->trace)));
    for (Severity severity = 0; severity < SEVERITY_COUNT; severity++)
        json_integer(&json, text_short("%ss", SEVERITY_NAMES[severity]).text,
                     report->severities[severity]);
    json_open_inline(&json, "counts");
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++)
        if (finding_set_list(loaded->findings, code)->count > 0)
            json_integer(&json, FINDING_INFO[code].code,
                         finding_set_list(loaded->findings, code)->count);
    for (DiagnosisCode code = 0; code < DIAGNOSIS_CODE_COUNT; code++)
        if (report->diagnoses[code] > 0)
            json_integer(&json, DIAGNOSIS_CODES[code], report->diagnoses[code]);
    json_close(&json, '}');
    json_open(&json, "findings", '[');
    for (size_t i = 0; i < report->entries.count; i++)
        print_entry(&json, loaded, &report->entries.items[i]);
    json_close(&json, ']');
    verdict_output_json(&json, loaded);
    json_close(&json, '}');
}

static void print_junit(const Report *report)
{
    Buffer others = {0};
    Buffer text = {0};
    if (report->loaded->status != EXIT_FINE)
        buffer_add_string(&others, "only a part of the trace could be read\n");
    for (size_t i = 0; i < report->entries.count; i++) {
        const Entry *entry = &report->entries.items[i];
        const bool has_verdict =
            entry->finding != NULL &&
            (entry->finding->code == FINDING_DEADLINE ||
             finding_set_rule_index(entry->finding->code) < RULE_FINDING_COUNT);
        if (has_verdict || entry->severity == SEVERITY_NOTE)
            continue;
        describe(report->loaded, entry, &text);
        buffer_printf(&others, "line %" PRIu64 ": %s: ", entry->line,
                      SEVERITY_NAMES[entry->severity]);
        text_add_safe(&others, buffer_text(&text));
        buffer_printf(&others, " [%s]\n", entry->code);
    }
    verdict_output_junit(report->loaded, buffer_span(&others));
    buffer_free(&others);
    buffer_free(&text);
}

ExitStatus check_run(const Arguments *arguments)
{
    LoadedTrace loaded;
    Report report = {.loaded = &loaded};
    if (!subcommands_load(arguments, arguments->traces[0],
                          LOAD_PARTIAL | LOAD_QUIETLY | LOAD_MISSES |
                              (arguments->diagnosis_codes != 0 ? LOAD_DIAGNOSES : 0),
                          &loaded))
        return EXIT_TROUBLE;
    add_findings(&report, arguments->values[FLAG_ALL] != NULL);
    for (size_t i = 0; i < loaded.diagnoses.count; i++)
        add_diagnosis(&report, &loaded.diagnoses.list.items[i], arguments->diagnosis_codes);
    VECTOR_SORT(&report.entries, compare_entries);
    (arguments->format == FORMAT_JSON    ? print_json
     : arguments->format == FORMAT_JUNIT ? print_junit
                                         : print_text)(&report);
    const bool faulty = report.severities[SEVERITY_ERROR] + report.severities[SEVERITY_WARNING] > 0;
    VECTOR_FREE(&report.entries);
    subcommands_unload(&loaded);
    return loaded.status == EXIT_FINE && faulty ? EXIT_FOUND : loaded.status;
}
