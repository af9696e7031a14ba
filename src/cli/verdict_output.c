#include "cli/verdict_output.h"

#include "base/quoting.h"

static void print_value(Json *json, const char *key, TableValue value)
{
    if (value.kind == VALUE_UNKNOWN)
        json_string(json, key, NULL);
    else if (value.kind == VALUE_SHARE)
        json_number(json, key, value.share);
    else
        json_integer(json, key, value.integer);
}

void verdict_output_json(Json *json, const LoadedTrace *loaded)
{
    json_open(json, "requirements", '[');
    for (size_t i = 0; i < loaded->assessment.verdicts.count; i++) {
        const Verdict *verdict = &loaded->assessment.verdicts.items[i];
        const Requirement *requirement = verdict->requirement;
        json_open_inline(json, NULL);
        json_string(json, "rule", requirement->text);
        if (requirement->title != NULL)
            json_string(json, "name", requirement->title);
        json_string(json, "entity", verdict->name);
        json_string(json, "metric", requirement->metric_name);
        if (requirement->column >= COLUMN_SAMPLES && requirement->column != COLUMN_EVERY)
            json_string(json, "statistic", columns_key(requirement->column));
        print_value(json, "limit", verdict->limit);
        print_value(json, "worst", verdict->worst);
        json_number(json, "margin", verdicts_margin(verdict));
        json_integer(json, "violations", verdict->violations);
        json_string(json, "status", VERDICT_STATUS_NAMES[verdict->status]);
        if (verdict->reason != NULL)
            json_string(json, "note", verdict->reason);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_attribute(const char *name, const char *value)
{
    printf(" %s=\"", name);
    quoting_write_xml(stdout, value);
    putchar('"');
}

/* `outcome` is NULL for one that passes. Its text has lines. */
static void print_case(const char *group, const char *name, const char *outcome, Span text)
{
    Buffer line = {0};
    fputs("    <testcase", stdout);
    print_attribute("classname", group);
    print_attribute("name", name);
    printf(">\n      <%s", outcome != NULL ? outcome : "system-out");
    for (bool is_first = true; is_first || text.length > 0; is_first = false) {
        buffer_truncate(&line, 0);
        buffer_add(&line, span_take_line(&text));
        if (is_first && outcome != NULL)
            print_attribute("message", buffer_text(&line));
        putchar(is_first ? '>' : '\n');
        quoting_write_xml(stdout, buffer_text(&line));
    }
    printf("</%s>\n    </testcase>\n", outcome != NULL ? outcome : "system-out");
    buffer_free(&line);
}

void verdict_output_junit(const LoadedTrace *loaded, Span others)
{
    static const char *const OUTCOMES[VERDICT_STATUS_COUNT] = {NULL, "failure", "error"};
    const Verdicts *verdicts = &loaded->assessment.verdicts;
    /* With requirements, a healthy trace is no test case of its own. */
    const bool has_own_case = others.length > 0 || verdicts->count == 0;
    size_t counts[VERDICT_STATUS_COUNT] = {[VERDICT_VIOLATED] = others.length > 0};
    Buffer name = {0};
    Buffer text = {0};
    for (size_t i = 0; i < verdicts->count; i++)
        counts[verdicts->items[i].status]++;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite", stdout);
    print_attribute("name", loaded->name);
    printf(" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n", verdicts->count + has_own_case,
           counts[VERDICT_VIOLATED], counts[VERDICT_NO_DATA]);
    for (size_t i = 0; i < verdicts->count; i++) {
        const Verdict *verdict = &verdicts->items[i];
        const Requirement *requirement = verdict->requirement;
        buffer_truncate(&name, 0);
        buffer_truncate(&text, 0);
        buffer_printf(&name, "%s%s%s %s", requirement->title != NULL ? requirement->title : "",
                      requirement->title != NULL ? ": " : "", verdict->name,
                      requirement->condition);
        verdicts_add_text(loaded->trace, verdict, &text);
        print_case("requirements", buffer_text(&name), OUTCOMES[verdict->status],
                   buffer_span(&text));
    }
    if (has_own_case)
        print_case("trace", "no other error or warning", others.length > 0 ? "failure" : NULL,
                   others);
    puts("  </testsuite>\n</testsuites>");
    buffer_free(&name);
    buffer_free(&text);
}
