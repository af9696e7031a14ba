/*
 * The raw bytes of a file, a pipe or standard input. Always read(), never mmap(): a mapped file
 * that its tracer rewrites kills the reader with SIGBUS.
 */
#ifndef BTFTOP_BTF_SOURCE_H
#define BTFTOP_BTF_SOURCE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "base/buffer.h"

typedef struct Source Source;

/* What a read returns instead of a positive count of bytes. */
typedef enum { READ_END = 0, READ_IDLE = -1, READ_FAILED = -2, READ_CANCELLED = -3 } ReadStatus;
enum { WAIT_FOREVER = -1 };

typedef enum { SOURCE_UNCHANGED, SOURCE_MODIFIED, SOURCE_TRUNCATED, SOURCE_REPLACED } SourceChange;

/*
 * "-" is standard input. Never blocks. With `follow`, a file's end means "no more yet".
 * Returns NULL and the cause on failure.
 */
Source *source_open(const char *path, bool follow, Buffer *error);
void source_close(Source *source);

/* A count of bytes or a ReadStatus; READ_FAILED adds the cause to `error`. */
ssize_t source_read(Source *source, void *bytes, size_t room, int timeout_ms, Buffer *error);
/* Starts a file again. False for a pipe. */
bool source_rewind(Source *source);

/* The rest may be called from any thread. */

/* Makes the present and every later read return READ_CANCELLED. */
void source_cancel(Source *source);
bool source_cancelled(const Source *source);
bool source_is_pipe(const Source *source);
/* A pipe, or a file that is followed. */
bool source_is_live(const Source *source);
uint64_t source_position(const Source *source);
/* As it was when opened; 0 for a pipe. */
uint64_t source_size(const Source *source);

/* What has been read of a file. It is plain data, so it may outlive the source. */
typedef struct {
    struct stat opened;
    off_t read_to;
    bool follow, rewritten;
} SourceStamp;

/* Touches no file. */
SourceStamp source_stamp(const Source *source);
/* NULL for a pipe and for standard input. */
const char *source_path(const Source *source);
/* How the file at the path, which may be NULL, differs from that. Can block on a network mount. */
SourceChange source_compare(const char *path, const SourceStamp *stamp);

#endif
