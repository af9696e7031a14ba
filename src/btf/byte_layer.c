#include "btf/byte_layer.h"

#include "base/memory.h"

enum { PEEK_BYTES = 512 };

struct ByteLayer {
    const ByteLayerKind *kind;
    void *state;
    ByteLayer *below;
    char head[PEEK_BYTES];
    size_t head_length, head_taken;
};

static ssize_t read_source(void *state, void *bytes, size_t room, int timeout_ms, Buffer *error)
{
    return source_read(state, bytes, room, timeout_ms, error);
}

ByteLayer *byte_layer_of_source(Source *source)
{
    static const ByteLayerKind SOURCE = {read_source, NULL};
    return byte_layer_new(&SOURCE, source, NULL);
}

ByteLayer *byte_layer_new(const ByteLayerKind *kind, void *state, ByteLayer *below)
{
    ByteLayer *layer = memory_alloc(sizeof *layer);
    layer->kind = kind;
    layer->state = state;
    layer->below = below;
    return layer;
}

void byte_layer_close(ByteLayer *layer)
{
    if (layer == NULL)
        return;
    if (layer->kind->close != NULL)
        layer->kind->close(layer->state);
    byte_layer_close(layer->below);
    memory_free(layer);
}

ssize_t byte_layer_read(ByteLayer *layer, void *bytes, size_t room, int timeout_ms, Buffer *error)
{
    if (layer->head_taken == layer->head_length)
        return layer->kind->read(layer->state, bytes, room, timeout_ms, error);
    const size_t count =
        span_move(&(Span){layer->head + layer->head_taken, layer->head_length - layer->head_taken},
                  bytes, room);
    layer->head_taken += count;
    return count;
}

ssize_t byte_layer_peek(ByteLayer *layer, size_t wanted, Span *head, Buffer *error)
{
    ssize_t count = 1;
    wanted = MIN(wanted, PEEK_BYTES);
    while (count > 0 && layer->head_length < wanted) {
        count = layer->kind->read(layer->state, layer->head + layer->head_length,
                                  wanted - layer->head_length, WAIT_FOREVER, error);
        layer->head_length += MAX(count, 0);
    }
    *head = (Span){layer->head, layer->head_length};
    return MIN(count, 0);
}
