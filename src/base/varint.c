#include "base/varint.h"

uint8_t *varint_put_long(uint8_t *out, uint64_t value)
{
    const int length = sizeof value - __builtin_clzll(value) / 8;
    out[0] = length << 3 | VARINT_LONG_TAG;
    bytes_store64(out + 1, value);
    return out + 1 + length;
}
