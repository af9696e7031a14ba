/* The nearest known word to one that was mistyped. */
#ifndef BTFTOP_BASE_SPELLING_H
#define BTFTOP_BASE_SPELLING_H

#include "base/buffer.h"

/* Set `typed`; the rest starts as zeros. */
typedef struct {
    Span typed;
    const char *nearest; /* NULL while none is near enough */
    size_t distance;
} Spelling;

/* The word must outlive the spelling. */
void spelling_offer(Spelling *spelling, const char *word);
/* Appends " (did you mean 'WORD'?)", with the prefix before the word, if there is one. */
void spelling_add_hint(const Spelling *spelling, const char *prefix, Buffer *text);

#endif
