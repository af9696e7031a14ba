/* `diff`: two runs compared, and a timing gate. */
#include <stdlib.h>

#include "base/quoting.h"
#include "cli/diff_gate.h"
#include "cli/diff_text.h"
#include "cli/two_runs.h"

static const char *unit_of(const DiffReport *report, const Difference *difference)
{
    return difference->quantity == QUANTITY_TIME    ? times_unit_name(report->comparison->unit)
           : difference->quantity == QUANTITY_RATE  ? "1/s"
           : difference->quantity == QUANTITY_COUNT ? "count"
                                                    : "share";
}

static void print_csv(const DiffReport *report)
{
    const Comparison *comparison = report->comparison;
    puts("kind,name,metric,unit,old,new,change_percent,status,gated");
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *difference = &comparison->differences.items[i];
        const double numbers[] = {difference->old, difference->new, difference->change};
        printf("%s,", difference->kind);
        quoting_write_csv(stdout, difference->name);
        printf(",%s,%s", difference->metric.text, unit_of(report, difference));
        for (size_t k = 0; k < COUNT_OF(numbers); k++)
            fputs(isfinite(numbers[k]) ? text_short(",%.15g", numbers[k]).text : ",", stdout);
        printf(",%s,%s\n",
               difference->is_regression ? "regression"
               : difference->change == 0 ? "same"
                                         : "changed",
               difference->is_gated ? "yes" : "no");
    }
    for (size_t i = 0; i < comparison->turnover.count; i++) {
        printf("%s,", comparison->turnover.items[i].kind);
        quoting_write_csv(stdout, comparison->turnover.items[i].name);
        printf(",,,,,,%s,no\n", comparison->turnover.items[i].added ? "added" : "removed");
    }
    for (size_t i = 0; i < comparison->verdicts.count; i++) {
        const VerdictChange *change = &comparison->verdicts.items[i];
        fputs("requirement,", stdout);
        quoting_write_csv(stdout, change->new->name);
        putchar(',');
        quoting_write_csv(stdout, change->new->requirement->condition);
        printf(",,,,,%s,%s\n",
               change->is_regression ? "regression" : VERDICT_STATUS_NAMES[change->new->status],
               isfinite(report->limit) ? "yes" : "no");
    }
    /* Sentences have no place among the rows. */
    diff_gate_print_omissions(report, stderr, "btftop: note: ");
    if (!isfinite(report->limit) && comparison->violated > 0)
        diff_gate_print_outcome(report, stderr, "btftop: note: ");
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

static void print_shifts(Json *json, const DiffReport *report)
{
    static const char *const WHAT[] = {
        [SHIFT_OF_TIME] = "own_time", [SHIFT_OF_RATE] = "period", [SHIFT_OF_LOAD] = "load"};
    json_open(json, "causes", '[');
    for (size_t i = 0; i < report->explanation->shifts.count; i++) {
        const Shift *shift = &report->explanation->shifts.items[i];
        json_open_inline(json, NULL);
        json_string(json, "kind", ENTITY_KINDS[shift->entity->kind].noun);
        json_string(json, "name", shift->name);
        json_string(json, "metric", WHAT[shift->kind]);
        json_string(json, "unit",
                    shift->kind == SHIFT_OF_LOAD ? "share"
                                                 : times_unit_name(report->comparison->unit));
        json_number(json, "old", shift->old);
        json_number(json, "new", shift->new);
        json_number(json, "added_load", shift->load);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_verdicts(Json *json, const Comparison *comparison)
{
    json_open(json, "requirements", '[');
    for (size_t i = 0; i < comparison->verdicts.count; i++) {
        const VerdictChange *change = &comparison->verdicts.items[i];
        json_open_inline(json, NULL);
        json_string(json, "rule", change->new->requirement->text);
        json_string(json, "entity", change->new->name);
        json_string(json, "old",
                    change->old != NULL ? VERDICT_STATUS_NAMES[change->old->status] : NULL);
        json_string(json, "new", VERDICT_STATUS_NAMES[change->new->status]);
        json_boolean(json, "regression", change->is_regression);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_json(const DiffReport *report)
{
    const Comparison *comparison = report->comparison;
    Json json = {.stream = stdout};
    json_open(&json, NULL, '{');
    json_string(&json, "old", report->old->name);
    json_string(&json, "new", report->new->name);
    if (finding_set_distrust(report->old->trace) != NULL ||
        finding_set_distrust(report->new->trace) != NULL)
        json_boolean(&json, "trusted", false);
    if (trace_infers_jobs(report->old->trace) || trace_infers_jobs(report->new->trace))
        json_boolean(&json, "inferred", true);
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
        json_boolean(&json, "gated", difference->is_gated);
        if (difference->lapse == LAPSE_STOPPED || difference->lapse == LAPSE_PAUSED)
            json_number(&json, difference->lapse == LAPSE_STOPPED ? "stopped_at" : "paused_at",
                        1.0 * difference->silence.from *
                            times_unit_ratio(difference->new_unit, comparison->unit));
        if (difference->unfinished != NULL)
            json_integer(&json, "unfinished_job",
                         entity_written_instance(difference->unfinished->instance));
        json_close(&json, '}');
    }
    json_close(&json, ']');
    print_shifts(&json, report);
    print_verdicts(&json, comparison);
    diff_gate_print_json(report, &json);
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
    static void (*const PRINTERS[FORMAT_COUNT])(const DiffReport *) = {diff_text_print, print_csv,
                                                                       print_json};
    Comparison comparison = {0};
    RunExplanation explanation = {0};
    const bool explains = arguments->format != FORMAT_CSV;
    ExitStatus status = EXIT_TROUBLE;
    if (subcommands_measure(old, explains) && subcommands_measure(new, explains)) {
        const Run runs[] = {{old->trace, &old->assessment}, {new->trace, &new->assessment}};
        comparison_make(runs[0], runs[1], limit, &comparison, NULL);
        if (explains)
            explanation_make(runs[0], runs[1], comparison.unit, &explanation);
        PRINTERS[arguments->format](&(DiffReport){old, new, &comparison, &explanation, limit});
        status = comparison.regressions > 0 ? EXIT_FOUND : EXIT_FINE;
        /* A tracer that recorded nothing must not pass the gate. */
        if (isfinite(limit) && comparison.gated == 0)
            status = subcommands_complain("the traces share no core, and no task that completes a "
                                          "job, so --fail-above has nothing to judge");
    }
    comparison_free(&comparison);
    explanation_free(&explanation);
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
        if (two_runs_check_units(arguments, trace_unit(old.trace), trace_unit(new.trace)))
            status = compare(arguments, &old, &new, limit);
        subcommands_unload(&new);
    }
    subcommands_unload(&old);
    return status;
}
