/* UTF-16 and UTF-32. Not by iconv, which needs files that a small system lacks. */
#ifndef BTFTOP_BASE_ENCODING_H
#define BTFTOP_BASE_ENCODING_H

#include "base/buffer.h"

enum { ENCODING_MAGIC_BYTES = 4 };

typedef struct {
    const char *name;
    size_t unit_bytes;
    bool is_big_endian;
    /* '0' is a zero byte, 'x' any other, and F and E are the bytes of a byte-order mark. */
    const char *patterns[2];
} Encoding;

/* By the first bytes; NULL for any other text. */
const Encoding *encoding_recognise(Span head);

/*
 * Takes all whole characters from `text` and adds them as UTF-8. What is no character becomes
 * U+FFFD, and makes the result false.
 */
bool encoding_convert(const Encoding *encoding, Span *text, Buffer *out);

#endif
