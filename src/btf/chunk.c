#include "btf/chunk.h"

#include "btf/limits.h"

enum { LIVE_LATENCY_MS = 40, LONGEST_QUIET_MS = 60000 };

/* The length of the whole lines. A CR at the very end may be half of a CRLF, so it waits. */
static size_t whole_lines_length(const char *text, size_t length)
{
    while (length > 0 && text[length - 1] == '\r')
        length--;
    while (length > 0 && text[length - 1] != '\n' && text[length - 1] != '\r')
        length--;
    return length;
}

static ChunkStatus status_of(ssize_t read_status)
{
    switch (read_status) {
    case READ_END:
        return CHUNK_END;
    case READ_IDLE:
        return CHUNK_IDLE;
    case READ_FAILED:
        return CHUNK_FAILED;
    default:
        return CHUNK_CANCELLED;
    }
}

/* Reads until the chunk has `wanted` bytes, or the source has kept it waiting. */
static void fill(Chunker *chunker, Chunk *chunk, size_t wanted)
{
    VECTOR_RESERVE(&chunk->text, wanted + 1 + CHUNK_PADDING);
    int64_t deadline = chunker->unflushed ? times_clock_ms() + LIVE_LATENCY_MS : 0;
    while (chunk->text.count < wanted && chunk->status == CHUNK_MORE) {
        int timeout = chunker->quiet_ms > 0 ? chunker->quiet_ms : WAIT_FOREVER;
        if (deadline != 0)
            timeout = MAX(deadline - times_clock_ms(), 0);
        const ssize_t count = stream_read(chunker->stream, chunk->text.items + chunk->text.count,
                                          wanted - chunk->text.count, timeout, &chunk->error);
        if (count <= 0) {
            chunk->status = status_of(count);
            break;
        }
        chunk->text.count += count;
        chunker->quiet_ms = LIVE_LATENCY_MS;
        if (deadline == 0)
            deadline = times_clock_ms() + LIVE_LATENCY_MS;
    }
    chunker->unflushed = chunk->status == CHUNK_MORE;
    if (chunk->status == CHUNK_IDLE)
        chunker->quiet_ms = chunker->quiet_ms < LONGEST_QUIET_MS ? chunker->quiet_ms * 2 : 0;
}

void chunk_read(Chunker *chunker, Chunk *chunk)
{
    Span unfinished = buffer_span(&chunker->unfinished_line);
    VECTOR_RESERVE(&chunk->text, unfinished.length + 1);
    chunk->text.count = span_move(&unfinished, chunk->text.items, unfinished.length);
    chunk->status = CHUNK_MORE;
    size_t whole = 0;
    while (whole == 0 && chunk->status == CHUNK_MORE) {
        fill(chunker, chunk, chunk->text.count + MAX(chunker->chunk_bytes, chunk->text.count));
        whole = whole_lines_length(chunk->text.items, chunk->text.count);
        if (chunk->text.count - whole > LIMIT_LINE_BYTES + 1)
            chunk->status = CHUNK_LINE_TOO_LONG;
    }
    chunk->last_line_open = false;
    if (chunk->status == CHUNK_END && whole < chunk->text.count) {
        chunk->last_line_open = chunk->text.items[chunk->text.count - 1] != '\r';
        chunk->text.items[chunk->text.count++] = '\n';
        whole = chunk->text.count;
    }
    buffer_truncate(&chunker->unfinished_line, 0);
    buffer_add(&chunker->unfinished_line,
               (Span){chunk->text.items + whole, chunk->text.count - whole});
    chunk->text.count = whole;
    memset(chunk->text.items + whole, 0, CHUNK_PADDING);
}

void chunk_free(Chunk *chunk)
{
    VECTOR_FREE(&chunk->text);
    VECTOR_FREE(&chunk->events);
    VECTOR_FREE(&chunk->odd_lines);
    arena_free(&chunk->lent_notes);
    buffer_free(&chunk->error);
}
