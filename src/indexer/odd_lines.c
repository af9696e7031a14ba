/* Lines that are no events: which are noise to skip, and which are faults. */
#include "btf/fields.h"
#include "btf/limits.h"
#include "indexer/intake.h"

enum { MOST_TITLES = 3, MOST_CONSOLE_COMMAS = 3, COMMAS_OF_AN_EVENT = 6 };

static const char *const CAUSES[] = {
    [LINE_FEW_FIELDS] = "it has fewer than seven fields",
    [LINE_BAD_TIME] = "the time is not an integer",
    [LINE_ROUNDED_TIME] = ("the time is in scientific notation, so a spreadsheet has rounded it; "
                           "save the column as whole numbers"),
    [LINE_HUGE_TIME] = "the time does not fit 64 bits",
    [LINE_BAD_INSTANCE] = "an instance is not an integer",
    [LINE_NO_TARGET] = "the target is empty",
    [LINE_NO_EVENT] = "the event name is empty",
    [LINE_CUT_EVENT] = "the event name is incomplete",
};

void odd_lines_report_skipped(Intake *intake)
{
    if (intake->skipped_count > 0)
        intake_report(intake, FINDING_SKIPPED_LINE, intake->first_skipped_line,
                      "skipped %s before the first event, from '%s'",
                      text_plural(intake->skipped_count, "line").text, intake->first_skipped.text);
}

/* Whether it begins with a number and a separator, as an event does. */
static bool resembles_event(const OddLine *odd)
{
    const Span text = span_trim(odd->text);
    const size_t digits = span_count_digits(text);
    if (odd->kind != LINE_FEW_FIELDS)
        return odd->kind != LINE_COLUMN_NAMES && (odd->kind != LINE_BAD_TIME || digits > 0);
    static const char SEPARATORS[] = {',', ';', '\t'};
    return digits > 0 && digits < text.length &&
           memchr(SEPARATORS, text.start[digits], sizeof SEPARATORS) != NULL;
}

static bool is_noise(Intake *intake, const OddLine *odd)
{
    if (intake->saw_event)
        return false;
    if (!intake->saw_header)
        return !resembles_event(odd) || odd->kind == LINE_FEW_FIELDS;
    return odd->kind == LINE_COLUMN_NAMES ||
           (!resembles_event(odd) && ++intake->titles_after_header <= MOST_TITLES);
}

static size_t count_commas(Span text)
{
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.start[i] == ',';
    return count;
}

/* Not what is left of a damaged event, nor the digits with which a cut one begins. */
static bool may_be_console_output(const OddLine *odd, bool cut_off)
{
    return odd->kind == LINE_FEW_FIELDS && !resembles_event(odd) &&
           count_commas(odd->text) < MOST_CONSOLE_COMMAS &&
           !(cut_off && span_count_digits(odd->text) == odd->text.length);
}

void odd_lines_settle_strays(Intake *intake, bool trace_has_ended)
{
    if (intake->stray_count == 0)
        return;
    for (uint64_t i = 0; i < (trace_has_ended ? 1 : intake->stray_count); i++) {
        const StrayLine *stray = &intake->strays.items[MIN(i, intake->strays.count - 1)];
        if (trace_has_ended)
            intake_report(intake, FINDING_SKIPPED_LINE, stray->line,
                          "skipped %s after the last event, from '%s'",
                          text_plural(intake->stray_count, "line").text, stray->text.text);
        else
            intake_report(intake, FINDING_BAD_LINE, stray->line, "skipped '%s': %s",
                          stray->text.text, CAUSES[LINE_FEW_FIELDS]);
    }
    intake->stray_count = intake->strays.count = 0;
}

void odd_lines_take(Intake *intake, const OddLine *odd, bool cut_off)
{
    const uint64_t line = intake->lines_before + odd->line;
    const bool is_trace = intake->saw_event || intake->saw_header;
    if (odd->kind == LINE_DIRECTIVE) {
        header_take(intake, odd->text, line);
    } else if (odd->kind == LINE_TOO_LONG) {
        intake_stop(intake, line, "%s: the line is longer than 1 MiB",
                    is_trace ? "limit reached" : "not a BTF trace");
    } else if (is_noise(intake, odd)) {
        if (intake->skipped_count++ == 0) {
            intake->first_skipped_line = line;
            intake->first_skipped = text_excerpt(odd->text);
        }
    } else if (odd->kind == LINE_COLUMN_NAMES) {
        intake_report(intake, FINDING_SKIPPED_LINE, line, "skipped a row of column names");
    } else if (intake->saw_event && may_be_console_output(odd, cut_off)) {
        if (intake->stray_count++ < LIMIT_FINDINGS_PER_CODE)
            VECTOR_PUSH(&intake->strays, (StrayLine){line, text_excerpt(odd->text)});
    } else {
        odd_lines_settle_strays(intake, false);
        const bool has_more_fields =
            odd->kind == LINE_BAD_INSTANCE && count_commas(odd->text) > COMMAS_OF_AN_EVENT;
        const FindingCode code = cut_off && is_trace ? FINDING_TRUNCATED : FINDING_BAD_LINE;
        const bool kept = findings_kept(&intake->file->findings[code]) < LIMIT_FINDINGS_PER_CODE;
        intake_report(intake, code, line, "%s '%s': %s%s",
                      code == FINDING_TRUNCATED ? "dropped the cut last line" : "skipped",
                      kept ? text_excerpt(odd->text).text : "", CAUSES[odd->kind],
                      has_more_fields ? "; if a name holds a comma, it must be in double quotes"
                                      : "");
    }
}
