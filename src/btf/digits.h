/* Parses decimal numbers eight digits at a time. Eight bytes must be readable past the text. */
#ifndef BTFTOP_BTF_DIGITS_H
#define BTFTOP_BTF_DIGITS_H

#include "base/compiler.h"
#include "base/span.h"

enum { DIGITS_PER_WORD = 8 };

/* `length` is 1 to 8. Sets bits in `faults` if a byte is no digit. */
static ALWAYS_INLINE uint64_t digits_parse_word(const char *text, size_t length, uint64_t *faults)
{
    uint64_t word = 0;
    memcpy(&word, text, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word = (word ^ UINT64_C(0x3030303030303030)) << 8 * (DIGITS_PER_WORD - length);
    *faults |= ((word + UINT64_C(0x7676767676767676)) | word) & UINT64_C(0x8080808080808080);
    /* Neighbours merge three times: into pairs, fours and eight. */
    word = (word * (10 << 8 | 1)) >> 8 & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * (100 << 16 | 1)) >> 16 & UINT64_C(0x0000ffff0000ffff);
    return (word * (UINT64_C(10000) << 32 | 1)) >> 32;
}

/* False unless the text is 1 to 19 digits that fit an int64_t. */
static ALWAYS_INLINE bool digits_parse(Span text, int64_t *value)
{
    if (UNLIKELY(text.length - 1 >= 19))
        return false;
    uint64_t faults = 0;
    const size_t first = (text.length - 1) % DIGITS_PER_WORD + 1;
    uint64_t sum = digits_parse_word(text.start, first, &faults);
    for (size_t done = first; done < text.length; done += DIGITS_PER_WORD)
        sum = sum * 100000000 + digits_parse_word(text.start + done, DIGITS_PER_WORD, &faults);
    *value = sum;
    return (faults | sum >> 63) == 0;
}

#endif
