#include "btf/stream.h"

#include <errno.h>
#include <iconv.h>

#include "base/memory.h"
#include "btf/unpack.h"

enum { ENCODED_BYTES = 32 << 10, ENCODING_MAGIC_BYTES = 4, REPLACEMENT_BYTES = 3 };

typedef struct {
    const char *name;
    size_t unit_bytes;
    /* '0' is a zero byte, 'x' any other, and F and E are the bytes of a byte-order mark. */
    const char *patterns[2];
} Encoding;

static const Encoding ENCODINGS[] = {
    {"UTF-32LE", 4, {"FE00", "x000"}},
    {"UTF-32BE", 4, {"00EF", "000x"}},
    {"UTF-16LE", 2, {"FE", "x0x0"}},
    {"UTF-16BE", 2, {"EF", "0x0x"}},
};

struct Stream {
    Source *source;
    Unpacker *unpacker;
    const char *compression;
    bool started;
    char packed_head[UNPACK_MAGIC_BYTES];
    /* Read but not yet converted; without a conversion, only the first bytes pass through here. */
    char encoded[ENCODED_BYTES];
    size_t encoded_length;
    const Encoding *encoding;
    iconv_t converter;
    char converted[ENCODED_BYTES * 2];
    Span unread;
};

Stream *stream_open(Source *source)
{
    Stream *stream = memory_alloc(sizeof *stream);
    stream->source = source;
    return stream;
}

void stream_close(Stream *stream)
{
    if (stream->unpacker != NULL)
        unpack_close(stream->unpacker);
    if (stream->encoding != NULL)
        iconv_close(stream->converter);
    memory_free(stream);
}

static ssize_t read_unpacked(Stream *stream, char *bytes, size_t room, int timeout_ms,
                             Buffer *error)
{
    if (stream->unpacker != NULL)
        return unpack_read(stream->unpacker, bytes, room, error);
    return source_read(stream->source, bytes, room, timeout_ms, error);
}

/* Returns the last read's result: negative on failure. */
static ssize_t read_head(Stream *stream, size_t wanted, Buffer *error)
{
    ssize_t count = 1;
    while (count > 0 && stream->encoded_length < wanted) {
        count = read_unpacked(stream, stream->encoded + stream->encoded_length,
                              wanted - stream->encoded_length, WAIT_FOREVER, error);
        stream->encoded_length += MAX(count, 0);
    }
    return count;
}

static bool matches_pattern(Span head, const char *pattern)
{
    for (size_t i = 0; pattern[i] != '\0'; i++) {
        if (i == head.length)
            return false;
        const uint8_t byte = head.start[i];
        const char seen = byte == 0 ? '0' : byte == 0xff ? 'F' : byte == 0xfe ? 'E' : 'x';
        if (seen != pattern[i])
            return false;
    }
    return true;
}

static bool choose_encoding(Stream *stream, Span head, Buffer *error)
{
    if (span_starts_with(head, "\x9f\xeb") || span_starts_with(head, "\xeb\x9f")) {
        buffer_add_string(error,
                          "this is Linux's BPF Type Format, which shares the extension .btf; "
                          "btftop reads the Best Trace Format");
        return false;
    }
    for (const Encoding *each = ENCODINGS; each < ENCODINGS + COUNT_OF(ENCODINGS); each++) {
        if (!matches_pattern(head, each->patterns[0]) && !matches_pattern(head, each->patterns[1]))
            continue;
        stream->converter = iconv_open("UTF-8", each->name);
        if ((intptr_t)stream->converter == -1) {
            buffer_printf(error, "the file is in %s, which this system cannot convert", each->name);
            return false;
        }
        stream->encoding = each;
        return true;
    }
    stream->unread = head;
    return true;
}

/* Negative on failure. */
static ssize_t start(Stream *stream, Buffer *error)
{
    stream->started = true;
    ssize_t status = read_head(stream, UNPACK_MAGIC_BYTES, error);
    if (status < 0)
        return status;
    memcpy(stream->packed_head, stream->encoded, stream->encoded_length);
    const Span packed_head = {stream->packed_head, stream->encoded_length};
    stream->compression = unpack_recognise(packed_head);
    if (stream->compression != NULL) {
        stream->unpacker = unpack_open(stream->source, packed_head, error);
        if (stream->unpacker == NULL)
            return READ_FAILED;
        stream->encoded_length = 0;
        status = read_head(stream, ENCODING_MAGIC_BYTES, error);
        if (status < 0)
            return status;
    }
    const Span head = {stream->encoded, stream->encoded_length};
    return choose_encoding(stream, head, error) ? 0 : READ_FAILED;
}

/* Converts all whole characters. The output has room for the worst case. */
static void convert(Stream *stream)
{
    char *in = stream->encoded;
    char *out = stream->converted;
    size_t room = sizeof stream->converted;
    while (iconv(stream->converter, &in, &stream->encoded_length, &out, &room) == SIZE_MAX &&
           errno == EILSEQ) {
        out = mempcpy(out, "\xef\xbf\xbd", REPLACEMENT_BYTES);
        room -= REPLACEMENT_BYTES;
        in += stream->encoding->unit_bytes;
        stream->encoded_length -= stream->encoding->unit_bytes;
    }
    memmove(stream->encoded, in, stream->encoded_length);
    stream->unread = (Span){stream->converted, out - stream->converted};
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
                          .member = stream->unpacker ? unpack_member(stream->unpacker) : "",
                          .encoding = stream->encoding ? stream->encoding->name : NULL};
}
