/* What an index file was made from: which trace, as it was then, and with which options. */
#ifndef BTFTOP_INDEXER_INDEX_STAMP_H
#define BTFTOP_INDEXER_INDEX_STAMP_H

#include "base/buffer.h"
#include "base/fingerprint.h"
#include "index/options.h"

/* Of the library's sources, so that no change to how a trace is read can go unnoticed. */
extern const uint64_t INDEX_STAMP_VERSION;

/* Describes the trace as it is now. False if it is no regular file that can be read. */
bool index_stamp_make(const char *path, const IndexOptions *options, Buffer *stamp);
/* Why an index with the stamp `stored` will not do; NULL if it will. */
const char *index_stamp_compare(Span stored, Span wanted);

#endif
