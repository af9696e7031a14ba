/* Writes an index file, whole or not at all: beside its trace, or else in the user's cache. */
#ifndef BTFTOP_EXPORT_INDEX_FILE_H
#define BTFTOP_EXPORT_INDEX_FILE_H

#include "base/progress.h"
#include "indexer/indexer.h"

/* All zeros to begin with. */
typedef struct {
    /* "Wrote FILE (size)", or on failure "FILE: cause". Empty if it was cancelled. */
    Buffer message;
    bool lacks_diagnoses; /* they did not fit in memory */
} IndexFileResult;

/* Whether the indexer holds all of a file that has not changed, as an index must. */
bool index_file_can_save(const Indexer *indexer);
/* Then this writes it, with the trace that the indexer has given. */
bool index_file_save(const Indexer *indexer, const Trace *trace, IndexFileResult *result,
                     Progress *progress);

/* Reads the trace into its index file, in bounded memory. A window in the options is ignored. */
bool index_file_build(const char *path, const IndexOptions *options, IndexFileResult *result,
                      Progress *progress);

/* Whether it took long enough to read for an index to be worth mentioning. */
bool index_file_would_help(const Indexer *indexer);

#endif
