#include "query/rules/deadline_sheet.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/text.h"
#include "base/times.h"
#include "query/rules/typed_text.h"

enum { MOST_CELLS = 64, NO_COLUMN = MOST_CELLS };
/* Beyond ASCII. */
enum { MICRO_SIGN = 0xb5, FIRST_LETTER = 0xc0, FIRST_PUNCTUATION = 0x2000 };

static const double MOST_EXACT = 1e12;

typedef struct {
    Span cells[MOST_CELLS]; /* trimmed, and without their quotes */
    size_t count;           /* up to the last that is not empty */
    size_t filled;
    size_t name; /* the first cell that is neither empty nor a number, or `count` */
} SheetRow;

static bool has_byte(Span text, char byte)
{
    return memchr(text.start, byte, text.length) != NULL;
}

static Span without_comment(Span text)
{
    const char *mark = memchr(text.start, '#', text.length);
    return typed_text_trim(mark != NULL ? (Span){text.start, mark - text.start} : text);
}

/* Appends a bare number without an exponent or final zeros. False, and nothing, for other text. */
static bool add_bare_number(Span cell, Buffer *out)
{
    Buffer plain = {0};
    char *end = NULL;
    const bool is_clear =
        typed_text_add_number(cell, &plain) && !typed_text_is_ambiguous(cell, '.');
    const double number = strtod(buffer_text(&plain), &end);
    const bool is_bare = is_clear && span_count_digits(buffer_span(&plain)) > 0 && *end == '\0' &&
                         strspn(buffer_text(&plain), "0123456789.eE+-") == plain.length &&
                         number < MOST_EXACT;
    if (is_bare && strpbrk(buffer_text(&plain), "eE") != NULL)
        buffer_set(&plain, text_short("%.*f", number < 1000 ? 12 : 3, number).text);
    while (is_bare && has_byte(buffer_span(&plain), '.') &&
           strchr("0.", plain.bytes[plain.length - 1]) != NULL)
        buffer_truncate(&plain, plain.length - 1);
    if (is_bare)
        buffer_add(out, buffer_span(&plain));
    buffer_free(&plain);
    return is_bare;
}

/* Also one like "2.5", which still lacks its unit. */
static bool is_time(Span cell)
{
    Buffer number = {0};
    TimeSpec time;
    typed_text_add_number(without_comment(cell), &number);
    const bool is_it = times_parse(buffer_text(&number), &time) ||
                       add_bare_number(without_comment(cell), &number) ||
                       (number.length > 0 && number.bytes[0] != '.' &&
                        strspn(buffer_text(&number), "0123456789.") == number.length);
    buffer_free(&number);
    return is_it;
}

static bool is_rule(Span text)
{
    const char *equals = memrchr(text.start, '=', text.length);
    return equals != NULL && is_time(span_skip(text, equals + 1 - text.start));
}

static Span take_cell(Span *line, char separator)
{
    const bool is_quoted = span_starts_with(typed_text_trim(*line), "\"");
    size_t end = 0;
    for (bool is_inside = false; end < line->length && (is_inside || line->start[end] != separator);
         end++)
        is_inside ^= is_quoted && line->start[end] == '"';
    Span cell = typed_text_trim((Span){line->start, end});
    *line = span_skip(*line, MIN(end + 1, line->length));
    if (cell.length > 1 && cell.start[0] == '"' && cell.start[cell.length - 1] == '"')
        cell = typed_text_trim((Span){cell.start + 1, cell.length - 2});
    return cell;
}

static SheetRow split(Span line, char separator)
{
    SheetRow row = {0};
    for (size_t i = 0; i < MOST_CELLS; i++) {
        row.cells[i] = take_cell(&line, separator);
        row.filled += row.cells[i].length > 0;
        row.count = row.cells[i].length > 0 ? i + 1 : row.count;
    }
    /* The name of a task may well be "10ms". */
    while (row.name < row.count &&
           span_count_digits(row.cells[row.name]) == row.cells[row.name].length)
        row.name++;
    return row;
}

/* Returns how many cells after the name hold a time; `column` gets the first. */
static size_t count_times(const SheetRow *row, size_t *column)
{
    size_t count = 0;
    for (size_t i = row->count; i-- > row->name + 1;) {
        if (is_time(row->cells[i])) {
            *column = i;
            count++;
        }
    }
    return count;
}

static bool has_word(Span cell, const char *word)
{
    return strcasestr(text_excerpt(cell).text, word) != NULL;
}

/* The only column that the header calls a deadline, or NO_COLUMN. */
static size_t find_time_column(const SheetRow *header)
{
    size_t column = NO_COLUMN;
    for (size_t i = 0; i < header->count; i++) {
        if (!has_word(header->cells[i], "deadline"))
            continue;
        if (column != NO_COLUMN)
            return NO_COLUMN;
        column = i;
    }
    return column;
}

/* The first column whose heading is just one of these words, or NO_COLUMN. */
static size_t find_name_column(const SheetRow *header)
{
    static const char *const HEADINGS[] = {"task", "name", "task name", "process", "isr"};
    for (size_t i = 0; i < header->count; i++)
        if (span_choose(header->cells[i], HEADINGS, COUNT_OF(HEADINGS)) < COUNT_OF(HEADINGS))
            return i;
    return NO_COLUMN;
}

static bool is_full_header(const SheetRow *row)
{
    return find_time_column(row) != NO_COLUMN && find_name_column(row) != NO_COLUMN;
}

static bool is_comment(Span line)
{
    return span_starts_with(typed_text_trim(line), "#");
}

/* The first that splits some line into a name and a time. A comma may be a decimal's, so is last.
 */
static char find_separator(Span text)
{
    for (const char *separator = "\t;"; *separator != '\0'; separator++) {
        for (Span rest = text; rest.length > 0;) {
            const Span line = span_take_line(&rest);
            if (is_comment(line) || !has_byte(line, *separator) || is_rule(without_comment(line)))
                continue;
            const SheetRow row = split(line, *separator);
            size_t column = 0;
            if (count_times(&row, &column) > 0 || is_rule(row.cells[0]) || is_full_header(&row))
                return *separator;
        }
    }
    return ',';
}

/* Takes the letters at the start, and the character after them. */
static Span take_letters(Span *text)
{
    Span letters = {text->start, 0};
    while (text->length > 0) {
        const uint32_t character = text_take_character(text);
        if (character < 0x80 ? !isalpha(character)
                             : character != MICRO_SIGN &&
                                   (character < FIRST_LETTER || character >= FIRST_PUNCTUATION))
            break;
        letters.length = text->start - letters.start;
    }
    return letters;
}

/* The last word that is a unit of time, as in "Deadline [ms]" or "limit_us"; else nothing. */
static Span find_unit(Span text)
{
    static const char *const WORDS[][2] = {{"nanosec", "ns"}, {"nsec", "ns"}, {"microsec", "us"},
                                           {"usec", "us"},    {"msec", "ms"}, {"millisec", "ms"},
                                           {"second", "s"}};
    Span found = span_of("");
    for (Span rest = text; rest.length > 0;) {
        const Span word = take_letters(&rest);
        TimeUnit unit = UNIT_PS;
        if (times_parse_unit(word, &unit) && (word.start == text.start || word.start[-1] != '\''))
            found = word;
        for (size_t i = 0; i < COUNT_OF(WORDS); i++)
            if (span_starts_with(word, WORDS[i][0]))
                found = span_of(WORDS[i][1]);
    }
    return found;
}

static bool has_number_after_a_word(Span line)
{
    for (size_t i = 1; i < line.length; i++)
        if (line.start[i] == '=' || (strchr(" \t;,:\"", line.start[i - 1]) != NULL &&
                                     span_count_digits(span_skip(line, i))))
            return true;
    return false;
}

/* Titles end with the header. Without one, a line that may be a mistyped deadline is no title. */
static void find_titles(Span text, DeadlineSheet *sheet)
{
    int plain_titles = 0;
    for (int number = 1; text.length > 0; number++) {
        const Span line = span_take_line(&text);
        const SheetRow row = split(is_comment(line) ? span_of("") : line, sheet->separator);
        const SheetRow header = split(sheet->header, sheet->separator);
        size_t column = 0;
        if (!is_comment(line) && (is_rule(line) || is_rule(without_comment(line))))
            return;
        if (count_times(&row, &column) > 0 || is_rule(row.cells[0])) {
            sheet->title_lines = MAX(sheet->title_lines, plain_titles);
            return;
        }
        const bool is_plain =
            row.filled == 0 || span_starts_with(line, "sep=") || !has_number_after_a_word(line);
        plain_titles += is_plain && plain_titles == number - 1;
        /* Below the header, a row of words is a task whose deadline was not filled in. */
        if (row.filled > 0 && is_full_header(&header))
            return;
        sheet->has_unit_in_title |= row.filled > 0 && find_unit(line).length > 0;
        if (row.filled > 1 && is_plain) {
            sheet->header = line;
            sheet->title_lines = number;
        }
        if (sheet->header.length > 0)
            plain_titles = 0;
    }
    /* No row has a time after a name. */
    const SheetRow header = split(sheet->header, sheet->separator);
    if (!is_full_header(&header))
        *sheet = (DeadlineSheet){.separator = sheet->separator, .header = span_of("")};
}

DeadlineSheet deadline_sheet_survey(Span text)
{
    DeadlineSheet sheet = {.separator = find_separator(text), .header = span_of("")};
    find_titles(text, &sheet);
    while (text.length > 0) {
        const SheetRow row = split(span_take_line(&text), sheet.separator);
        for (size_t i = row.name + 1; i < row.count; i++) {
            const Span cell = row.cells[i];
            sheet.has_decimal_comma |=
                has_byte(cell, ',') && is_time(cell) && !typed_text_is_ambiguous(cell, ',');
            sheet.has_decimal_point |=
                has_byte(cell, '.') && is_time(cell) && !typed_text_is_ambiguous(cell, '.');
        }
    }
    return sheet;
}

/* With commas between the cells, "A,2,5ms" may be a deadline of 2.5 ms. */
static bool may_be_split_number(const SheetRow *row, const SheetRow *header, size_t column)
{
    return column + 1 < row->count && row->count > header->count &&
           span_count_digits(row->cells[column]) == row->cells[column].length &&
           span_count_digits(row->cells[column + 1]) > 0;
}

/* A bare number has the unit of the next cell or of its column, and else the trace's. */
static bool add_unit(const DeadlineSheet *sheet, Span next_cell, Span heading, Buffer *rule,
                     Buffer *error)
{
    const Span beside = find_unit(next_cell);
    Span rest = next_cell;
    const Span unit = beside.length > 0 && take_letters(&rest).length == next_cell.length
                          ? beside
                          : find_unit(heading);
    buffer_add(rule, unit);
    if (unit.length > 0 ||
        !(sheet->has_unit_in_title || has_byte(heading, '(') || has_byte(heading, '[')))
        return true;
    buffer_add_string(error, "the unit of its number is unclear; expected one after the number, or "
                             "a heading such as 'Deadline [ms]'");
    return false;
}

static bool take_row(const DeadlineSheet *sheet, const SheetRow *row, Buffer *rule, Buffer *error)
{
    const SheetRow header = split(sheet->header, sheet->separator);
    const size_t named = find_time_column(&header);
    const size_t name = find_name_column(&header) != NO_COLUMN ? find_name_column(&header)
                                                               : MIN(row->name, MOST_CELLS - 1);
    size_t column = MIN(row->name + 1, MOST_CELLS - 1);
    const size_t times = count_times(row, &column);
    column = named != NO_COLUMN ? named : column;
    const Span time = without_comment(row->cells[column]);
    if (sheet->separator == ',' && may_be_split_number(row, &header, column)) {
        buffer_add_string(error, "the comma is ambiguous, since it may mark decimals or part two "
                                 "cells; expected a decimal point, or the number in quotes");
        return false;
    }
    if (named == NO_COLUMN && times > 1) {
        buffer_add_string(error, "it has several times; expected a heading 'Deadline' above one");
        return false;
    }
    if (typed_text_is_ambiguous(time, '.') &&
        (sheet->has_decimal_comma || (sheet->separator == ';' && !sheet->has_decimal_point))) {
        typed_text_add_ambiguity(time, '.', error);
        return false;
    }
    buffer_add(rule, row->cells[name]);
    buffer_add_byte(rule, '=');
    if (!add_bare_number(time, rule))
        buffer_add(rule, time);
    return time.length == 0 || span_count_digits(span_skip(time, time.length - 1)) == 0 ||
           add_unit(sheet,
                    column + 1 < row->count && column + 1 != name ? row->cells[column + 1]
                                                                  : span_of(""),
                    header.cells[column], rule, error);
}

bool deadline_sheet_take(const DeadlineSheet *sheet, Span line, int number, Buffer *rule,
                         Buffer *error)
{
    const SheetRow row = split(line, sheet->separator);
    const size_t error_length = error->length;
    buffer_truncate(rule, 0);
    if (number <= sheet->title_lines || is_comment(line) || row.filled == 0)
        return true;
    if (is_rule(without_comment(line)) ||
        (has_byte(row.cells[0], '=') && row.filled > 1 && !is_rule(row.cells[0]))) {
        buffer_add(rule, without_comment(line));
        return true;
    }
    if (row.filled == 1) {
        const Span cell = row.cells[row.count - 1];
        buffer_add(rule, is_rule(without_comment(cell)) ? without_comment(cell) : cell);
        return true;
    }
    buffer_printf(error, "bad deadline '%s': ", text_excerpt(typed_text_trim(line)).text);
    if (!take_row(sheet, &row, rule, error))
        return false;
    buffer_truncate(error, error_length);
    return true;
}
