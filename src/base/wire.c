#include "base/wire.h"

void wire_put(Buffer *out, uint64_t value)
{
    uint8_t bytes[VARINT_MAX_BYTES];
    const void *start = bytes;
    buffer_add(out, (Span){start, varint_put(bytes, value) - bytes});
}

void wire_put_signed(Buffer *out, int64_t value)
{
    wire_put(out, varint_step(0, value));
}

/* The bytes are swapped, since those at the low end of a round number are zero. */
void wire_put_double(Buffer *out, double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    wire_put(out, __builtin_bswap64(bits));
}

void wire_put_text(Buffer *out, Span text)
{
    wire_put(out, text.length);
    buffer_add(out, text);
    buffer_add_byte(out, '\0');
}

void wire_fail(WireReader *reader)
{
    *reader = (WireReader){.rest = span_of(""), .has_failed = true};
}

uint64_t wire_get_near_end(WireReader *reader)
{
    uint8_t padded[64] = {0};
    const uint8_t *cursor = padded;
    Span rest = reader->rest;
    span_move(&rest, padded, sizeof padded);
    const uint64_t value = varint_get(&cursor);
    const size_t length = cursor - padded;
    if (length > reader->rest.length) {
        wire_fail(reader);
        return 0;
    }
    reader->rest = span_skip(reader->rest, length);
    return value;
}

size_t wire_get_count(WireReader *reader)
{
    return wire_get_below(reader, reader->rest.length);
}

double wire_get_double(WireReader *reader)
{
    const uint64_t bits = __builtin_bswap64(wire_get(reader));
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

Span wire_get_text(WireReader *reader)
{
    const uint64_t length = wire_get(reader);
    const Span rest = reader->rest;
    if (length >= rest.length || rest.start[length] != '\0') {
        wire_fail(reader);
        return span_of("");
    }
    reader->rest = span_skip(rest, length + 1);
    return (Span){rest.start, length};
}
