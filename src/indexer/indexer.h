/* The background indexer, to be used from one thread. Only indexer_wait() waits for the trace. */
#ifndef BTFTOP_INDEXER_INDEXER_H
#define BTFTOP_INDEXER_INDEXER_H

#include "indexer/index_lookup.h"
#include "indexer/intake.h"

typedef struct Indexer Indexer;

typedef struct {
    IndexState state;
    double fraction; /* of the file that has been read; negative if its size is unknown */
    uint64_t bytes;
    bool is_pipe;
    bool is_live;    /* a pipe, or a followed file */
    bool has_paused; /* events came, and then the writer made us wait */

    bool has_index_file;         /* which is read in place of the trace */
    const IndexRefusal *refusal; /* of one that was passed over; else NULL */
    bool index_would_fit;        /* memory ran out, which it would not with an index file */
    int64_t reading_ms;          /* how long it took, once it has ended */
    const char *failure;         /* if it is partial or has failed: "FILE:LINE: cause" */
} IndexStatus;

/* NULL and "FILE: cause" if it cannot be opened. What the options point to must outlive it. */
Indexer *indexer_start(const char *path, const IndexOptions *options, Buffer *error);

typedef struct {
    void (*before)(void *context); /* just before the old indexer is freed */
    void (*between)(void *context, const IndexOptions *options); /* then; may be NULL */
    void *context;
} IndexerRestart;

/*
 * Reads the same path again, to be watched. The old indexer is freed first, so that its memory is
 * there for the new one. On failure returns NULL, and has changed nothing.
 */
Indexer *indexer_restart(Indexer *old, const IndexerRestart *restart, Buffer *error);
void indexer_wait(Indexer *indexer);
/* Stops the work, and frees every trace. */
void indexer_free(Indexer *indexer);

IndexStatus indexer_status(const Indexer *indexer);
/* How the file differed from what was read when last seen. A thread then looks again. */
SourceChange indexer_file_change(Indexer *indexer);
/* If its index file has been written over since it was mapped, that counts as damage. */
void indexer_check_index_file(const Indexer *indexer);
SourceStamp indexer_source_stamp(const Indexer *indexer);
const IndexOptions *indexer_options(const Indexer *indexer);
/* The path as given, or "(standard input)". */
const char *indexer_name(const Indexer *indexer);

/* The newest trace. Sorting in late events makes a new one; the older stay valid until released. */
const Trace *indexer_trace(Indexer *indexer);
/* Frees the traces before the one that indexer_trace() last returned. */
void indexer_release_older(Indexer *indexer);

/* Readable when there is more to show; indexer_drain() resets it. */
int indexer_wake_descriptor(const Indexer *indexer);
/* Makes it readable. For any thread. */
void indexer_wake(const Indexer *indexer);
void indexer_drain(const Indexer *indexer);

#endif
