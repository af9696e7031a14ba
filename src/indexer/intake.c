#include "indexer/intake.h"

#include <inttypes.h>

#include "btf/limits.h"

/* What to try when memory is gone, besides more of it. */
static const char *way_out_for(const SorterSetup *setup)
{
    if (setup->options->spill != NULL)
        return "";
    return source_path(setup->source) == NULL || setup->options->follow
               ? "read a part with --from and --to"
               : "let 'btftop index' keep it on disk, or read a part with --from and --to";
}

void intake_init(Intake *intake, SorterSetup setup)
{
    *intake = (Intake){.file = setup.file,
                       .packer = setup.packer,
                       .way_out = way_out_for(&setup),
                       .sorter = sorter_new(setup),
                       .mapping = {.symbols = &setup.file->symbols},
                       .wrap = setup.options->wrap,
                       .latest = TIME_UNKNOWN,
                       .previous = TIME_UNKNOWN,
                       .coarsest_unit =
                           setup.options->has_common_unit ? setup.options->common_unit : UNIT_S,
                       .time_factor = 1};
}

void intake_free(Intake *intake)
{
    sorter_free(intake->sorter);
    mapping_free(&intake->mapping);
    VECTOR_FREE(&intake->strays);
    buffer_free(&intake->failure);
}

void intake_report(Intake *intake, FindingCode code, uint64_t line, const char *format, ...)
{
    const bool timed = FINDING_INFO[code].severity != SEVERITY_NOTE;
    const Finding finding = {.code = code,
                             .time = timed ? intake->latest : TIME_UNKNOWN,
                             .line = line,
                             .ordinal = ORDINAL_NONE};
    va_list arguments;
    va_start(arguments, format);
    findings_add(intake->file->findings, &intake->file->arena, finding, format, arguments);
    va_end(arguments);
}

void intake_stop(Intake *intake, uint64_t line, const char *format, ...)
{
    if (intake->state != INDEX_RUNNING)
        return;
    intake->state = intake->saw_event || intake->saw_header ? INDEX_PARTIAL : INDEX_FAILED;
    intake->failure_line = line;
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&intake->failure, format, arguments);
    va_end(arguments);
}

void intake_describe(Intake *intake, StreamFormat format)
{
    if (format.compression != NULL)
        intake->file->compression = format.compression;

    if (format.encoding != NULL) {
        intake->file->encoding = format.encoding;
        intake_report(intake, FINDING_ENCODING, 1, "the text was read as %s", format.encoding);
    }
}

void intake_describe_archive(Intake *intake, StreamFormat format)
{
    if (format.trailing.count > 0)
        intake_report(intake, FINDING_TRAILING_BYTES, MAX(intake->lines_before, 1),
                      "skipped %s after the end of the %s data",
                      text_plural(format.trailing.count, "byte").text, format.trailing.compression);
    if (format.member[0] == '\0')
        return;
    intake->file->has_other_members = format.other_member_count > 0 && !format.member_was_asked_for;
    if (format.other_member_count == 0)
        intake_report(intake, FINDING_ARCHIVE, 1, "read '%s', the only trace in the archive",
                      format.member);
    else
        intake_report(intake, FINDING_ARCHIVE, 1,
                      "read '%s'; --member chooses among the archive's %s: %s", format.member,
                      text_plural(format.other_member_count, "other trace").text,
                      format.other_members);
}

static void stop_at_limit(Intake *intake, uint64_t line)
{
    const char *way_out = intake->way_out;
    const bool is_tiny = memory_ceiling() < 1 << 20;
    uint64_t limit_line = 0;
    const char *limit = sorter_failure(intake->sorter, &limit_line);
    if (limit != NULL)
        intake_stop(intake, limit_line, "limit reached: %s", limit);
    else if (sorter_abandoned(intake->sorter) > 0)
        intake_stop(intake, 0,
                    "left out %s far out of time order: there is not enough memory to sort them "
                    "in; raise --max-memory",
                    text_plural(sorter_abandoned(intake->sorter), "line").text);
    else if (memory_refused())
        intake_stop(intake, line, "out of memory%s%s", way_out[0] != '\0' ? "; " : "", way_out);
    else
        intake_stop(intake, line,
                    "the memory limit of %s %s was reached; raise it with --max-memory%s%s",
                    text_count(memory_ceiling() >> (is_tiny ? 10 : 20)).text,
                    is_tiny ? "KiB" : "MiB", way_out[0] != '\0' ? ", or " : "", way_out);
}

/* Notes the assumptions that the first event makes final. */
static void end_header(Intake *intake, uint64_t line)
{
    odd_lines_report_skipped(intake);
    if (!intake->has_unit)
        intake_report(intake, FINDING_TIMESCALE, line,
                      "no #timescale is given, so times are taken as ns");
    intake->clock = clock_wrap_new(intake->wrap, intake->file->unit);
    if (intake->file->unit > intake->coarsest_unit) {
        intake->time_factor = times_unit_ratio(intake->file->unit, intake->coarsest_unit);
        intake->file->unit = intake->coarsest_unit;
    }
}

/* Ids and a changed time scale are rare, and have a pass of their own. Returns how many remain. */
static size_t translate(Intake *intake, Event *events, size_t count)
{
    size_t kept = 0;
    const Time latest = intake->latest;
    for (size_t i = 0; i < count; i++) {
        Event event = events[i];
        const uint64_t line = event.line;
        if (__builtin_mul_overflow(event.time, intake->time_factor, &event.time) ||
            event.time == TIME_UNKNOWN) {
            intake_report(intake, FINDING_BAD_LINE, line, "the time does not fit 64 bits in %s",
                          times_unit_name(intake->file->unit));
            continue;
        }
        intake->latest = MAX(intake->latest, event.time);
        const NameId unknown = mapping_resolve(&intake->mapping, &event);
        if (UNLIKELY(unknown != NAME_NONE))
            intake_report(intake, FINDING_UNKNOWN_ID, line,
                          "no table has the id %s, so it is its own name",
                          symbols_name(&intake->file->symbols, unknown));
        events[kept++] = event;
    }
    intake->latest = latest;
    return kept;
}

static TimeUnit written_unit(const Intake *intake)
{
    TimeUnit unit = intake->file->unit;
    while (unit < UNIT_S && times_unit_ratio(unit, intake->file->unit) < intake->time_factor)
        unit++;
    return unit;
}

static ShortText suggest_wrap(const Intake *intake, Time before, Time after)
{
    const TimeUnit unit = written_unit(intake);
    const Time factor = intake->time_factor;
    const Time turn = intake->wrap.mode == WRAP_AUTO && intake->clock.wrap_line == 0
                          ? clock_wrap_guess(before / factor, after / factor, unit)
                          : 0;
    return turn == 0 ? (ShortText){0}
                     : text_short("; if the clock wraps here, try --wrap %" PRId64 "%s", turn,
                                  times_unit_name(unit));
}

COLD static void note_disorder(Intake *intake, const Event *event, Time previous)
{
    if (event->time < intake->file->earliest)
        intake->file->earliest = event->time;
    if (atomic_fetch_add(&intake->file->lines_out_of_order, 1) > 0)
        return;
    intake->latest = event->time;
    intake_report(intake, FINDING_TIME_ORDER, event->line,
                  "time goes back from %" PRId64 " to %" PRId64 "%s", previous, event->time,
                  suggest_wrap(intake, previous, event->time).text);
}

/* Returns whether they are in order, which is all that most batches need to be looked at for. */
static bool number_lines(Event *events, size_t count, uint64_t lines_before)
{
    bool is_ascending = true;
    Time previous = TIME_UNKNOWN;
    for (Event *event = events; event < events + count; event++) {
        event->line += lines_before;
        is_ascending &= event->time >= previous;
        previous = event->time;
    }
    return is_ascending;
}

/* Returns whether none is earlier than an event before it. */
static bool check_order(Intake *intake, const Event *events, size_t count, bool is_ascending)
{
    bool in_order = true;
    Time latest = intake->latest;
    for (size_t i = 0; i < count; i = is_ascending && i + 2 < count ? count - 1 : i + 1) {
        if (UNLIKELY(events[i].time < intake->previous))
            note_disorder(intake, &events[i], intake->previous);
        in_order &= events[i].time >= latest;
        latest = MAX(latest, events[i].time);
        intake->previous = events[i].time;
    }
    intake->latest = latest;
    return in_order;
}

static void unwrap(Intake *intake, Event *events, size_t count)
{
    const ClockWrap before = intake->clock;
    const ClockWrap *clock = &intake->clock;
    clock_wrap_apply(&intake->clock, events, count);
    const bool is_given = intake->wrap.mode != WRAP_AUTO;
    if (clock->wrap_line != before.wrap_line && is_given)
        intake_report(intake, FINDING_CLOCK_WRAP, clock->wrap_line,
                      "the clock wraps here, so %s is added at each wrap",
                      times_format_exact(clock->turn, written_unit(intake)).text);
    else if (clock->wrap_line != before.wrap_line)
        intake_report(intake, FINDING_CLOCK_WRAP, clock->wrap_line,
                      "the 32-bit clock wraps here, so 2^32 is added at each wrap; --wrap none "
                      "reads the times as they stand");
    if (clock->misfit_line != before.misfit_line && is_given)
        intake_report(
            intake, FINDING_CLOCK_WRAP, clock->misfit_line,
            "a clock that wraps at %s cannot show this time, so --wrap is ignored from here on",
            times_format_exact(clock->turn, written_unit(intake)).text);
}

static void take_events(Intake *intake, Event *events, size_t count)
{
    if (count == 0 || intake->state != INDEX_RUNNING)
        return;
    if (!intake->saw_event)
        end_header(intake, intake->lines_before + events[0].line);
    intake->saw_event = true;
    odd_lines_settle_strays(intake, false);
    bool is_ascending = number_lines(events, count, intake->lines_before);
    if (!is_ascending || !clock_wrap_pass(&intake->clock, events[0].time, events[count - 1].time)) {
        unwrap(intake, events, count);
        is_ascending = false;
    }
    const bool has_odd_types = interner_count(&intake->file->symbols.types) > TYPE_KNOWN_COUNT;
    if (intake->mapping.generation > 0 || intake->time_factor != 1 || has_odd_types)
        count = translate(intake, events, count);
    const bool in_order = check_order(intake, events, count, is_ascending);
    if (count > 0 && events[0].time < intake->file->earliest)
        intake->file->earliest = events[0].time;
    intake->file->latest = MAX(intake->latest, TIME_MIN);
    if (count > 0 && !sorter_add(intake->sorter, events, count, in_order))
        stop_at_limit(intake, events[count - 1].line);
}

static void take_lines(Intake *intake, Chunk *chunk)
{
    size_t taken = 0;
    for (size_t i = 0; i < chunk->odd_lines.count && intake->state == INDEX_RUNNING; i++) {
        const OddLine *odd = &chunk->odd_lines.items[i];
        take_events(intake, chunk->events.items + taken, odd->events_before - taken);
        taken = odd->events_before;
        if (intake->state == INDEX_RUNNING)
            odd_lines_take(intake, odd, chunk->last_line_open && odd->line == chunk->line_count);
    }
    if (taken < chunk->events.count)
        take_events(intake, chunk->events.items + taken, chunk->events.count - taken);
    if (chunk->first_latin1_line != 0 && !intake->saw_latin1) {
        intake->saw_latin1 = true;
        intake->file->encoding = "Latin-1";
        intake_report(intake, FINDING_ENCODING, intake->lines_before + chunk->first_latin1_line,
                      "bytes that are not UTF-8 were read as Latin-1");
    }
    intake->lines_before += chunk->line_count;
    intake->bytes += chunk->text.count;
    intake->file->line_count = intake->lines_before;
}

static void refuse(Intake *intake)
{
    const FindingList *bad_lines = &intake->file->findings[FINDING_BAD_LINE];
    if (findings_kept(bad_lines) > 0)
        intake_stop(intake, findings_at(bad_lines, 0)->line, "not a BTF trace: %s",
                    findings_at(bad_lines, 0)->message);
    else
        intake_stop(intake, 0, "not a BTF trace: %s",
                    intake->bytes == 0 ? "it is empty" : "it has no BTF header and no event line");
}

static void check_ending(Intake *intake, const Chunk *chunk)
{
    const bool is_trace = intake->saw_event || intake->saw_header;
    const uint64_t next_line = intake->lines_before + 1;
    if (chunk->status == CHUNK_FAILED || chunk->status == CHUNK_CANCELLED)
        intake_stop(intake, intake->bytes > 0 ? next_line : 0, "%s", buffer_text(&chunk->error));
    else if (chunk->status == CHUNK_LINE_TOO_LONG)
        odd_lines_take(intake, &(OddLine){.kind = LINE_TOO_LONG, .line = 1}, false);
    else if (!is_trace && (chunk->status == CHUNK_END || intake->bytes > LIMIT_NOISE_BYTES))
        refuse(intake);
    else if (symbols_over_limit(&intake->file->symbols))
        intake_stop(intake, intake->lines_before,
                    "limit reached: more than 1,000,000 distinct names");
    else if (memory_exhausted())
        stop_at_limit(intake, intake->lines_before);
}

void intake_take(Intake *intake, Chunk *chunk)
{
    take_lines(intake, chunk);
    check_ending(intake, chunk);
    const bool final = chunk_is_last(chunk) || intake->state != INDEX_RUNNING;
    if (chunk->status == CHUNK_CANCELLED || (!final && chunk->status != CHUNK_IDLE))
        return;
    if (final)
        odd_lines_settle_strays(intake, true);
    if (final && !intake->saw_event)
        end_header(intake, 1);
    if (!sorter_flush(intake->sorter, final))
        stop_at_limit(intake, intake->lines_before);
    if (final && intake->state == INDEX_RUNNING)
        intake->state = INDEX_COMPLETE;
}
