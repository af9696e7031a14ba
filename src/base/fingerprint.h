/* Hashes that are stored, and so must never change, unlike those of the program's tables. */
#ifndef BTFTOP_BASE_FINGERPRINT_H
#define BTFTOP_BASE_FINGERPRINT_H

#include <stdbool.h>
#include <stdint.h>

#include "base/span.h"

/* FNV-1a. */
uint64_t fingerprint_of_text(Span text);

/* Tells a file from another that has its path, and stays true of one that only grows. */
typedef struct {
    int64_t size;
    uint64_t hash; /* of the first and the last 32 KiB of that size */
} Fingerprint;

/* Of at most that many bytes. Its size is -1 if the file cannot be read. */
Fingerprint fingerprint_of_file(const char *path, int64_t most);

/* For caches, since it may change: all of a small file, or evenly spread parts of a large one. */
bool fingerprint_of_samples(int descriptor, uint64_t size, uint64_t *hash);

#endif
