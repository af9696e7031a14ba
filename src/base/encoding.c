#include "base/encoding.h"

#include <stdint.h>

#include "base/bytes.h"

enum { RUN_BYTES = 1024 };

enum {
    HIGH_SURROGATES = 0xd800,
    LOW_SURROGATES = 0xdc00,
    SURROGATE_BITS = 10,
    SECOND_PLANE = 0x10000,
    LAST_CHARACTER = 0x10ffff,
    REPLACEMENT = 0xfffd,
};

static const Encoding ENCODINGS[] = {
    {"UTF-32LE", 4, false, {"FE00", "x000"}},
    {"UTF-32BE", 4, true, {"00EF", "000x"}},
    {"UTF-16LE", 2, false, {"FE", "x0x0"}},
    {"UTF-16BE", 2, true, {"EF", "0x0x"}},
};

static bool matches_pattern(Span head, const char *pattern)
{
    for (size_t i = 0; pattern[i] != '\0'; i++) {
        if (i == head.length)
            return false;
        const uint8_t byte = head.start[i];
        const char seen = byte == 0 ? '0' : byte == 0xff ? 'F' : byte == 0xfe ? 'E' : 'x';
        if (seen != pattern[i])
            return false;
    }
    return true;
}

const Encoding *encoding_recognise(Span head)
{
    for (const Encoding *each = ENCODINGS; each < ENCODINGS + COUNT_OF(ENCODINGS); each++)
        if (matches_pattern(head, each->patterns[0]) || matches_pattern(head, each->patterns[1]))
            return each;
    return NULL;
}

static uint32_t take_unit(const Encoding *encoding, Span *text)
{
    const size_t size = encoding->unit_bytes;
    uint32_t unit = 0;
    for (size_t i = 0; i < size; i++) {
        const uint8_t byte = text->start[encoding->is_big_endian ? i : size - 1 - i];
        unit = unit << 8 | byte;
    }
    *text = span_skip(*text, size);
    return unit;
}

static bool is_among(uint32_t unit, uint32_t surrogates)
{
    return unit >> SURROGATE_BITS == surrogates >> SURROGATE_BITS;
}

/* Takes a word at a time for as long as it is all ASCII, as nearly all of a trace is. */
static void convert_ascii(const Encoding *encoding, Span *text, Buffer *out)
{
    const size_t size = encoding->unit_bytes;
    const int shift = !encoding->is_big_endian ? 0 : size == 2 ? 8 : 24;
    const uint64_t ascii = (size == 2 ? UINT64_C(0x007f007f007f007f) : UINT64_C(0x0000007f0000007f))
                           << shift;
    char run[RUN_BYTES];
    size_t length = 0;
    Span rest = *text;
    for (; rest.length >= sizeof ascii && length < sizeof run &&
           (bytes_load64(rest.start) & ~ascii) == 0;
         rest = span_skip(rest, sizeof ascii)) {
        uint64_t units = bytes_load64(rest.start) >> shift;
        for (size_t taken = 0; taken < sizeof units; taken += size, units >>= 8 * size)
            run[length++] = units & 0x7f;
    }
    buffer_add(out, (Span){run, length});
    *text = rest;
}

bool encoding_convert(const Encoding *encoding, Span *text, Buffer *out)
{
    bool is_valid = true;
    for (Span rest = *text; rest.length >= encoding->unit_bytes; *text = rest) {
        uint32_t character = take_unit(encoding, &rest);
        if (encoding->unit_bytes == 2 && is_among(character, HIGH_SURROGATES)) {
            if (rest.length < encoding->unit_bytes)
                break;
            Span after_pair = rest;
            const uint32_t low = take_unit(encoding, &after_pair);
            if (is_among(low, LOW_SURROGATES)) {
                character = SECOND_PLANE + ((character - HIGH_SURROGATES) << SURROGATE_BITS) +
                            (low - LOW_SURROGATES);
                rest = after_pair;
            }
        }
        const bool is_character = character <= LAST_CHARACTER &&
                                  !is_among(character, HIGH_SURROGATES) &&
                                  !is_among(character, LOW_SURROGATES);
        is_valid &= is_character;
        buffer_add_character(out, is_character ? character : REPLACEMENT);
        convert_ascii(encoding, &rest, out);
    }
    return is_valid;
}
