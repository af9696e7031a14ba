/* Hashing for the program's tables. */
#ifndef BTFTOP_BASE_HASH_H
#define BTFTOP_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Folds one more word into a hash. All bits of the result are usable. */
static inline uint64_t hash_add(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    hash = (hash ^ hash >> 32) * UINT64_C(0xd1342543de82ef95);
    return hash ^ hash >> 32;
}

static inline uint64_t hash_bytes(const char *bytes, size_t length)
{
    uint64_t hash = length;
    uint64_t word = 0;
    for (; length >= sizeof word; bytes += sizeof word, length -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = hash_add(hash, word);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (bytes[length - 1] & 0xff);
    return hash_add(hash, word);
}

#endif
