#include "base/spelling.h"

#include <ctype.h>

enum { LONGEST = 64, LETTERS_FOR_A_SLIP = 3 };

static bool is_same_letter(unsigned char a, unsigned char b)
{
    return tolower(a) == tolower(b);
}

/* How many letters must be added, dropped, changed or swapped with their neighbour. */
static size_t distance_between(Span a, Span b)
{
    uint8_t costs[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= a.length; i++) {
        for (size_t k = 0; k <= b.length; k++) {
            if (i == 0 || k == 0) {
                costs[i][k] = i + k;
                continue;
            }
            int cost = MIN(MIN(costs[i - 1][k], costs[i][k - 1]) + 1,
                           costs[i - 1][k - 1] + !is_same_letter(a.start[i - 1], b.start[k - 1]));
            if (i > 1 && k > 1 && is_same_letter(a.start[i - 1], b.start[k - 2]) &&
                is_same_letter(a.start[i - 2], b.start[k - 1]))
                cost = MIN(cost, costs[i - 2][k - 2] + 1);
            costs[i][k] = cost;
        }
    }
    return costs[a.length][b.length];
}

void spelling_offer(Spelling *spelling, const char *word)
{
    const Span known = span_of(word);
    const size_t allowed = MAX(spelling->typed.length / LETTERS_FOR_A_SLIP, 1);
    if (MAX(known.length, spelling->typed.length) >
        MIN(LONGEST, MIN(known.length, spelling->typed.length) + allowed))
        return;
    const size_t distance = distance_between(spelling->typed, known);
    if (distance <= allowed && distance < known.length &&
        (spelling->nearest == NULL || distance < spelling->distance)) {
        spelling->nearest = word;
        spelling->distance = distance;
    }
}

void spelling_add_hint(const Spelling *spelling, const char *prefix, Buffer *text)
{
    if (spelling->nearest != NULL)
        buffer_printf(text, " (did you mean '%s%s'?)", prefix, spelling->nearest);
}

static size_t release_of(const char *const *releases, Span word)
{
    size_t release = 0;
    for (; releases[release] != NULL; release++)
        for (Span rest = span_of(releases[release]); rest.length > 0;)
            if (span_equal(span_take_word(&rest), word))
                return release;
    return release;
}

void spelling_offer_in_full(Abbreviation *abbreviation, const char *word)
{
    const Span typed = abbreviation->typed;
    if (strncmp(word, typed.start, typed.length) != 0)
        return;
    const size_t rank =
        word[typed.length] == '\0' ? 1 : 2 + release_of(abbreviation->releases, span_of(word));
    if (rank == abbreviation->rank) {
        abbreviation->meant = NULL;
    } else if (rank < abbreviation->rank || abbreviation->rank == 0) {
        abbreviation->meant = word;
        abbreviation->rank = rank;
    }
}
