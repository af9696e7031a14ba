/* UTF-8, display width, and making untrusted text safe to show. */
#ifndef BTFTOP_BASE_TEXT_H
#define BTFTOP_BASE_TEXT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/buffer.h"

/* A byte that is not UTF-8 decodes to this plus its value. */
enum { TEXT_BAD_BYTE = 0x110000 };

/* A short result that is returned by value, for use as `f(x).text` in an argument list. */
typedef struct {
    char text[64];
} ShortText;

ShortText text_short(const char *format, ...) PRINTF_LIKE(1, 2);
/* 38715 as "38,715". */
ShortText text_count(uint64_t count);
/* "1 core", "1,153 tasks". */
ShortText text_plural(uint64_t count, const char *noun);
/* "840 kB", "3.1 GB". */
ShortText text_bytes(uint64_t bytes);
/* The start of a long text, cut between characters. */
ShortText text_excerpt(Span text);

/* Made safe, and cut in the middle to fit: names tend to differ at their ends. */
typedef struct {
    char text[512];
} FittedText;

FittedText text_shorten(const char *text, int width);

/* Takes what fits on a line of safe text, up to a space if there is one, and at least something. */
Span text_wrap(Span *text, int width);

/* Takes one character from text that is not empty. */
uint32_t text_take_character(Span *text);
bool text_is_utf8(Span text);
/* Appends Latin-1 as UTF-8, reading 0x80 to 0x9f as Windows does. */
void text_add_latin1(Buffer *out, Span text);

/* False for what a terminal would obey or hide: controls, bad bytes, direction overrides. */
bool text_is_printable(uint32_t character);
/* What stands for an unprintable character: \x1b or \u202e. */
ShortText text_escape(uint32_t character);
/* Columns of a printable character: 0, 1 or 2. */
int text_character_width(uint32_t character);
/* Columns of the text once it is made safe. */
int text_width(const char *text);

void text_add_safe(Buffer *out, const char *text);
/* Formats, escapes all that is unprintable, line ends included, and ends the line. */
void text_print_line(FILE *stream, const char *format, ...) PRINTF_LIKE(2, 3);

/* As strcmp(), but numbers compare by value: Core_2 comes before Core_10. */
int text_compare_natural(const char *a, const char *b);
/* A shell pattern, which also matches itself: CS[7] is a name before it is a pattern. */
bool text_matches_glob(const char *pattern, const char *text);

#endif
