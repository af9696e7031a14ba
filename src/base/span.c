#include "base/span.h"

static int fold_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

bool span_starts_with(Span text, const char *prefix)
{
    for (size_t i = 0; prefix[i] != '\0'; i++)
        if (i == text.length || fold_case(text.start[i]) != fold_case(prefix[i]))
            return false;
    return true;
}

bool span_is(Span text, const char *word)
{
    return span_starts_with(text, word) && text.length == strlen(word);
}

size_t span_choose(Span text, const char *const *choices, size_t count)
{
    size_t index = 0;
    while (index < count && !span_is(text, choices[index]))
        index++;
    return index;
}

Span span_trim(Span text)
{
    while (text.length > 0 && is_blank(text.start[0]))
        text = span_skip(text, 1);
    while (text.length > 0 && is_blank(text.start[text.length - 1]))
        text.length--;
    return text;
}

Span span_take_word(Span *text)
{
    const Span all = span_trim(*text);
    size_t length = 0;
    while (length < all.length && !is_blank(all.start[length]))
        length++;
    *text = span_trim(span_skip(all, length));
    return (Span){all.start, length};
}

Span span_take_line(Span *text)
{
    Span line = {text->start, 0};
    while (line.length < text->length && line.start[line.length] != '\n')
        line.length++;
    *text = span_skip(*text, line.length + (line.length < text->length));
    line.length -= line.length > 0 && line.start[line.length - 1] == '\r';
    return line;
}

size_t span_count_digits(Span text)
{
    size_t count = 0;
    while (count < text.length && text.start[count] >= '0' && text.start[count] <= '9')
        count++;
    return count;
}

bool span_to_integer(Span text, int64_t *value)
{
    const bool negative = text.length > 0 && text.start[0] == '-';
    if (negative || (text.length > 0 && text.start[0] == '+'))
        text = span_skip(text, 1);
    if (text.length == 0 || span_count_digits(text) != text.length)
        return false;
    int64_t sum = 0;
    for (size_t i = 0; i < text.length; i++)
        if (__builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, text.start[i] - '0', &sum))
            return false;
    *value = negative ? -sum : sum;
    return true;
}
