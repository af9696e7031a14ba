/* A source as text: unpacked, and converted if it is UTF-16 or UTF-32. */
#ifndef BTFTOP_BTF_STREAM_H
#define BTFTOP_BTF_STREAM_H

#include "btf/decompress.h"
#include "btf/source.h"

typedef struct Stream Stream;

/* The strings last until the next read. */
typedef struct {
    const char *compression;   /* NULL if none */
    TrailingBytes trailing;    /* whole at the end */
    const char *member;        /* "" unless it came out of an archive */
    const char *other_members; /* the first few other traces there, as a list; whole at the end */
    size_t other_member_count;
    bool member_was_asked_for;
    const char *encoding; /* NULL unless it is being converted */
} StreamFormat;

/* Reads nothing yet, and does not own the source. `member` may be NULL. */
Stream *stream_open(Source *source, const char *member);
void stream_close(Stream *stream);

/* As source_read(). The first call waits for the first few bytes, whatever the timeout. */
ssize_t stream_read(Stream *stream, char *bytes, size_t room, int timeout_ms, Buffer *error);
/* Settled once a read has returned. */
StreamFormat stream_format(const Stream *stream);

#endif
