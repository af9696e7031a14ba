/* `diagnose`: what is wrong with the traced system, the most serious first. */
#include <inttypes.h>

#include "cli/json.h"
#include "cli/subcommands.h"
#include "report/diagnosis_text.h"

enum { MOST_FOLDED_AS_TEXT = 5 };

static void print_line(const LoadedTrace *loaded, const Diagnosis *diagnosis, const char *lead)
{
    Buffer text = {0};
    diagnosis_text_add(diagnosis_text_plain(loaded->trace), diagnosis, &text);
    text_print_line(stdout, "%s%s:%" PRIu64 ": %s: %s", lead, loaded->name, diagnosis->line,
                    DIAGNOSIS_CODES[diagnosis->code], buffer_text(&text));
    buffer_free(&text);
}

static void print_text(const LoadedTrace *loaded)
{
    const Diagnoses *diagnoses = &loaded->diagnoses;
    for (size_t i = 0; i < diagnoses->count; i++) {
        const Diagnosis *head = &diagnoses->list.items[i];
        print_line(loaded, head, "");
        for (size_t folded = 0; folded < MIN(head->folded_count, MOST_FOLDED_AS_TEXT); folded++)
            print_line(loaded, &diagnoses->list.items[head->first_folded + folded], "  also ");
        if (head->folded_count > MOST_FOLDED_AS_TEXT)
            printf("  and %zu more, which JSON has\n", head->folded_count - MOST_FOLDED_AS_TEXT);
    }
    const uint64_t errors = finding_set_count(loaded->findings, SEVERITY_ERROR);
    const bool is_part =
        loaded->options.from.given || loaded->options.to.given || loaded->status != EXIT_FINE;
    Buffer text = {0};
    if (diagnoses->count == 0)
        buffer_printf(&text, "%s%s%s", errors > 0 ? "No diagnosis" : "Nothing stands out",
                      is_part ? " in the part that was read" : "", errors > 0 ? ", but it " : ". ");
    if (errors > 0)
        buffer_printf(&text, "%shas %s; btftop check lists %s. ",
                      diagnoses->count > 0 ? "It also " : "", text_plural(errors, "error").text,
                      errors > 1 ? "them" : "it");
    if (diagnoses->count == 0)
        diagnosis_text_add_calm(diagnosis_text_plain(loaded->trace), diagnoses, &text);
    const Span line = span_trim(buffer_span(&text));
    const int length = line.length;
    if (length > 0)
        text_print_line(stdout, "%s: %.*s", loaded->name, length, line.start);
    buffer_free(&text);
}

static void print_diagnosis(Json *json, const LoadedTrace *loaded, const Diagnosis *diagnosis)
{
    const Trace *trace = loaded->trace;
    Buffer text = {0};
    diagnosis_text_add(diagnosis_text_plain(trace), diagnosis, &text);
    json_open(json, NULL, '{');
    json_string(json, "code", DIAGNOSIS_CODES[diagnosis->code]);
    json_string(json, "entity", trace_entity_name(trace, diagnosis->entity));
    json_open(json, "others", '[');
    for (size_t i = 0; i < diagnosis->others.count; i++)
        json_string(json, NULL, trace_entity_name(trace, diagnosis->others.items[i]));
    json_close(json, ']');
    json_string(json, "message", buffer_text(&text));
    json_integer(json, "count", diagnosis->count);
    json_integer(json, "from", diagnosis_worst(diagnosis)->range.from);
    json_integer(json, "to", diagnosis_worst(diagnosis)->range.to);
    json_integer(json, "line", diagnosis->line);
    if (diagnosis->folded_count > 0) {
        json_open(json, "folded", '[');
        for (size_t i = 0; i < diagnosis->folded_count; i++)
            print_diagnosis(json, loaded,
                            &loaded->diagnoses.list.items[diagnosis->first_folded + i]);
        json_close(json, ']');
    }
    json_close(json, '}');
    buffer_free(&text);
}

static void print_json(const LoadedTrace *loaded)
{
    Json json = {.stream = stdout};
    json_open(&json, NULL, '{');
    json_string(&json, "file", loaded->name);
    json_boolean(&json, "partial", loaded->status != EXIT_FINE);
    json_boolean(&json, "trusted", finding_set_distrust(loaded->trace) == NULL);
    if (trace_infers_jobs(loaded->trace))
        json_boolean(&json, "inferred", true);
    json_string(&json, "unit", times_unit_name(trace_unit(loaded->trace)));
    json_integer(&json, "errors", finding_set_count(loaded->findings, SEVERITY_ERROR));
    json_open(&json, "diagnoses", '[');
    for (size_t i = 0; i < loaded->diagnoses.count; i++)
        print_diagnosis(&json, loaded, &loaded->diagnoses.list.items[i]);
    json_close(&json, ']');
    json_close(&json, '}');
}

ExitStatus diagnose_run(const Arguments *arguments)
{
    LoadedTrace loaded;
    if (!subcommands_load(arguments, arguments->traces[0],
                          LOAD_PARTIAL | LOAD_MISSES | LOAD_DIAGNOSES | LOAD_LAZILY, &loaded))
        return EXIT_TROUBLE;
    (arguments->format == FORMAT_JSON ? print_json : print_text)(&loaded);
    subcommands_unload(&loaded);
    return loaded.status;
}
