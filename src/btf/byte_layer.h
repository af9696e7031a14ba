/* One step from a file to its text: the source itself, or what unpacks the layer below. */
#ifndef BTFTOP_BTF_BYTE_LAYER_H
#define BTFTOP_BTF_BYTE_LAYER_H

#include "btf/source.h"

typedef struct ByteLayer ByteLayer;

typedef struct {
    /* As source_read(). */
    ssize_t (*read)(void *state, void *bytes, size_t room, int timeout_ms, Buffer *error);
    void (*close)(void *state);
} ByteLayerKind;

/* It does not own the source. */
ByteLayer *byte_layer_of_source(Source *source);
/* It owns its state, and the layer below. */
ByteLayer *byte_layer_new(const ByteLayerKind *kind, void *state, ByteLayer *below);
/* Takes NULL. */
void byte_layer_close(ByteLayer *layer);

ssize_t byte_layer_read(ByteLayer *layer, void *bytes, size_t room, int timeout_ms, Buffer *error);
/* Waits for that many first bytes, or the end, and leaves them unread. Negative on failure. */
ssize_t byte_layer_peek(ByteLayer *layer, size_t wanted, Span *head, Buffer *error);

#endif
