/* Finds a trace's index file, and loads it if it is up to date. */
#ifndef BTFTOP_INDEXER_INDEX_LOOKUP_H
#define BTFTOP_INDEXER_INDEX_LOOKUP_H

#include "index/options.h"
#include "index/trace.h"

#define INDEX_LOOKUP_SUFFIX ".btfx"

typedef enum { INDEX_BESIDE_TRACE, INDEX_IN_CACHE, INDEX_PLACE_COUNT } IndexPlace;

/* Replaces the contents of `index_path`. False if there is no such place. */
bool index_lookup_path(const char *trace_path, IndexPlace place, Buffer *index_path);

/* All are NULL if there is none. They are freed in the order trace, file, image. */
typedef struct {
    Trace *trace;
    TraceFile *file;
    Image *image;
} LoadedIndex;

/* All zeros is none. */
typedef struct {
    Buffer path;
    const char *cause; /* as in "it is cut short" */
    bool is_renewable; /* a new one would do */
} IndexRefusal;

/* If it has to pass over all that it finds, `refusal` tells of the first. */
LoadedIndex index_lookup_load(const char *trace_path, const IndexOptions *options,
                              IndexRefusal *refusal);

#endif
