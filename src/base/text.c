#include "base/text.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <wchar.h>

enum { EXCERPT_BYTES = 48 };

ShortText text_short(const char *format, ...)
{
    ShortText result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

ShortText text_count(uint64_t count)
{
    const ShortText digits = text_short("%" PRIu64, count);
    const size_t length = strlen(digits.text);
    ShortText result = {{0}};
    for (size_t i = 0, out = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            result.text[out++] = ',';
        result.text[out++] = digits.text[i];
    }
    return result;
}

ShortText text_plural(uint64_t count, const char *noun)
{
    return text_short("%s %s%s", text_count(count).text, noun, count == 1 ? "" : "s");
}

ShortText text_bytes(uint64_t bytes)
{
    static const char *const UNITS[] = {"kB", "MB", "GB", "TB"};
    double size = bytes / 1000.0;
    size_t unit = 0;
    for (; size >= 999.5 && unit + 1 < COUNT_OF(UNITS); unit++)
        size /= 1000;
    return text_short("%.*f %s", size < 9.95, size, UNITS[unit]);
}

ShortText text_excerpt(Span text)
{
    Span rest = text;
    while (rest.length > 0 && text.length - rest.length < EXCERPT_BYTES)
        text_take_character(&rest);
    const int length = text.length - rest.length;
    return text_short("%.*s%s", length, text.start, rest.length > 0 ? "..." : "");
}

uint32_t text_take_character(Span *text)
{
    static const uint32_t SMALLEST[] = {0, 0x80, 0x800, 0x10000};
    const Span all = *text;
    const uint8_t lead = all.start[0];
    *text = span_skip(all, 1);
    if (lead < 0x80)
        return lead;
    const size_t following = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    if (following == 0 || lead > 0xf4 || following >= all.length)
        return TEXT_BAD_BYTE + lead;
    uint32_t character = lead & 0x3f >> following;
    for (size_t i = 1; i <= following; i++) {
        if ((all.start[i] & 0xc0) != 0x80)
            return TEXT_BAD_BYTE + lead;
        character = character << 6 | (all.start[i] & 0x3f);
    }
    const bool surrogate = character >= 0xd800 && character <= 0xdfff;
    if (character < SMALLEST[following] || character >= TEXT_BAD_BYTE || surrogate)
        return TEXT_BAD_BYTE + lead;
    *text = span_skip(all, following + 1);
    return character;
}

bool text_is_utf8(Span text)
{
    while (text.length > 0)
        if (text_take_character(&text) >= TEXT_BAD_BYTE)
            return false;
    return true;
}

void text_add_latin1(Buffer *out, Span text)
{
    static const uint16_t WINDOWS_1252[32] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    for (size_t i = 0; i < text.length; i++) {
        const uint8_t byte = text.start[i];
        buffer_add_character(out, byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252[byte - 0x80] : byte);
    }
}

bool text_is_printable(uint32_t character)
{
    static const uint32_t HIDDEN[][2] = {{0x00, 0x1f},     {0x7f, 0x9f},      {0xad, 0xad},
                                         {0x61c, 0x61c},   {0x200b, 0x200f},  {0x2028, 0x202e},
                                         {0x2060, 0x206f}, {0xfeff, 0xfeff},  {0xfff9, 0xfffb},
                                         {0xfffe, 0xffff}, {0xe0000, 0xe007f}};
    if (character >= ' ' && character <= '~')
        return true;
    for (size_t i = 0; i < COUNT_OF(HIDDEN); i++)
        if (character >= HIDDEN[i][0] && character <= HIDDEN[i][1])
            return false;
    return character < TEXT_BAD_BYTE;
}

ShortText text_escape(uint32_t character)
{
    if (character >= TEXT_BAD_BYTE || character < 0x80)
        return text_short("\\x%02" PRIx32, character & 0xff);
    return text_short("\\u%04" PRIx32, character);
}

int text_character_width(uint32_t character)
{
    const int width = character < 0x300 ? 1 : wcwidth(character);
    return width < 0 ? 1 : width;
}

int text_width(const char *text)
{
    int width = 0;
    while (text[width] >= ' ' && text[width] <= '~')
        width++;
    for (Span rest = span_of(text + width); rest.length > 0;) {
        const uint32_t character = text_take_character(&rest);
        if (text_is_printable(character))
            width += text_character_width(character);
        else
            width += strlen(text_escape(character).text);
    }
    return width;
}

void text_add_safe(Buffer *out, const char *text)
{
    for (Span rest = span_of(text); rest.length > 0;) {
        const uint32_t character = text_take_character(&rest);
        if (text_is_printable(character))
            buffer_add_character(out, character);
        else
            buffer_add_string(out, text_escape(character).text);
    }
}

FittedText text_shorten(const char *text, int width)
{
    FittedText result = {{0}};
    Buffer safe = {0};
    text_add_safe(&safe, text);
    const int whole = text_width(buffer_text(&safe));
    const int tail = whole <= width ? whole : (width - 1) / 3;
    const int head = whole <= width ? 0 : width - 1 - tail;
    size_t length = 0;
    bool has_ellipsis = false;
    int column = 0;
    for (Span rest = buffer_span(&safe); rest.length > 0 && width > 0;) {
        Span piece = rest;
        const int start = column;
        column += text_character_width(text_take_character(&rest));
        piece.length -= rest.length;
        if (column > head && start < whole - tail) {
            piece = span_of(has_ellipsis ? "" : "…");
            has_ellipsis = true;
        }
        if (length + piece.length < sizeof result.text)
            length += span_move(&piece, result.text + length, piece.length);
    }
    buffer_free(&safe);
    return result;
}

Span text_wrap(Span *text, int width)
{
    Span line = {text->start, 0};
    size_t before_space = 0;
    for (Span rest = *text; rest.length > 0; line.length = text->length - rest.length) {
        /* A number stays with its unit. */
        const bool follows_digit =
            line.length > 0 && rest.start[-1] >= '0' && rest.start[-1] <= '9';
        before_space = rest.start[0] == ' ' && (!follows_digit || before_space == 0) ? line.length
                                                                                     : before_space;
        width -= text_character_width(text_take_character(&rest));
        if (width < 0 && line.length > 0) {
            line.length = before_space > 0 ? before_space : line.length;
            break;
        }
    }
    *text = span_trim(span_skip(*text, line.length));
    return line;
}

void text_print_line(FILE *stream, const char *format, ...)
{
    Buffer raw = {0};
    Buffer safe = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&raw, format, arguments);
    va_end(arguments);
    text_add_safe(&safe, buffer_text(&raw));
    fprintf(stream, "%s\n", buffer_text(&safe));
    buffer_free(&raw);
    buffer_free(&safe);
}

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

/* Compares the numbers that both texts begin with, and steps over them. */
static int compare_numbers(const char **a, const char **b)
{
    while (**a == '0')
        ++*a;
    while (**b == '0')
        ++*b;
    int first_difference = 0;
    for (; is_digit(**a) && is_digit(**b); ++*a, ++*b)
        if (first_difference == 0)
            first_difference = COMPARE(**a, **b);
    const int longer = is_digit(**a) - is_digit(**b);
    return longer != 0 ? longer : first_difference;
}

int text_compare_natural(const char *a, const char *b)
{
    for (const char *left = a, *right = b;;) {
        if (is_digit(*left) && is_digit(*right)) {
            const int order = compare_numbers(&left, &right);
            if (order != 0)
                return order;
        } else if (*left != *right) {
            return COMPARE(*left & 0xff, *right & 0xff);
        } else if (*left == '\0') {
            return strcmp(a, b);
        } else {
            left++;
            right++;
        }
    }
}

bool text_matches_glob(const char *pattern, const char *text)
{
    return strcmp(pattern, text) == 0 || fnmatch(pattern, text, 0) == 0;
}
