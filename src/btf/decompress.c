#include "btf/decompress.h"

#include "base/memory.h"

enum { INPUT_BYTES = 128 << 10 };

typedef struct {
    ByteLayer *below;
    const Packing *packing;
    void *codec_state;
    CodecStep step; /* the latest */
    /* The codec has given all that it can. zstd fails if it is then called again and again. */
    bool needs_input;
    bool is_past_last_stream;
    TrailingBytes *trailing;
    CodecBytes unread;
    uint8_t input[INPUT_BYTES];
} Decompressor;

bool decompress_is_possible(const Packing *packing)
{
    return packing->codec != NULL && packing->codec->unpack != NULL;
}

static ssize_t fail(const Decompressor *decompressor, Buffer *error)
{
    const CodecStep step = decompressor->step;
    if (step == STEP_NO_MEMORY)
        buffer_printf(error, "there is not enough memory to unpack the %s data",
                      decompressor->packing->name);
    else
        buffer_printf(error, "the %s data is cut short or damaged (%s)",
                      decompressor->packing->name,
                      step == STEP_BAD_CHECKSUM ? "its checksum is wrong, so any line may be"
                      : step == STEP_BAD_DATA   ? "it cannot be unpacked"
                                                : "unexpected end");
    return READ_FAILED;
}

/* Files may be joined, and a tape or a block device pads the last with zeros. */
static void find_next_stream(Decompressor *decompressor)
{
    CodecBytes *unread = &decompressor->unread;
    while (!decompressor->is_past_last_stream && unread->count > 0 && *unread->next == 0)
        *unread = (CodecBytes){unread->next + 1, unread->count - 1};
    const Span head = {(const char *)unread->next, unread->count};
    if (decompressor->is_past_last_stream || !packing_may_begin(decompressor->packing, head)) {
        decompressor->is_past_last_stream = true;
        decompressor->trailing->count += unread->count;
        decompressor->trailing->compression = decompressor->packing->name;
        unread->count = 0;
    } else if (unread->count >= PACKING_MAGIC_BYTES) {
        decompressor->step = decompressor->packing->codec->begin(decompressor->codec_state);
    }
    decompressor->needs_input = decompressor->step == STEP_STREAM_ENDS;
}

/* Keeps what is unread: a few bytes at most, which may be the start of the next stream. */
static ssize_t read_more(Decompressor *decompressor, int timeout_ms, Buffer *error)
{
    CodecBytes *unread = &decompressor->unread;
    unread->next = memmove(decompressor->input, unread->next, unread->count);
    const ssize_t count = byte_layer_read(decompressor->below, unread->next + unread->count,
                                          INPUT_BYTES - unread->count, timeout_ms, error);
    if (count == READ_END && (decompressor->step != STEP_STREAM_ENDS || unread->count > 0))
        return fail(decompressor, error);
    unread->count += MAX(count, 0);
    decompressor->needs_input = count <= 0;
    return count;
}

static ssize_t read_unpacked(void *state, void *bytes, size_t room, int timeout_ms, Buffer *error)
{
    Decompressor *decompressor = state;
    room = MIN(room, INT32_MAX);
    CodecBytes out = {bytes, room};
    while (out.count == room) {
        if (decompressor->needs_input) {
            const ssize_t count = read_more(decompressor, timeout_ms, error);
            if (count <= 0)
                return count;
        } else if (decompressor->step == STEP_STREAM_ENDS) {
            find_next_stream(decompressor);
        } else if (decompressor->step == STEP_GOES_ON) {
            decompressor->step = decompressor->packing->codec->unpack(decompressor->codec_state,
                                                                      &decompressor->unread, &out);
            decompressor->needs_input = decompressor->step == STEP_GOES_ON && out.count == room &&
                                        decompressor->unread.count == 0;
        } else {
            return fail(decompressor, error);
        }
    }
    return room - out.count;
}

static void close_decompressor(void *state)
{
    Decompressor *decompressor = state;
    decompressor->packing->codec->close(decompressor->codec_state);
    memory_free(decompressor->codec_state);
    memory_free(decompressor);
}

ByteLayer *decompress_open(ByteLayer *below, const Packing *packing, TrailingBytes *trailing)
{
    static const ByteLayerKind DECOMPRESSOR = {read_unpacked, close_decompressor};
    Decompressor *decompressor = memory_alloc(sizeof *decompressor);
    decompressor->below = below;
    decompressor->packing = packing;
    decompressor->codec_state = memory_alloc(packing->codec->state_size);
    decompressor->step = STEP_STREAM_ENDS;
    decompressor->trailing = trailing;
    decompressor->unread.next = decompressor->input;
    return byte_layer_new(&DECOMPRESSOR, decompressor, below);
}
