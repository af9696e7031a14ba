/* Blanks and numbers as word processors and spreadsheets write them. */
#ifndef BTFTOP_QUERY_RULES_TYPED_TEXT_H
#define BTFTOP_QUERY_RULES_TYPED_TEXT_H

#include "base/buffer.h"

/* A blank is a space, a tab, a no-break or thin space, or an invisible mark like the byte order's.
 */
Span typed_text_trim(Span text);
/* Returns the last word of trimmed text, and leaves the trimmed remainder in `text`. */
Span typed_text_take_last_word(Span *text);
/* Appends the text with plain spaces for the special ones, and without the invisible marks. */
void typed_text_add_plain(Span text, Buffer *out);

/*
 * Appends a number and its unit, with a point for a decimal comma and no marks between thousands.
 * False for one like "1,500", which can be read both ways. Other text is left as it is.
 */
bool typed_text_add_number(Span text, Buffer *out);
/* For a number with one such mark, a comma or a point: appends both readings. */
void typed_text_add_ambiguity(Span text, char mark, Buffer *error);
/* Whether its only mark is this one, before exactly three digits and after at most three. */
bool typed_text_is_ambiguous(Span text, char mark);

#endif
