/* Finds the separators and line ends of a text, 64 bytes at a time. */
#ifndef BTFTOP_BTF_SCAN_H
#define BTFTOP_BTF_SCAN_H

#include <stdbool.h>

#include "base/bytes.h"

enum { SCAN_BLOCK_BYTES = 64, SCAN_SLACK = SCAN_BLOCK_BYTES + 16, SCAN_WINDOW_BYTES = 57 };

#if defined(__x86_64__)
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#else
#define TARGET_AVX2
#endif

typedef struct {
    /* A bit for each byte. Needs room for an eighth of the text's length, plus SCAN_SLACK. */
    uint8_t *separators;
    /* Offsets, ascending. Needs room for the text's length plus SCAN_SLACK. */
    uint32_t *line_ends;
} Delimiters;

typedef struct {
    const char *name;
    /* CR and LF both end lines. Scans whole blocks, so it may find more just past `length`. */
    void (*scan)(const char *text, size_t length, char separator, Delimiters found);
    bool has_avx2; /* so code marked TARGET_AVX2 may run too */
} ScanPath;

/* The paths that this processor can run, the fastest first. */
const ScanPath *scan_paths(size_t *count);

/* The separators' bits from `offset` on: SCAN_WINDOW_BYTES of them, or a few more. */
static ALWAYS_INLINE uint64_t scan_window(const uint8_t *separators, size_t offset)
{
    return bytes_load64(separators + offset / 8) >> offset % 8;
}

/* The index of the lowest bit, or 64 if there is none. */
static ALWAYS_INLINE size_t scan_first_bit(uint64_t bits)
{
    const int first = bits != 0 ? __builtin_ctzll(bits) : SCAN_BLOCK_BYTES;
    return first;
}

#endif
