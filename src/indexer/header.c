/* Header lines, wherever in the file they stand. */
#include "btf/fields.h"
#include "btf/header_keys.h"
#include "btf/limits.h"
#include "indexer/intake.h"

static const char *const TRACE_KEYS[] = {"version", "creator", "creationDate", "inputFile",
                                         "timescale"};

static void set_time_scale(Intake *intake, Span value, uint64_t line)
{
    TimeUnit unit = UNIT_NS;
    const TimeUnit first = intake->file->unit;
    /* Some write "1ns" or "1 ns". */
    const Span name = span_starts_with(value, "1") ? span_trim(span_skip(value, 1)) : value;
    if (value.length == 0)
        return;
    if (!times_parse_unit(name, &unit)) {
        intake_report(intake, FINDING_BAD_LINE, line,
                      "the time scale '%s' is none of ps, ns, us, ms and s",
                      text_excerpt(value).text);
    } else if (!intake->saw_event) {
        intake->file->unit = unit;
        intake->has_unit = true;
    } else if (unit < first) {
        intake_stop(intake, line,
                    "#timescale changes from %s to the finer %s, which would lose digits; put the "
                    "part in %s first, or open the parts one by one",
                    times_unit_name(first), times_unit_name(unit), times_unit_name(unit));
    } else if (times_unit_ratio(unit, first) != intake->time_factor) {
        intake->time_factor = times_unit_ratio(unit, first);
        intake_report(intake, FINDING_TIMESCALE, line,
                      "times from here on are in %s, and are shown in %s", times_unit_name(unit),
                      times_unit_name(first));
    }
}

static void keep_entry(TraceFile *file, Span key, Span value)
{
    if (paged_count(&file->header) >= LIMIT_HEADER_ENTRIES)
        return;
    const HeaderEntry entry = {arena_copy(&file->arena, key), arena_copy(&file->arena, value)};
    paged_push(&file->header, &file->arena, &entry, sizeof entry);
}

static bool is_true(Span value)
{
    return span_is(value, "true") || span_is(value, "1");
}

static void take_entry(Intake *intake, Span key, Span value, uint64_t line)
{
    keep_entry(intake->file, key, value);
    for (size_t i = 0; i < COUNT_OF(TRACE_KEYS); i++)
        intake->saw_header |= span_is(key, TRACE_KEYS[i]);
    for (size_t i = 0; i < HEADER_LOSS_COUNT; i++)
        if (span_is(key, HEADER_LOSSES[i].key) && is_true(value))
            intake_report(intake, FINDING_DATA_LOST, line, "#%s: %s", HEADER_LOSSES[i].key,
                          HEADER_LOSSES[i].meaning);
    int64_t count = 0;
    if (span_is(key, HEADER_CARRIED_EVENTS) && !intake->saw_event &&
        span_to_integer(value, &count) && count > 0)
        intake->file->carried_events = count;
    if (span_is(key, HEADER_GOES_ON) && !intake->saw_event)
        intake->file->goes_on = is_true(value);
    if (span_is(key, "timescale"))
        set_time_scale(intake, value, line);
}

void header_take(Intake *intake, Span text, uint64_t line)
{
    Buffer cleaned = {0};
    fields_clean_directive(text, &cleaned);
    /* A spreadsheet may have put the key and the value into cells of their own. */
    const Span key = {buffer_text(&cleaned), strcspn(buffer_text(&cleaned), " \t,;:=")};
    Span value = span_skip(buffer_span(&cleaned), key.length);
    value = span_trim(span_skip(value, value.length > 0));
    const MappingResult result = mapping_take(&intake->mapping, key, value);
    if (result == MAPPING_MALFORMED)
        intake_report(intake, FINDING_BAD_LINE, line,
                      "'#%s' is no table entry: it needs a table, an id or a type, and a name",
                      text_excerpt(buffer_span(&cleaned)).text);
    else if (result == MAPPING_OTHER && key.length > 0)
        take_entry(intake, key, value, line);
    buffer_free(&cleaned);
}
