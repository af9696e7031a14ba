/* A run of whole lines: the unit in which a trace is read, tokenised and indexed. */
#ifndef BTFTOP_BTF_CHUNK_H
#define BTFTOP_BTF_CHUNK_H

#include "base/arena.h"
#include "base/vector.h"
#include "btf/event.h"
#include "btf/stream.h"

/* The scan and the number parser read this far past the text. */
enum { CHUNK_PADDING = 128, CHUNK_DEFAULT_BYTES = 256 << 10 };

typedef enum {
    CHUNK_MORE,
    CHUNK_IDLE, /* a live source has nothing more for now */
    CHUNK_END,
    CHUNK_FAILED,
    CHUNK_LINE_TOO_LONG,
    CHUNK_CANCELLED,
} ChunkStatus;

/* Why a line is no event. */
typedef enum {
    LINE_EVENT,
    LINE_IGNORED, /* blank, or a comment */
    LINE_DIRECTIVE,
    LINE_COLUMN_NAMES,
    LINE_TOO_LONG,
    LINE_FEW_FIELDS,
    LINE_BAD_TIME,
    LINE_ROUNDED_TIME,
    LINE_HUGE_TIME,
    LINE_BAD_INSTANCE,
    LINE_NO_TARGET,
    LINE_NO_EVENT,
    LINE_CUT_EVENT,
} LineKind;

typedef struct {
    LineKind kind;
    uint32_t events_before;
    uint32_t line;
    Span text;
} OddLine;

/* All zeros is an empty chunk. Line numbers count from 1 within it. */
typedef struct {
    /* Filled by the chunker. */
    VECTOR(char) text;
    ChunkStatus status;
    bool last_line_open; /* the input ended without a line end, which the chunker added */
    Buffer error;

    /* Filled by the tokeniser. */
    VECTOR(Event) events;
    VECTOR(OddLine) odd_lines;
    Arena lent_notes;
    uint32_t line_count;
    uint32_t first_latin1_line; /* 0 if none */
} Chunk;

/* Cuts a stream into chunks. Set `stream` and `chunk_bytes`; the rest starts as zeros. */
typedef struct {
    Stream *stream;
    size_t chunk_bytes;
    Buffer unfinished_line;
    bool unflushed; /* lines were delivered since the last idle chunk */
    int quiet_ms;
} Chunker;

/*
 * Fills the next chunk. A slow source gives short, idle chunks, and then empty ones at growing
 * intervals, so that work put off for a quiet moment gets its turn.
 */
void chunk_read(Chunker *chunker, Chunk *chunk);
void chunk_free(Chunk *chunk);

static inline bool chunk_is_last(const Chunk *chunk)
{
    return chunk->status != CHUNK_MORE && chunk->status != CHUNK_IDLE;
}

#endif
