#include "query/rules/typed_text.h"

#include "base/text.h"

enum { GROUP_DIGITS = 3 };

static bool is_invisible(uint32_t character)
{
    return character == 0xfeff || character == 0x200b || character == 0x2060;
}

static bool is_special_space(uint32_t character)
{
    return character == 0xa0 || (character >= 0x2000 && character <= 0x200a) ||
           character == 0x202f || character == 0x3000;
}

static bool is_blank(uint32_t character)
{
    return character == ' ' || character == '\t' || is_special_space(character) ||
           is_invisible(character);
}

Span typed_text_trim(Span text)
{
    const char *start = NULL;
    const char *end = text.start;
    while (text.length > 0) {
        const char *here = text.start;
        if (is_blank(text_take_character(&text)))
            continue;
        start = start != NULL ? start : here;
        end = text.start;
    }
    return start != NULL ? (Span){start, end - start} : (Span){end, 0};
}

Span typed_text_take_last_word(Span *text)
{
    Span word = *text;
    for (Span rest = *text; rest.length > 0;)
        if (is_blank(text_take_character(&rest)))
            word = rest;
    *text = typed_text_trim((Span){text->start, text->length - word.length});
    return word;
}

void typed_text_add_plain(Span text, Buffer *out)
{
    while (text.length > 0) {
        const char *start = text.start;
        const uint32_t character = text_take_character(&text);
        if (is_special_space(character))
            buffer_add_byte(out, ' ');
        else if (!is_invisible(character))
            buffer_add(out, (Span){start, text.start - start});
    }
}

static bool has_mark_and_digit(Span text, char mark)
{
    return text.length > 1 && text.start[0] == mark && span_count_digits(span_skip(text, 1)) > 0;
}

/* Takes the first digits and all groups of three after them, and returns how many of those. */
static size_t take_groups(Span *text, char mark, Buffer *digits)
{
    const size_t first = span_count_digits(*text);
    const bool may_have_groups = first > 0 && first <= GROUP_DIGITS && text->start[0] != '0';
    size_t groups = 0;
    buffer_add(digits, (Span){text->start, first});
    *text = span_skip(*text, first);
    for (; may_have_groups && has_mark_and_digit(*text, mark) &&
           span_count_digits(span_skip(*text, 1)) == GROUP_DIGITS;
         groups++) {
        buffer_add(digits, (Span){text->start + 1, GROUP_DIGITS});
        *text = span_skip(*text, 1 + GROUP_DIGITS);
    }
    return groups;
}

static Span without_sign(Span text)
{
    return span_skip(text, span_starts_with(text, "-"));
}

bool typed_text_is_ambiguous(Span text, char mark)
{
    Buffer digits = {0};
    text = without_sign(typed_text_trim(text));
    const size_t groups = take_groups(&text, mark, &digits);
    buffer_free(&digits);
    return groups == 1 && !span_starts_with(text, "e") && !has_mark_and_digit(text, ',') &&
           !has_mark_and_digit(text, '.');
}

/* Takes the whole part. A single comma or point before three digits is left to be the decimal's. */
static void take_whole_part(Span *text, Buffer *out)
{
    const size_t length = out->length;
    for (const char *mark = " ',."; *mark != '\0'; mark++) {
        Span rest = *text;
        const size_t groups = take_groups(&rest, *mark, out);
        if (groups > 0 && !span_starts_with(rest, "e") && !has_mark_and_digit(rest, *mark) &&
            (strchr(",.", *mark) == NULL || !typed_text_is_ambiguous(*text, *mark))) {
            *text = rest;
            return;
        }
        buffer_truncate(out, length);
    }
    const size_t digits = span_count_digits(*text);
    buffer_add(out, (Span){text->start, digits});
    *text = span_skip(*text, digits);
}

bool typed_text_add_number(Span text, Buffer *out)
{
    Buffer plain = {0};
    typed_text_add_plain(typed_text_trim(text), &plain);
    Span rest = without_sign(buffer_span(&plain));
    buffer_add(out, (Span){buffer_text(&plain), plain.length - rest.length});
    take_whole_part(&rest, out);
    if (has_mark_and_digit(rest, ',')) {
        buffer_add_byte(out, '.');
        rest = span_skip(rest, 1);
    }
    buffer_add(out, rest);
    buffer_free(&plain);
    return !typed_text_is_ambiguous(text, ',');
}

void typed_text_add_ambiguity(Span text, char mark, Buffer *error)
{
    const ShortText number = text_excerpt(typed_text_trim(text));
    const char *place = strchr(number.text, mark);
    const int before = place != NULL ? place - number.text : 0;
    const char *after = place != NULL ? place + 1 : number.text;
    buffer_printf(error,
                  "the %s in '%s' is ambiguous, since it may mark decimals or thousands; expected "
                  "'%.*s%s', or more or fewer than three decimals",
                  mark == ',' ? "comma" : "point", number.text, before, number.text, after);
}
