/* Makes the trace of a window from a loaded index, just as reading the file would. */
#ifndef BTFTOP_INDEXER_REPLAY_H
#define BTFTOP_INDEXER_REPLAY_H

#include "btf/source.h"
#include "index/options.h"
#include "index/packer.h"
#include "indexer/index_lookup.h"

typedef struct {
    const LoadedIndex *index;
    const IndexOptions *options;
    const Source *source; /* a cancelled one ends the work */
    Packer *packer;
    /* Called now and then with the share that is done. */
    void (*report)(void *context, double fraction);
    void *context;
} Replay;

/* Fills a new trace of the index's file. False, and the line reached, if memory ran out. */
bool replay_run(const Replay *replay, Trace *window, uint64_t *line);

#endif
