/*
 * Variable-length integers. The low bits of the first byte give the length, so the common sizes
 * (7, 14 and 21 bits in 1, 2 and 3 bytes) are read without a branch that depends on the data.
 */
#ifndef BTFTOP_BASE_VARINT_H
#define BTFTOP_BASE_VARINT_H

#include <stddef.h>
#include <stdint.h>

#include "base/bytes.h"

enum { VARINT_MAX_BYTES = 9, VARINT_LONG_TAG = 7 };

uint8_t *varint_put_long(uint8_t *out, uint64_t value);

/* Returns the end of the value. May scribble on all of VARINT_MAX_BYTES. */
static ALWAYS_INLINE uint8_t *varint_put(uint8_t *out, uint64_t value)
{
    if (value < 1 << 7) {
        *out = value << 1;
        return out + 1;
    }
    if (value < 1 << 14) {
        bytes_store32(out, value << 2 | 1);
        return out + 2;
    }
    if (value < 1 << 21) {
        bytes_store32(out, value << 3 | 3);
        return out + 3;
    }
    return varint_put_long(out, value);
}

/* The same, for values that take one byte or two with no pattern that a branch could learn. */
static ALWAYS_INLINE uint8_t *varint_put_short(uint8_t *out, uint64_t value)
{
    if (UNLIKELY(value >= 1 << 14))
        return varint_put(out, value);
    const unsigned is_two = value >= 1 << 7;
    bytes_store32(out, value << (1 + is_two) | is_two);
    return out + 1 + is_two;
}

/* Reads no byte beyond the value, because another thread may be writing there. */
static ALWAYS_INLINE uint64_t varint_get(const uint8_t **cursor)
{
    const uint8_t *in = *cursor;
    const uint32_t first = in[0];
    if (UNLIKELY((first & VARINT_LONG_TAG) == VARINT_LONG_TAG)) {
        uint64_t value = 0;
        for (size_t i = first >> 3; i > 0; i--)
            value = value << 8 | in[i];
        *cursor = in + 1 + (first >> 3);
        return value;
    }
    const unsigned length = __builtin_ctz(~first) + 1;
    const uint32_t word = first | in[length / 2] << 8 | in[length - 1] << 16;
    *cursor = in + length;
    return (word & ((UINT32_C(1) << 8 * length) - 1)) >> length;
}

/* The step from one value to another, small whichever way it goes. Wraps around. */
static inline uint64_t varint_step(uint64_t from, uint64_t to)
{
    const uint64_t difference = to - from;
    return difference << 1 ^ -(difference >> 63);
}

static inline uint64_t varint_apply_step(uint64_t from, uint64_t step)
{
    return from + (step >> 1 ^ -(step & 1));
}

#endif
