#include "cli/diff_text.h"

#include <math.h>

#include "base/fingerprint.h"
#include "cli/diff_gate.h"
#include "cli/text_table.h"

enum { MOST_SENTENCES = 4, LEAST_PERCENT_LISTED = 10 };

static ShortText format_time(const DiffReport *report, double value)
{
    return times_format(value < 0x1p62 ? llround(value) : TIME_MAX, report->comparison->unit);
}

static ShortText format_value(const DiffReport *report, const Difference *difference, double value)
{
    if (isnan(value))
        return text_short("–");
    if (difference->quantity == QUANTITY_TIME)
        return format_time(report, value);
    if (difference->quantity == QUANTITY_COUNT)
        return text_count(llround(value));
    return difference->quantity == QUANTITY_SHARE ? text_short("%.2f%%", 100 * value)
                                                  : text_short("%.1f/s", value);
}

static void add_line(TextTable *table, const DiffReport *report, const Difference *difference)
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

static void print_silence(const DiffReport *report, const Difference *difference)
{
    const ShortText from = times_format(difference->silence.from, difference->new_unit);
    const ShortText length = format_time(report, difference->new);
    const ShortText usual = format_time(report, difference->old);
    if (difference->lapse == LAPSE_STOPPED)
        text_print_line(
            stdout, "%s stopped at %s, %s before the end; in the old run it ran at least every %s",
            difference->name, from.text, length.text, usual.text);
    else
        text_print_line(stdout,
                        "%s did not run for %s from %s; in the old run it ran at least every %s",
                        difference->name, length.text, from.text, usual.text);
}

static void print_undone(const DiffReport *report)
{
    const Comparison *comparison = report->comparison;
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *each = &comparison->differences.items[i];
        const Sample *job = each->unfinished;
        const bool has_stopped = each->lapse == LAPSE_NO_JOB;
        if (each->lapse == LAPSE_STOPPED || each->lapse == LAPSE_PAUSED)
            print_silence(report, each);
        else if (has_stopped && job == NULL)
            text_print_line(stdout, "%s no longer completes a job", each->name);
        else if (job != NULL && (has_stopped || (each->is_regression && job->metric != METRIC_NET)))
            text_print_line(stdout, "%s%s is unfinished after %s%s", each->name,
                            entity_instance_suffix(job->instance).text,
                            times_format(times_length(job->range), each->new_unit).text,
                            has_stopped ? ", and no job completes" : "");
    }
}

static void print_shift(const DiffReport *report, const Shift *shift)
{
    const bool is_runnable = shift->entity->kind == KIND_RUNNABLE;
    const bool has_grown = shift->new > shift->old;
    Buffer text = {0};
    buffer_set(&text, shift->name);
    if (is_runnable && shift->related != NULL)
        buffer_printf(&text, ", in %s,", shift->related);
    if (shift->kind == SHIFT_OF_LOAD) {
        buffer_printf(&text, " takes %.1f%% of a core, not %.1f%%", 100 * shift->new,
                      100 * shift->old);
    } else {
        if (shift->kind == SHIFT_OF_RATE)
            buffer_printf(&text, " is activated %s often: every", has_grown ? "less" : "more");
        else
            buffer_printf(&text, " itself takes %s%s:",
                          shift->old > 0
                              ? text_short("%.0f%% ", 100 * fabs(shift->new / shift->old - 1)).text
                              : "",
                          has_grown ? "longer" : "less");
        buffer_printf(&text, " %s, not %s (%+.1f%% of a core)",
                      format_time(report, shift->new).text, format_time(report, shift->old).text,
                      100 * shift->load);
    }
    if (!is_runnable && shift->related != NULL)
        buffer_printf(&text, "; %s changed most", shift->related);
    text_print_line(stdout, "  %s.", buffer_text(&text));
    buffer_free(&text);
}

static void print_suffering(const DiffReport *report, const Suffering *suffering)
{
    Buffer text = {0};
    buffer_printf(&text, "%s: the worst %s is %s, not %s", suffering->name,
                  suffering->metric == METRIC_RESPONSE ? "response" : "gross time",
                  format_time(report, suffering->new).text,
                  format_time(report, suffering->old).text);
    if (suffering->culprit != NULL)
        buffer_printf(&text, "; its average job %s %s %s %s",
                      suffering->cause == CAUSE_PROCESS ? "loses" : "waits",
                      format_time(report, suffering->cost).text,
                      suffering->cause == CAUSE_PROCESS ? "more to" : "longer for",
                      suffering->culprit);
    else if (suffering->cost > 0)
        buffer_printf(&text, "; its average job itself runs %s longer",
                      format_time(report, suffering->cost).text);
    text_print_line(stdout, "  %s.", buffer_text(&text));
    buffer_free(&text);
}

static void print_rest(size_t count)
{
    if (count > MOST_SENTENCES)
        printf("  And %zu more.\n", count - MOST_SENTENCES);
}

static void print_causes(const DiffReport *report)
{
    const RunExplanation *explanation = report->explanation;
    const Comparison *comparison = report->comparison;
    puts("\nWhat changed");
    for (size_t i = 0; i < MIN(explanation->shifts.count, MOST_SENTENCES); i++)
        print_shift(report, &explanation->shifts.items[i]);
    print_rest(explanation->shifts.count);
    if (explanation->shifts.count == 0)
        puts("  No own time or rate, as far as the spread of the jobs lets one tell.");
    for (size_t i = 0; i < comparison->turnover.count; i++) {
        const Turnover *entity = &comparison->turnover.items[i];
        text_print_line(stdout, "  %s %s %s", entity->added ? "added:  " : "removed:", entity->kind,
                        entity->name);
    }
}

static void print_effects(const DiffReport *report)
{
    const RunExplanation *explanation = report->explanation;
    const Comparison *comparison = report->comparison;
    Buffer text = {0};
    if (explanation->sufferings.count + comparison->verdicts.count > 0)
        puts("\nWhat followed");
    for (size_t i = 0; i < MIN(explanation->sufferings.count, MOST_SENTENCES); i++)
        print_suffering(report, &explanation->sufferings.items[i]);
    print_rest(explanation->sufferings.count);
    for (size_t i = 0; i < comparison->verdicts.count; i++) {
        const VerdictChange *change = &comparison->verdicts.items[i];
        buffer_truncate(&text, 0);
        verdicts_add_text(report->new->trace, change->new, &text);
        buffer_printf(&text, " (before: %s",
                      change->old != NULL ? VERDICT_STATUS_NAMES[change->old->status] : "absent");
        if (change->old != NULL && change->old->status == change->new->status)
            buffer_printf(&text, " %s, with %s", text_plural(change->old->violations, "time").text,
                          verdicts_format(report->old->trace, change->old->worst).text);
        text_print_line(stdout, "  %s).", buffer_text(&text));
    }
    buffer_free(&text);
}

static bool is_listed(const Difference *difference)
{
    return difference->is_regression || difference->change >= LEAST_PERCENT_LISTED ||
           difference->lapse != LAPSE_NONE;
}

typedef struct {
    const Difference *difference;
    uint64_t group; /* from 1, in the order of each entity's largest change */
} Line;

static int compare_lines(const void *a, const void *b)
{
    const Line *left = a;
    const Line *right = b;
    return left->group != right->group ? COMPARE(left->group, right->group)
                                       : COMPARE(left->difference, right->difference);
}

/* Returns how many it listed. */
static size_t print_growths(const DiffReport *report)
{
    static const char *const TITLES[] = {"name", "metric", "old", "new", "change", ""};
    const Comparison *comparison = report->comparison;
    TextTable table = {.columns = COUNT_OF(TITLES), .left_columns = 2};
    VECTOR(Line) lines = {0};
    Map groups = {0};
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *difference = &comparison->differences.items[i];
        const MapKey key = {fingerprint_of_text(span_of(difference->name)),
                            fingerprint_of_text(span_of(difference->kind))};
        if (!is_listed(difference))
            continue;
        if (map_get(&groups, key) == 0)
            map_put(&groups, key, groups.count + 1);
        VECTOR_PUSH(&lines, (Line){difference, map_get(&groups, key)});
    }
    VECTOR_SORT(&lines, compare_lines);
    const size_t count = lines.count;
    if (count > 0)
        puts("\nWhat got worse");
    for (size_t i = 0; count > 0 && i < COUNT_OF(TITLES); i++)
        text_table_add(&table, TITLES[i]);
    for (size_t i = 0; i < count; i++)
        add_line(&table, report, lines.items[i].difference);
    text_table_flush(&table, stdout);
    VECTOR_FREE(&lines);
    map_free(&groups);
    return count;
}

void diff_text_print(const DiffReport *report)
{
    const Comparison *comparison = report->comparison;
    const LoadedTrace *const runs[] = {report->old, report->new};
    size_t fallen = 0;
    size_t lone = 0;
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        text_print_line(stdout, "%s: %s, %s%s", i == 0 ? "old" : "new", runs[i]->name,
                        times_format(times_length(runs[i]->range), trace_unit(runs[i]->trace)).text,
                        trace_infers_jobs(runs[i]->trace) ? "; its jobs are inferred" : "");
    print_causes(report);
    print_effects(report);
    const size_t listed = print_growths(report);
    for (size_t i = 0; i < comparison->differences.count; i++) {
        const Difference *difference = &comparison->differences.items[i];
        fallen += !is_listed(difference) && difference->change <= -LEAST_PERCENT_LISTED;
        lone += !is_listed(difference) && isnan(difference->change);
    }
    putchar('\n');
    print_undone(report);
    printf("Not listed: %s that fell by %d%% or more, and %zu that changed less",
           text_plural(fallen, "figure").text, LEAST_PERCENT_LISTED,
           comparison->differences.count - listed - fallen - lone);
    if (lone > 0)
        printf("; only one run has %zu more", lone);
    puts(". CSV and JSON have them.");
    diff_gate_print_omissions(report, stdout, "");
    diff_gate_print_outcome(report, stdout, "");
}
