/* `info`: what a trace holds. */
#include "cli/json.h"
#include "cli/subcommands.h"
#include "query/catalog.h"
#include "report/facts.h"

enum { LABEL_WIDTH = 16 };

static void print_fact(void *context, const char *label, const char *value)
{
    bool *has_printed = context;
    if (value == NULL && *has_printed)
        putchar('\n');
    if (value == NULL)
        text_print_line(stdout, "%s", label);
    else
        text_print_line(stdout, "  %s%*s%s", label, MAX(LABEL_WIDTH - text_width(label), 1), "",
                        value);
    *has_printed = true;
}

static void print_lists(Json *json, const Trace *trace)
{
    const PagedArray *header = &trace->file->header;
    json_open(json, "header", '[');
    for (size_t i = 0; i < paged_count(header); i++) {
        const HeaderEntry *entry = paged_at(header, i, sizeof *entry);
        json_open_inline(json, NULL);
        json_string(json, "key", entry->key);
        json_string(json, "value", entry->value);
        json_close(json, '}');
    }
    json_close(json, ']');
    TypeCounts counts = {0};
    catalog_count_types(trace, &counts);
    json_open(json, "types", '{');
    for (size_t i = 0; i < counts.count; i++) {
        json_open_inline(json, counts.items[i].type);
        json_integer(json, "entities", counts.items[i].entities);
        json_integer(json, "events", counts.items[i].events);
        json_close(json, '}');
    }
    json_close(json, '}');
    VECTOR_FREE(&counts);
}

static void print_json(const LoadedTrace *loaded)
{
    const Trace *trace = loaded->trace;
    Json json = {.stream = stdout};
    uint32_t kinds[KIND_COUNT];
    catalog_count_kinds(trace, kinds);
    json_open(&json, NULL, '{');
    json_string(&json, "file", loaded->name);
    json_boolean(&json, "partial", loaded->status != EXIT_FINE);
    json_boolean(&json, "trusted", finding_set_distrust(loaded->trace) == NULL);
    json_string(&json, "dialect", DIALECT_NAMES[trace->dialect]);
    json_string(&json, "encoding", trace->file->encoding);
    json_string(&json, "compression", trace->file->compression);
    json_string(&json, "unit", times_unit_name(trace_unit(trace)));
    json_integer(&json, "from", trace_span(trace).from);
    json_integer(&json, "to", trace_span(trace).to);
    const Time unknown = facts_unknown_core_time(trace);
    if (unknown > 0)
        json_integer(&json, "unknown", unknown);
    json_integer(&json, "lines", trace->file->line_count);
    json_integer(&json, "events", trace_event_count(trace));
    json_integer(&json, "cores", kinds[KIND_CORE]);
    json_integer(&json, "tasks", kinds[KIND_TASK]);
    json_integer(&json, "isrs", kinds[KIND_ISR]);
    json_integer(&json, "preemptions", ordinals_count(&trace->preemptions));
    json_integer(&json, "tags", ordinals_count(&trace->tags));
    for (Severity severity = 0; severity < SEVERITY_COUNT; severity++)
        json_integer(&json, text_short("%ss", SEVERITY_NAMES[severity]).text,
                     finding_set_count(loaded->findings, severity));
    print_lists(&json, trace);
    json_close(&json, '}');
}

ExitStatus info_run(const Arguments *arguments)
{
    LoadedTrace loaded;
    bool has_printed = false;
    if (!subcommands_load(arguments, arguments->traces[0], LOAD_PARTIAL | LOAD_MISSES | LOAD_LAZILY,
                          &loaded))
        return EXIT_TROUBLE;
    if (arguments->format == FORMAT_JSON)
        print_json(&loaded);
    else
        facts_list(loaded.findings, loaded.name, print_fact, &has_printed);
    subcommands_unload(&loaded);
    return loaded.status;
}
