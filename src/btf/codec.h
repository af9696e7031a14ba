/*
 * A codec is the library that unpacks one kind of compression. A compressed file is one or more
 * streams, each with its own header and checksum.
 */
#ifndef BTFTOP_BTF_CODEC_H
#define BTFTOP_BTF_CODEC_H

#include <stddef.h>
#include <stdint.h>

typedef enum {
    STEP_GOES_ON,
    STEP_STREAM_ENDS,
    STEP_BAD_CHECKSUM,
    STEP_BAD_DATA,
    STEP_NO_MEMORY
} CodecStep;

typedef struct {
    uint8_t *next;
    size_t count;
} CodecBytes;

/* The state starts as zeros. If the program was built without the library, all of this is zeros. */
typedef struct {
    size_t state_size;
    /* Called before each stream. */
    CodecStep (*begin)(void *state);
    /* Moves `in` past what it has consumed, and `out` past what it has written. */
    CodecStep (*unpack)(void *state, CodecBytes *in, CodecBytes *out);
    void (*close)(void *state);
} Codec;

/* The first is in gunzip.c, and the others are in codec.c. */
extern const Codec CODEC_GZIP, CODEC_BZIP2, CODEC_XZ, CODEC_ZSTD;

#endif
