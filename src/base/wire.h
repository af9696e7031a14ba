/* Numbers and texts in a row, for a file. Reading stays within the bytes, whatever they are. */
#ifndef BTFTOP_BASE_WIRE_H
#define BTFTOP_BASE_WIRE_H

#include "base/buffer.h"
#include "base/varint.h"

void wire_put(Buffer *out, uint64_t value);
/* Short for a value near zero, of either sign. */
void wire_put_signed(Buffer *out, int64_t value);
void wire_put_double(Buffer *out, double value);
void wire_put_text(Buffer *out, Span text);

/* Set `rest`. After a failure, all that is read is zero or empty. */
typedef struct {
    Span rest;
    bool has_failed;
} WireReader;

void wire_fail(WireReader *reader);
uint64_t wire_get_near_end(WireReader *reader);

static inline uint64_t wire_get(WireReader *reader)
{
    /* The most that the first byte of a value can announce. */
    enum { LONGEST = 32 };
    if (UNLIKELY(reader->rest.length < LONGEST))
        return wire_get_near_end(reader);
    const void *start = reader->rest.start;
    const uint8_t *first = start;
    const uint8_t *cursor = first;
    const uint64_t value = varint_get(&cursor);
    reader->rest = span_skip(reader->rest, cursor - first);
    return value;
}

static inline int64_t wire_get_signed(WireReader *reader)
{
    return varint_apply_step(0, wire_get(reader));
}

/* Fails unless the value is below the limit. */
static inline uint64_t wire_get_below(WireReader *reader, uint64_t limit)
{
    const uint64_t value = wire_get(reader);
    if (UNLIKELY(value >= limit))
        wire_fail(reader);
    return value < limit ? value : 0;
}

/* Of items that take at least a byte each; fails if so many cannot follow. */
size_t wire_get_count(WireReader *reader);
double wire_get_double(WireReader *reader);
/* It points into the bytes, and a NUL follows it. */
Span wire_get_text(WireReader *reader);

#endif
