/* Little-endian words at any address. */
#ifndef BTFTOP_BASE_BYTES_H
#define BTFTOP_BASE_BYTES_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

#include "base/compiler.h"

static ALWAYS_INLINE uint64_t bytes_load64(const void *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

static ALWAYS_INLINE void bytes_store64(void *bytes, uint64_t word)
{
    word = htole64(word);
    memcpy(bytes, &word, sizeof word);
}

static ALWAYS_INLINE void bytes_store32(void *bytes, uint32_t word)
{
    word = htole32(word);
    memcpy(bytes, &word, sizeof word);
}

#endif
