/* Finds the separators and line ends of a text, 64 bytes at a time. */
#ifndef BTFTOP_BTF_SCAN_H
#define BTFTOP_BTF_SCAN_H

#include <stddef.h>
#include <stdint.h>

enum { SCAN_BLOCK_BYTES = 64, SCAN_SLACK = SCAN_BLOCK_BYTES + 16 };

typedef struct {
    /* Offsets, ascending. Each array needs room for the text's length plus SCAN_SLACK. */
    uint32_t *separators, *line_ends;
    size_t separator_count, line_end_count;
} Delimiters;

typedef struct {
    const char *name;
    /* CR and LF both end lines. Scans whole blocks, so it may find more just past `length`. */
    void (*scan)(const char *text, size_t length, char separator, Delimiters *found);
} ScanPath;

/* The paths that this processor can run, the fastest first. */
const ScanPath *scan_paths(size_t *count);

#endif
