/* Which known word was meant by one that was mistyped or abbreviated. */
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

/*
 * An abbreviation keeps its meaning when a later release brings another word that begins alike.
 * It is therefore looked up in the earliest release that has any word with that beginning.
 * Set the first two fields; the rest starts as zeros.
 */
typedef struct {
    Span typed;
    /* The words that each release brought, between spaces; NULL ends it. Others are the newest. */
    const char *const *releases;
    const char *meant; /* NULL while no word fits, or several do */
    size_t rank;       /* of the best fit so far; lower is better, and 0 is none */
} Abbreviation;

/* The word must outlive the abbreviation. */
void spelling_offer_in_full(Abbreviation *abbreviation, const char *word);

#endif
