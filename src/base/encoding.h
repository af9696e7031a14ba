/* Tells UTF-16 and UTF-32 by their first bytes. */
#ifndef BTFTOP_BASE_ENCODING_H
#define BTFTOP_BASE_ENCODING_H

#include "base/span.h"

enum { ENCODING_MAGIC_BYTES = 4 };

typedef struct {
    const char *name;
    size_t unit_bytes;
    /* '0' is a zero byte, 'x' any other, and F and E are the bytes of a byte-order mark. */
    const char *patterns[2];
} Encoding;

/* NULL for any other text. The name is one that iconv knows. */
const Encoding *encoding_recognise(Span head);

#endif
