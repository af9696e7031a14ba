/* Pieces of text that are borrowed and need not end with a NUL. */
#ifndef BTFTOP_BASE_SPAN_H
#define BTFTOP_BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *start;
    size_t length;
} Span;

static inline Span span_of(const char *text)
{
    return (Span){text, strlen(text)};
}

/* `count` must not exceed the length. */
static inline Span span_skip(Span text, size_t count)
{
    return (Span){text.start + count, text.length - count};
}

static inline bool span_equal(Span a, Span b)
{
    return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

/* Copies as much as fits off the front of `text`, and returns how much that was. */
static inline size_t span_move(Span *text, void *out, size_t room)
{
    const size_t count = text->length < room ? text->length : room;
    memcpy(out, text->start, count);
    *text = span_skip(*text, count);
    return count;
}

/* These two ignore the case of ASCII letters. */
bool span_is(Span text, const char *word);
bool span_starts_with(Span text, const char *prefix);

/* The index of the choice that the text is, ignoring case; `count` if it is none. */
size_t span_choose(Span text, const char *const *choices, size_t count);

/* Drops spaces and tabs at both ends. */
Span span_trim(Span text);
/* Returns the first blank-separated word, and leaves the trimmed remainder in `text`. */
Span span_take_word(Span *text);
/* Returns the first line without its LF or CRLF, and leaves what follows in `text`. */
Span span_take_line(Span *text);
/* How many digits the text begins with. */
size_t span_count_digits(Span text);
/* The whole text as a signed decimal integer; false if it is none or overflows. */
bool span_to_integer(Span text, int64_t *value);

#endif
