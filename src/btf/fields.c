#include "btf/fields.h"

static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";
static const char NO_BREAK_SPACE[] = "\xc2\xa0";

static bool is_separator(char byte)
{
    return byte == ',' || byte == ';' || byte == '\t';
}

static bool is_quoted(Span text)
{
    return text.length >= 2 && text.start[0] == '"' && text.start[text.length - 1] == '"';
}

/* Also drops no-break spaces, which text copied from a document is padded with. */
static Span trim(Span text)
{
    for (text = span_trim(text); span_starts_with(text, NO_BREAK_SPACE);)
        text = span_trim(span_skip(text, 2));
    while (text.length >= 2 && span_is(span_skip(text, text.length - 2), NO_BREAK_SPACE))
        text = span_trim((Span){text.start, text.length - 2});
    return text;
}

/* Drops padding and a byte-order mark, which joined files also have mid-way. */
static Span trim_line(Span line)
{
    while (span_starts_with(line, BYTE_ORDER_MARK))
        line = span_skip(line, sizeof BYTE_ORDER_MARK - 1);
    line = trim(line);
    /* Ctrl-Z ends a text file under DOS. */
    return span_is(line, "\x1a") ? span_skip(line, 1) : line;
}

static Span without_trailing_separators(Span text)
{
    while (text.length > 0 && is_separator(text.start[text.length - 1]))
        text = trim((Span){text.start, text.length - 1});
    return text;
}

/* The length of the quoted part that `text` begins with, or 0 if the quote is never closed. */
static size_t quoted_length(Span text)
{
    size_t i = 0;
    while (i < text.length && text.start[i] == ' ')
        i++;
    if (i == text.length || text.start[i] != '"')
        return 0;
    for (i++; i < text.length; i++) {
        if (text.start[i] != '"')
            continue;
        if (i + 1 == text.length || text.start[i + 1] != '"')
            return i + 1;
        i++;
    }
    return 0;
}

/* Takes a field and its separator. False if no separator followed. */
static bool take_field(Span *rest, char separator, Span *field)
{
    size_t length = quoted_length(*rest);
    while (length < rest->length && rest->start[length] != separator)
        length++;
    *field = (Span){rest->start, length};
    const bool more = length < rest->length;
    *rest = span_skip(*rest, length + more);
    return more;
}

/* Whatever follows the time. Tabs may also be padding before a comma or a semicolon. */
static char find_separator(Span line)
{
    size_t i = quoted_length(line);
    while (i < line.length && !is_separator(line.start[i]))
        i++;
    if (i == line.length)
        return ',';
    const Span after = span_trim(span_skip(line, i));
    return after.length > 0 && is_separator(after.start[0]) ? after.start[0] : '\t';
}

static void add_unquoted(Buffer *out, Span field)
{
    field = trim(field);
    const bool quoted = is_quoted(field);
    if (quoted)
        field = trim((Span){field.start + 1, field.length - 2});
    for (size_t i = 0; i < field.length; i++) {
        if (field.start[i] == '\0')
            buffer_add_string(out, "\\x00");
        else
            buffer_add_byte(out, field.start[i]);
        i += quoted && field.start[i] == '"' && i + 1 < field.length && field.start[i + 1] == '"';
    }
}

static bool is_blank_row(Span line)
{
    for (size_t i = 0; i < line.length; i++)
        if (!is_separator(line.start[i]) && line.start[i] != ' ' && line.start[i] != '"')
            return false;
    return true;
}

static bool is_column_names(const Fields *fields)
{
    Span first = trim(fields->spans[FIELD_TIME]);
    if (first.length > 0 && (first.start[0] == '"' || first.start[0] == '<'))
        first = span_skip(first, 1);
    return span_starts_with(first, "time");
}

LineKind fields_split(Span line, Fields *fields, Buffer *scratch)
{
    line = trim_line(line);
    if (is_blank_row(line))
        return LINE_IGNORED;
    const Span unquoted = span_skip(line, line.start[0] == '"');
    if (span_starts_with(unquoted, "#")) {
        const bool comment = unquoted.length == 1 || strchr(" \t#\",;", unquoted.start[1]) != NULL;
        return comment ? LINE_IGNORED : LINE_DIRECTIVE;
    }
    /* A spreadsheet that took the whole line for one cell saves it in quotes. */
    const Span cell = without_trailing_separators(line);
    if (quoted_length(cell) == cell.length) {
        buffer_truncate(scratch, 0);
        add_unquoted(scratch, cell);
        line = buffer_span(scratch);
    }
    fields->separator = find_separator(line);
    for (Field field = FIELD_TIME; field < FIELD_NOTE; field++)
        if (!take_field(&line, fields->separator, &fields->spans[field]) && field < FIELD_EVENT)
            return LINE_FEW_FIELDS;
    fields->spans[FIELD_NOTE] = line;
    return is_column_names(fields) ? LINE_COLUMN_NAMES : LINE_EVENT;
}

/* Also takes 100.0, which a spreadsheet or a script makes of 100. */
static Span bare_number(Span field)
{
    field = trim(field);
    if (is_quoted(field))
        field = trim((Span){field.start + 1, field.length - 2});
    size_t length = field.length;
    while (length > 0 && field.start[length - 1] == '0')
        length--;
    /* But 1.000 may be a thousand. */
    if (length > 1 && field.start[length - 1] == '.' && field.length - length != 3)
        field.length = length - 1;
    return field;
}

LineKind fields_parse_time(Span field, Time *time)
{
    field = bare_number(field);
    if (span_to_integer(field, time))
        return LINE_EVENT;
    const size_t digits = span_count_digits(field);
    if (digits == 0)
        return LINE_BAD_TIME;
    if (digits == field.length)
        return LINE_HUGE_TIME;
    Span rest = span_skip(field, digits);
    if (rest.start[0] == '.' || rest.start[0] == ',')
        rest = span_skip(rest, 1 + span_count_digits(span_skip(rest, 1)));
    const bool exponent =
        span_starts_with(rest, "e+") ||
        (span_starts_with(rest, "e") && span_count_digits(span_skip(rest, 1)) > 0);
    return exponent ? LINE_ROUNDED_TIME : LINE_BAD_TIME;
}

bool fields_parse_instance(Span field, int64_t *instance)
{
    field = bare_number(field);
    *instance = INSTANCE_NONE;
    return field.length == 0 || span_to_integer(field, instance);
}

bool fields_quote_is_open(Span field)
{
    field = span_trim(field);
    return span_starts_with(field, "\"") && quoted_length(field) == 0;
}

static bool make_utf8(Buffer *text)
{
    if (text_is_utf8(buffer_span(text)))
        return false;
    Buffer converted = {0};
    text_add_latin1(&converted, buffer_span(text));
    buffer_free(text);
    *text = converted;
    return true;
}

bool fields_clean(Span field, Buffer *out)
{
    buffer_truncate(out, 0);
    add_unquoted(out, field);
    return make_utf8(out);
}

/* Joins the cells with `glue`, and drops the empty ones at the end. */
static void join_cells(Span text, char separator, char glue, Buffer *out)
{
    size_t kept = 0;
    buffer_truncate(out, 0);
    for (bool more = true; more;) {
        Span cell;
        more = take_field(&text, separator, &cell);
        /* Inside a note, the space after a comma is text, not padding. */
        if (kept > 0 && span_starts_with(cell, " ") && !is_quoted(trim(cell)) && glue == ',')
            buffer_add_byte(out, ' ');
        const size_t before = out->length;
        add_unquoted(out, cell);
        if (out->length > before)
            kept = out->length;
        buffer_add_byte(out, glue);
    }
    buffer_truncate(out, kept);
}

bool fields_clean_note(Span note, char separator, Buffer *out)
{
    join_cells(note, separator, ',', out);
    return make_utf8(out);
}

bool fields_clean_directive(Span line, Buffer *out)
{
    line = without_trailing_separators(trim_line(line));
    Buffer text = {0};
    const size_t quoted = quoted_length(line);
    if (quoted > 0 && quoted < line.length && is_separator(line.start[quoted]))
        join_cells(line, line.start[quoted], ' ', &text);
    else
        add_unquoted(&text, line);
    const char *hash = strchr(buffer_text(&text), '#');
    buffer_set(out, hash != NULL ? hash + 1 : "");
    buffer_free(&text);
    return make_utf8(out);
}
