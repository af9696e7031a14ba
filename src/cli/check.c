/* `check`: the findings, in the order of their lines. */
#include <inttypes.h>

#include "cli/json.h"
#include "cli/subcommands.h"
#include "query/findings/finding_text.h"

/* A code with more findings than this is cut to its first few. Each error is a fact of its own. */
enum { MOST_ERRORS = 1000, MOST_OTHERS = 100, SHOWN_OF_MANY = 10 };

typedef struct {
    const Finding *finding;
    uint64_t more; /* if not 0, this stands for that many, from its own on */
} Entry;

typedef VECTOR(Entry) Entries;

static int compare_entries(const void *a, const void *b)
{
    const Entry *left = a;
    const Entry *right = b;
    if (left->finding->line != right->finding->line)
        return COMPARE(left->finding->line, right->finding->line);
    return left->finding->code != right->finding->code
               ? COMPARE(left->finding->code, right->finding->code)
               : COMPARE(left->more, right->more);
}

static void collect(FindingSet findings, bool all, Entries *entries)
{
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++) {
        const FindingList *list = finding_set_list(findings, code);
        const uint64_t most =
            FINDING_INFO[code].severity == SEVERITY_ERROR ? MOST_ERRORS : MOST_OTHERS;
        const size_t shown = all || list->count <= most ? findings_kept(list)
                                                        : MIN(findings_kept(list), SHOWN_OF_MANY);
        for (size_t i = 0; i < shown; i++)
            VECTOR_PUSH(entries, (Entry){findings_at(list, i), 0});
        if (shown < list->count && findings_kept(list) > 0)
            VECTOR_PUSH(entries, (Entry){findings_at(list, MIN(shown, findings_kept(list) - 1)),
                                         list->count - shown});
    }
    VECTOR_SORT(entries, compare_entries);
}

static void describe(FindingSet findings, const Entry *entry, Buffer *text)
{
    const uint64_t count = finding_set_list(findings, entry->finding->code)->count;
    if (entry->more == 0) {
        finding_text(findings.trace, entry->finding, text);
        return;
    }
    buffer_truncate(text, 0);
    buffer_printf(text, "%" PRIu64 " more of this kind from here on, %" PRIu64 " in all%s",
                  entry->more, count,
                  count - entry->more == SHOWN_OF_MANY ? "; --all lists them" : "");
}

static void print_text(const LoadedTrace *loaded, const Entries *entries)
{
    Buffer text = {0};
    for (size_t i = 0; i < entries->count; i++) {
        const Finding *finding = entries->items[i].finding;
        const FindingInfo *info = &FINDING_INFO[finding->code];
        describe(loaded->findings, &entries->items[i], &text);
        text_print_line(stdout, "%s:%" PRIu64 ": %s: %s [%s]", loaded->name, finding->line,
                        SEVERITY_NAMES[info->severity], buffer_text(&text), info->code);
    }
    buffer_free(&text);
}

static void print_entry(Json *json, FindingSet findings, const Entry *entry)
{
    const Trace *trace = findings.trace;
    const Finding *finding = entry->finding;
    const Entity *entity = trace_entity(trace, finding->entity);
    Buffer text = {0};
    describe(findings, entry, &text);
    json_open_inline(json, NULL);
    json_string(json, "severity", SEVERITY_NAMES[FINDING_INFO[finding->code].severity]);
    json_string(json, "code", FINDING_INFO[finding->code].code);
    json_integer(json, "line", finding->line);
    if (finding->time != TIME_UNKNOWN)
        json_integer(json, "time", finding->time);
    else
        json_string(json, "time", NULL);
    json_string(json, "entity",
                entity != NULL && entry->more == 0 ? trace_entity_name(trace, entity) : NULL);
    json_integer(json, "count", MAX(entry->more, 1));
    json_string(json, "message", buffer_text(&text));
    json_close(json, '}');
    buffer_free(&text);
}

static void print_json(const LoadedTrace *loaded, const Entries *entries)
{
    const Trace *trace = loaded->trace;
    Json json = {.stream = stdout};
    json_open(&json, NULL, '{');
    json_string(&json, "file", loaded->name);
    json_boolean(&json, "partial", loaded->status != EXIT_FINE);
    json_string(&json, "unit", times_unit_name(trace_unit(trace)));
    for (Severity severity = 0; severity < SEVERITY_COUNT; severity++)
        json_integer(&json, text_short("%ss", SEVERITY_NAMES[severity]).text,
                     finding_set_count(loaded->findings, severity));
    json_open_inline(&json, "counts");
    for (FindingCode code = 0; code < FINDING_CODE_COUNT; code++)
        if (finding_set_list(loaded->findings, code)->count > 0)
            json_integer(&json, FINDING_INFO[code].code,
                         finding_set_list(loaded->findings, code)->count);
    json_close(&json, '}');
    json_open(&json, "findings", '[');
    for (size_t i = 0; i < entries->count; i++)
        print_entry(&json, loaded->findings, &entries->items[i]);
    json_close(&json, ']');
    json_close(&json, '}');
}

ExitStatus check_run(const Arguments *arguments)
{
    LoadedTrace loaded;
    Entries entries = {0};
    if (!subcommands_load(arguments, arguments->traces[0],
                          LOAD_WINDOW | LOAD_PARTIAL | LOAD_QUIETLY | LOAD_MISSES, &loaded))
        return EXIT_TROUBLE;
    collect(loaded.findings, arguments->values[FLAG_ALL] != NULL, &entries);
    (arguments->format == FORMAT_JSON ? print_json : print_text)(&loaded, &entries);
    const bool faulty = finding_set_count(loaded.findings, SEVERITY_ERROR) +
                            finding_set_count(loaded.findings, SEVERITY_WARNING) >
                        0;
    VECTOR_FREE(&entries);
    subcommands_unload(&loaded);
    return loaded.status == EXIT_FINE && faulty ? EXIT_FOUND : loaded.status;
}
