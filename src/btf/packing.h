/* Tells compressed files and archives by their first bytes. */
#ifndef BTFTOP_BTF_PACKING_H
#define BTFTOP_BTF_PACKING_H

#include "base/span.h"
#include "btf/codec.h"

typedef struct {
    const char *name;
    bool is_supported;
    const Codec *codec;  /* where there is none, or it was not built in, libarchive is used */
    const char *command; /* that writes the contents to standard output */
    size_t offset;
    Span magic;
} Packing;

/* All but tar show within the first of these. */
enum { PACKING_MAGIC_BYTES = 6, PACKING_TAR_BYTES = 263 };

/* NULL for plain text. */
const Packing *packing_recognise(Span head);
/* Whether these bytes, however few, fit the start of a stream of the same compression. */
bool packing_may_begin(const Packing *packing, Span head);

#endif
