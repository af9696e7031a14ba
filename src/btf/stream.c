#include "btf/stream.h"

#include "base/encoding.h"
#include "base/memory.h"
#include "btf/unpack.h"

enum { ENCODED_BYTES = 32 << 10, MOST_LAYERS = 4 };

struct Stream {
    Source *source;
    ByteLayer *top;
    MemberChoice member;
    bool member_was_asked_for;
    const char *compression;
    TrailingBytes trailing;
    bool started;

    /* Read but not yet converted. */
    char encoded[ENCODED_BYTES];
    size_t encoded_length;
    const Encoding *encoding;
    Buffer converted;
    Span unread;
};

Stream *stream_open(Source *source, const char *member)
{
    Stream *stream = memory_alloc(sizeof *stream);
    stream->source = source;
    stream->member = (MemberChoice){.wanted = member, .is_last_chance = source_is_pipe(source)};
    stream->member_was_asked_for = member != NULL;
    return stream;
}

void stream_close(Stream *stream)
{
    byte_layer_close(stream->top);
    buffer_free(&stream->member.chosen);
    buffer_free(&stream->member.lookalike);
    buffer_free(&stream->member.others);
    buffer_free(&stream->converted);
    memory_free(stream);
}

static ssize_t read_unpacked(Stream *stream, char *bytes, size_t room, int timeout_ms,
                             Buffer *error)
{
    if (stream->top == NULL || source_cancelled(stream->source))
        return READ_CANCELLED;
    return byte_layer_read(stream->top, bytes, room, timeout_ms, error);
}

static bool choose_encoding(Stream *stream, Span head, Buffer *error)
{
    if (span_starts_with(head, "\x9f\xeb") || span_starts_with(head, "\xeb\x9f")) {
        buffer_add_string(error,
                          "this is Linux's BPF Type Format, which shares the extension .btf; "
                          "btftop reads the Best Trace Format");
        return false;
    }
    stream->encoding = encoding_recognise(head);
    return true;
}

/* Stacks layers until the top one gives text, whose start `head` gets. Negative on failure. */
static ssize_t unpack_all(Stream *stream, Span *head, Buffer *error)
{
    stream->trailing = (TrailingBytes){0};
    stream->top = byte_layer_of_source(stream->source);
    for (int depth = 0;; depth++) {
        ssize_t status = byte_layer_peek(stream->top, PACKING_MAGIC_BYTES, head, error);
        /* A live source may not have a tar header's worth yet. */
        if (status >= 0 && packing_recognise(*head) == NULL &&
            (depth > 0 || !source_is_live(stream->source)))
            status = byte_layer_peek(stream->top, PACKING_TAR_BYTES, head, error);
        const Packing *packing = packing_recognise(*head);
        if (status < 0 || packing == NULL)
            return status;
        if (!packing->is_supported || depth == MOST_LAYERS) {
            buffer_printf(error,
                          "this %s %s file, which is unsupported; pipe it in: %s FILE | btftop -",
                          depth < MOST_LAYERS ? "is a" : "is a deeply nested", packing->name,
                          packing->command);
            return READ_FAILED;
        }
        stream->compression = depth == 0 ? packing->name : stream->compression;
        stream->top = decompress_is_possible(packing)
                          ? decompress_open(stream->top, packing, &stream->trailing)
                          : unpack_open(stream->top, packing, &stream->member, error);
        if (stream->top == NULL)
            return source_cancelled(stream->source) ? READ_CANCELLED : READ_FAILED;
    }
}

/* Negative on failure. */
static ssize_t start(Stream *stream, Buffer *error)
{
    MemberChoice *member = &stream->member;
    const size_t error_length = error->length;
    Span head;
    stream->started = true;
    ssize_t status = unpack_all(stream, &head, error);
    if (stream->top == NULL && member->chosen.length == 0 && member->lookalike.length > 0 &&
        source_rewind(stream->source)) {
        buffer_truncate(error, error_length);
        member->wanted = buffer_text(&member->lookalike);
        status = unpack_all(stream, &head, error);
    }
    if (status >= 0 && member->wanted != NULL && member->chosen.length == 0) {
        buffer_printf(error, "this is no archive, so it has no member '%s'", member->wanted);
        return READ_FAILED;
    }
    return status < 0 ? status : choose_encoding(stream, head, error) ? 0 : READ_FAILED;
}

static void convert(Stream *stream)
{
    Span rest = {stream->encoded, stream->encoded_length};
    buffer_truncate(&stream->converted, 0);
    encoding_convert(stream->encoding, &rest, &stream->converted);
    memmove(stream->encoded, rest.start, rest.length);
    stream->encoded_length = rest.length;
    stream->unread = buffer_span(&stream->converted);
}

ssize_t stream_read(Stream *stream, char *bytes, size_t room, int timeout_ms, Buffer *error)
{
    const ssize_t status = stream->started ? 0 : start(stream, error);
    if (status < 0)
        return status;
    while (stream->unread.length == 0) {
        if (stream->encoding == NULL)
            return read_unpacked(stream, bytes, room, timeout_ms, error);
        convert(stream);
        if (stream->unread.length > 0)
            break;
        const ssize_t count =
            read_unpacked(stream, stream->encoded + stream->encoded_length,
                          sizeof stream->encoded - stream->encoded_length, timeout_ms, error);
        if (count <= 0)
            return count;
        stream->encoded_length += count;
    }
    return span_move(&stream->unread, bytes, room);
}

StreamFormat stream_format(const Stream *stream)
{
    return (StreamFormat){.compression = stream->compression,
                          .trailing = stream->trailing,
                          .member = buffer_text(&stream->member.chosen),
                          .other_members = buffer_text(&stream->member.others),
                          .other_member_count = stream->member.other_count,
                          .member_was_asked_for = stream->member_was_asked_for,
                          .encoding = stream->encoding ? stream->encoding->name : NULL};
}
