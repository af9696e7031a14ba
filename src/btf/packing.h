/* Tells compressed files and archives by their first bytes. */
#ifndef BTFTOP_BTF_PACKING_H
#define BTFTOP_BTF_PACKING_H

#include "base/span.h"

typedef enum { UNPACK_BY_GUNZIP, UNPACK_BY_LIBARCHIVE, UNPACK_NOT } Unpacking;

typedef struct {
    const char *name;
    Unpacking by;
    const char *command; /* that writes the contents to standard output */
    size_t offset;
    Span magic;
} Packing;

/* All but tar show within the first of these. */
enum { PACKING_MAGIC_BYTES = 6, PACKING_TAR_BYTES = 263 };

/* NULL for plain text. */
const Packing *packing_recognise(Span head);

#endif
