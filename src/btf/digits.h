/* Parses decimal numbers eight digits at a time. Eight bytes must be readable past the text. */
#ifndef BTFTOP_BTF_DIGITS_H
#define BTFTOP_BTF_DIGITS_H

#include "base/bytes.h"
#include "base/span.h"

enum { DIGITS_PER_WORD = 8 };

/* The first `length` bytes, 1 to 8, as digit values at the word's far end. */
static ALWAYS_INLINE uint64_t digits_load(const char *text, size_t length)
{
    return (bytes_load64(text) ^ UINT64_C(0x3030303030303030)) << 8 * (DIGITS_PER_WORD - length);
}

static ALWAYS_INLINE bool digits_are_valid(uint64_t word)
{
    return (((word + UINT64_C(0x7676767676767676)) | word) & UINT64_C(0x8080808080808080)) == 0;
}

/* Neighbours merge three times: into pairs, fours and eight. */
static ALWAYS_INLINE uint64_t digits_value(uint64_t word)
{
    word = (word * (10 << 8 | 1)) >> 8 & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * (100 << 16 | 1)) >> 16 & UINT64_C(0x0000ffff0000ffff);
    return (word * (UINT64_C(10000) << 32 | 1)) >> 32;
}

/* The digits of a time before its last eight, which rarely change from line to line. */
typedef struct {
    uint64_t first_word, second_word;
    int64_t value;
} LeadingDigits;

/* False unless the text is 1 to 19 digits that fit an int64_t. `leading` starts as zeros. */
static ALWAYS_INLINE bool digits_parse(Span text, LeadingDigits *leading, int64_t *value)
{
    if (text.length - 1 < DIGITS_PER_WORD) {
        const uint64_t word = digits_load(text.start, text.length);
        *value = digits_value(word);
        return digits_are_valid(word);
    }
    const size_t length = text.length - DIGITS_PER_WORD;
    uint64_t first = 0;
    uint64_t second = 0;
    if (length - 1 < DIGITS_PER_WORD) {
        second = digits_load(text.start, length);
    } else if (length - 1 < 11) {
        first = digits_load(text.start, length - DIGITS_PER_WORD);
        second = digits_load(text.start + length - DIGITS_PER_WORD, DIGITS_PER_WORD);
    } else {
        return false;
    }
    if (UNLIKELY(first != leading->first_word || second != leading->second_word)) {
        const uint64_t upper = digits_value(first) * 100000000 + digits_value(second);
        if (!digits_are_valid(first) || !digits_are_valid(second) || upper >= INT64_MAX / 100000000)
            return false;
        *leading = (LeadingDigits){first, second, upper * 100000000};
    }
    const uint64_t last = digits_load(text.start + length, DIGITS_PER_WORD);
    *value = leading->value + digits_value(last);
    return digits_are_valid(last);
}

#endif
