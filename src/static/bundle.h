/* The system's files that the static program carries with it. bundle.sh defines them. */
#ifndef BTFTOP_STATIC_BUNDLE_H
#define BTFTOP_STATIC_BUNDLE_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *name;
    const uint8_t *bytes;
    size_t size;
} BundledFile;

/* Compiled terminfo entries. A NULL name ends them. */
extern const BundledFile BUNDLE_TERMINALS[];
/* LC_CTYPE of the locale C.UTF-8, from the C library that is linked in. */
extern const BundledFile BUNDLE_LOCALE;

#endif
