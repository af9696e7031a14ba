/* `diff`: two runs compared, and a timing gate. */
#include <stdlib.h>

#include "base/quoting.h"
#include "cli/json.h"
#include "cli/subcommands.h"
#include "cli/text_table.h"
#include "query/figures/comparison.h"

typedef struct {
    const LoadedTrace *old, *new;
    const Comparison *comparison;
    double limit;
} Report;

static const char *unit_of(const Report *report, const Difference *difference)
{
    return difference->quantity == QUANTITY_TIME    ? times_unit_name(report->comparison->unit)
           : difference->quantity == QUANTITY_RATE  ? "1/s"
           : difference->quantity == QUANTITY_COUNT ? "count"
                                                    : "share";
}

static ShortText format_value(const Report *report, const Difference *difference, double value)
{
    if (isnan(value))
        return text_short("–");
    if (difference->quantity == QUANTITY_TIME)
        return times_format(value < 0x1p62 ? llround(value) : TIME_MAX, report->comparison->unit);
    if (difference->quantity == QUANTITY_COUNT)
        return text_count(llround(value));
    return difference->quantity == QUANTITY_SHARE ? text_short("%.2f%%", 100 * value)
                                                  : text_short("%.1f/s", value);
}

static void add_line(TextTable *table, const Report *report, const Difference *difference)
{
    text_table_add(table, difference->name);
    text_table_add(table, difference->metric.text);
    text_table_add(table, format_value(report, difference, difference->old).text);
    text_table_add(table, format_value(report, difference, difference->new).text);
    text_table_add(table, isfinite(difference->change)
                              ? text_short("%+.1f%%", difference->change).text
                          : isnan(difference->change) ? "–"
                                                      : "from 0");
    text_table_add(table, difference->is_regression ? "regression" : "");
}

static void print_unfinished(const Comparison *comparison)
{
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *each = &comparison->differences.items[i];
        const Sample *job = each->unfinished;
        const bool has_stopped = each->quantity == QUANTITY_COUNT;
        if (has_stopped && job == NULL)
            text_print_line(stdout, "%s no longer completes a job", each->name);
        else if (job != NULL && (has_stopped || (each->is_regression && job->metric != METRIC_NET)))
            text_print_line(stdout, "%s%s is unfinished after %s%s", each->name,
                            entity_instance_suffix(job->instance).text,
                            times_format(times_length(job->range), each->new_unit).text,
                            has_stopped ? ", and no job completes" : "");
    }
}

static void print_text(const Report *report)
{
    static const char *const TITLES[] = {"name", "metric", "old", "new", "change", ""};
    const Comparison *comparison = report->comparison;
    const LoadedTrace *const runs[] = {report->old, report->new};
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        text_print_line(
            stdout, "%s: %s, %s", i == 0 ? "old" : "new", runs[i]->name,
            times_format(times_length(runs[i]->range), trace_unit(runs[i]->trace)).text);
    putchar('\n');
    for (size_t i = 0; i < comparison->turnover.count; i++) {
        const Turnover *entity = &comparison->turnover.items[i];
        text_print_line(stdout, "%s %s %s", entity->added ? "added:  " : "removed:", entity->kind,
                        entity->name);
    }
    TextTable table = {.columns = COUNT_OF(TITLES), .left_columns = 2};
    size_t unchanged = 0;
    for (size_t i = 0; i < COUNT_OF(TITLES); i++)
        text_table_add(&table, TITLES[i]);
    for (size_t i = 0; i < comparison->differences.count; i++) {
        add_line(&table, report, &comparison->differences.items[i]);
        unchanged += comparison->differences.items[i].change == 0;
    }
    fputs(comparison->turnover.count > 0 ? "\n" : "", stdout);
    text_table_flush(&table, stdout);
    putchar('\n');
    print_unfinished(comparison);
    printf("%zu of %s changed", comparison->differences.count - unchanged,
           text_plural(comparison->differences.count, "figure").text);
    if (isfinite(report->limit))
        printf("; %s above %g%%", text_plural(comparison->regressions, "regression").text,
               report->limit);
    putchar('\n');
}

static void print_csv(const Report *report)
{
    const Comparison *comparison = report->comparison;
    puts("kind,name,metric,unit,old,new,change_percent,status");
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *difference = &comparison->differences.items[i];
        const double numbers[] = {difference->old, difference->new, difference->change};
        printf("%s,", difference->kind);
        quoting_write_csv(stdout, difference->name);
        printf(",%s,%s", difference->metric.text, unit_of(report, difference));
        for (size_t k = 0; k < COUNT_OF(numbers); k++)
            fputs(isfinite(numbers[k]) ? text_short(",%.15g", numbers[k]).text : ",", stdout);
        printf(",%s\n", difference->is_regression ? "regression"
                        : difference->change == 0 ? "same"
                                                  : "changed");
    }
    for (size_t i = 0; i < comparison->turnover.count; i++) {
        printf("%s,", comparison->turnover.items[i].kind);
        quoting_write_csv(stdout, comparison->turnover.items[i].name);
        printf(",,,,,,%s\n", comparison->turnover.items[i].added ? "added" : "removed");
    }
}

static void print_turnover(Json *json, const Comparison *comparison, bool added)
{
    json_open(json, added ? "added" : "removed", '[');
    for (size_t i = 0; i < comparison->turnover.count; i++) {
        if (comparison->turnover.items[i].added != added)
            continue;
        json_open_inline(json, NULL);
        json_string(json, "kind", comparison->turnover.items[i].kind);
        json_string(json, "name", comparison->turnover.items[i].name);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_json(const Report *report)
{
    const Comparison *comparison = report->comparison;
    Json json = {.stream = stdout};
    json_open(&json, NULL, '{');
    json_string(&json, "old", report->old->name);
    json_string(&json, "new", report->new->name);
    json_number(&json, "fail_above", report->limit);
    json_integer(&json, "regressions", comparison->regressions);
    print_turnover(&json, comparison, true);
    print_turnover(&json, comparison, false);
    json_open(&json, "changes", '[');
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *difference = &comparison->differences.items[i];
        json_open_inline(&json, NULL);
        json_string(&json, "kind", difference->kind);
        json_string(&json, "name", difference->name);
        json_string(&json, "metric", difference->metric.text);
        json_string(&json, "unit", unit_of(report, difference));
        json_number(&json, "old", difference->old);
        json_number(&json, "new", difference->new);
        json_number(&json, "change_percent", difference->change);
        json_boolean(&json, "regression", difference->is_regression);
        if (difference->unfinished != NULL)
            json_integer(&json, "unfinished_job",
                         entity_written_instance(difference->unfinished->instance));
        json_close(&json, '}');
    }
    json_close(&json, ']');
    json_close(&json, '}');
}

static bool parse_limit(const char *text, double *limit)
{
    char *end = NULL;
    *limit = strtod(text, &end);
    return end != text && isfinite(*limit) && *limit >= 0 &&
           (strcmp(end, "%") == 0 || *end == '\0');
}

static ExitStatus compare(const Arguments *arguments, LoadedTrace *old, LoadedTrace *new,
                          double limit)
{
    static void (*const PRINTERS[FORMAT_COUNT])(const Report *) = {print_text, print_csv,
                                                                   print_json};

    Comparison comparison = {0};
    ExitStatus status = EXIT_TROUBLE;
    if (subcommands_measure(old, false) && subcommands_measure(new, false)) {
        comparison_make((Run){old->trace, &old->assessment.statistics},
                        (Run){new->trace, &new->assessment.statistics}, limit, &comparison);
        PRINTERS[arguments->format](&(Report){old, new, &comparison, limit});
        status = comparison.regressions > 0 ? EXIT_FOUND : EXIT_FINE;
        /* A tracer that recorded nothing must not pass the gate. */
        if (isfinite(limit) && comparison.shared == 0)
            status = subcommands_complain(
                "the traces share no core and no task, so --fail-above has nothing to judge");
    }
    comparison_free(&comparison);

    return status;
}

ExitStatus diff_run(const Arguments *arguments)
{
    const char *given = arguments->values[FLAG_FAIL_ABOVE];
    double limit = INFINITY;
    LoadedTrace old;
    LoadedTrace new;
    ExitStatus status = EXIT_TROUBLE;
    if (given != NULL && !parse_limit(given, &limit))
        return subcommands_complain(
            "bad value '%s' for --fail-above: expected a percentage such as 10%%", given);
    if (!subcommands_load(arguments, arguments->traces[0], 0, &old))
        return EXIT_TROUBLE;
    if (subcommands_load(arguments, arguments->traces[1], 0, &new)) {
        status = compare(arguments, &old, &new, limit);
        subcommands_unload(&new);
    }
    subcommands_unload(&old);
    return status;
}
