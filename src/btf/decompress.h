/* Unpacks the streams of a compressed file, and gives all that it can of a damaged one. */
#ifndef BTFTOP_BTF_DECOMPRESS_H
#define BTFTOP_BTF_DECOMPRESS_H

#include "btf/byte_layer.h"
#include "btf/packing.h"

/* Bytes after the last stream that are neither another stream nor a padding of zeros. */
typedef struct {
    uint64_t count;
    const char *compression;
} TrailingBytes;

/* Whether the program was built with a codec for this packing. */
bool decompress_is_possible(const Packing *packing);

/* Takes over the layer below. `trailing` must outlive the layer, and is complete at its end. */
ByteLayer *decompress_open(ByteLayer *below, const Packing *packing, TrailingBytes *trailing);

#endif
