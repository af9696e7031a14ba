#include "base/encoding.h"

#include <stdint.h>

#include "base/compiler.h"

static const Encoding ENCODINGS[] = {
    {"UTF-32LE", 4, {"FE00", "x000"}},
    {"UTF-32BE", 4, {"00EF", "000x"}},
    {"UTF-16LE", 2, {"FE", "x0x0"}},
    {"UTF-16BE", 2, {"EF", "0x0x"}},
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
