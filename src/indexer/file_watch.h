/* Tells whether a trace's file has changed, without making the caller wait for the disk. */
#ifndef BTFTOP_INDEXER_FILE_WATCH_H
#define BTFTOP_INDEXER_FILE_WATCH_H

#include "btf/source.h"

typedef struct FileWatch FileWatch;

/* `path` may be NULL. A byte is written to a copy of the descriptor when the answer changes. */
FileWatch *file_watch_new(const char *path, int wake_descriptor);
/* Does not wait for a look at the file that is stuck. Takes NULL. */
void file_watch_free(FileWatch *watch);

/* Returns the latest answer, and has a thread look again. */
SourceChange file_watch_ask(FileWatch *watch, SourceStamp stamp);

#endif
