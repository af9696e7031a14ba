#include "btf/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/output_file.h"

/* A followed file is polled, because inotify is blind on network file systems. */
enum { FOLLOW_POLL_MS = 100, FINGERPRINT_BYTES = 256, PIPE_BYTES = 1 << 20 };

struct Source {
    char *path; /* NULL for standard input */
    int descriptor;
    int cancel_pipe[2];
    bool follow;
    struct stat opened;
    off_t origin; /* standard input need not start at a file's beginning */
    _Atomic uint64_t position;
    atomic_bool cancelled;
    atomic_bool rewritten;
    /* The last bytes of a followed file, to tell growth from a rewrite that is longer. */
    char tail[FINGERPRINT_BYTES];
    size_t tail_length;
};

Source *source_open(const char *path, bool follow, Buffer *error)
{
    const bool standard_input = strcmp(path, "-") == 0;
    Source *source = memory_alloc(sizeof *source);
    source->cancel_pipe[0] = source->cancel_pipe[1] = -1;
    source->follow = follow;
    source->path = standard_input ? NULL : memory_copy_string(path);
    /* O_NONBLOCK, or opening a FIFO would wait for its writer. */
    source->descriptor = standard_input ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                        : open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    int cause = 0;
    if (source->descriptor < 0 || fstat(source->descriptor, &source->opened) != 0 ||
        pipe2(source->cancel_pipe, O_CLOEXEC) != 0)
        cause = errno;
    else if (S_ISDIR(source->opened.st_mode))
        cause = EISDIR;
    if (cause != 0) {
        buffer_add_string(error, strerror(cause));
        source_close(source);
        return NULL;
    }
    output_file_protect(path, "the trace being read");
    if (!source_is_pipe(source))
        source->origin = lseek(source->descriptor, 0, SEEK_CUR);
#ifdef F_SETPIPE_SZ
    if (S_ISFIFO(source->opened.st_mode))
        fcntl(source->descriptor, F_SETPIPE_SZ, PIPE_BYTES);
#endif
    return source;
}

void source_close(Source *source)
{
    const int descriptors[] = {source->descriptor, source->cancel_pipe[0], source->cancel_pipe[1]};
    for (size_t i = 0; i < COUNT_OF(descriptors); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    memory_free(source->path);
    memory_free(source);
}

static ssize_t fail(Buffer *error)
{
    buffer_add_string(error, strerror(errno));
    return READ_FAILED;
}

static ssize_t read_pipe(Source *source, void *bytes, size_t room, int timeout_ms, Buffer *error)
{
    struct pollfd waits[] = {{.fd = source->descriptor, .events = POLLIN},
                             {.fd = source->cancel_pipe[0], .events = POLLIN}};
    while (!source->cancelled) {
        const int ready = poll(waits, COUNT_OF(waits), timeout_ms);
        if (ready == 0)
            return READ_IDLE;
        if (ready < 0 || waits[0].revents == 0)
            continue;
        const ssize_t count = read(source->descriptor, bytes, room);
        if (count >= 0)
            return count;
        if (errno != EINTR && errno != EAGAIN)
            return fail(error);
    }
    return READ_CANCELLED;
}

static bool tail_is_intact(const Source *source)
{
    char now[FINGERPRINT_BYTES];
    const ssize_t length = source->tail_length;
    const off_t end = source->origin + source->position;
    return pread(source->descriptor, now, length, end - length) == length &&
           memcmp(now, source->tail, length) == 0;
}

static ssize_t read_followed(Source *source, char *bytes, size_t room, int timeout_ms,
                             Buffer *error)
{
    struct pollfd cancel = {.fd = source->cancel_pipe[0], .events = POLLIN};
    while (!source->cancelled) {
        const SourceStamp stamp = source_stamp(source);
        const SourceChange change = source_compare(source->path, &stamp);
        if (change == SOURCE_TRUNCATED)
            source->rewritten = true;
        if (source->rewritten || !tail_is_intact(source)) {
            source->rewritten = true;
            return READ_END;
        }
        const ssize_t count = read(source->descriptor, bytes, room);
        if (count > 0) {
            source->tail_length = MIN(count, FINGERPRINT_BYTES);
            memcpy(source->tail, bytes + count - source->tail_length, source->tail_length);
            return count;
        }
        if (count < 0)
            return fail(error);
        if (change == SOURCE_REPLACED)
            return READ_END;
        if (timeout_ms == 0)
            return READ_IDLE;
        const int nap = timeout_ms < 0 ? FOLLOW_POLL_MS : MIN(timeout_ms, FOLLOW_POLL_MS);
        poll(&cancel, 1, nap);
        timeout_ms -= timeout_ms < 0 ? 0 : nap;
    }
    return READ_CANCELLED;
}

ssize_t source_read(Source *source, void *bytes, size_t room, int timeout_ms, Buffer *error)
{
    ssize_t count = READ_CANCELLED;
    if (source_is_pipe(source)) {
        count = read_pipe(source, bytes, room, timeout_ms, error);
    } else if (source->follow) {
        count = read_followed(source, bytes, room, timeout_ms, error);
    } else if (!source->cancelled) {
        count = read(source->descriptor, bytes, room);
        if (count < 0)
            return fail(error);
    }
    if (count > 0)
        source->position += count;
    return count;
}

bool source_rewind(Source *source)
{
    if (source_is_pipe(source) || lseek(source->descriptor, source->origin, SEEK_SET) < 0)
        return false;
    source->position = 0;
    source->tail_length = 0;
    return true;
}

void source_cancel(Source *source)
{
    /* Closing the write end wakes every poll(), now and later. */
    if (!atomic_exchange(&source->cancelled, true)) {
        close(source->cancel_pipe[1]);
        source->cancel_pipe[1] = -1;
    }
}

bool source_cancelled(const Source *source)
{
    return source->cancelled;
}

bool source_is_pipe(const Source *source)
{
    return !S_ISREG(source->opened.st_mode);
}

bool source_is_live(const Source *source)
{
    return source_is_pipe(source) || source->follow;
}

uint64_t source_position(const Source *source)
{
    return source->position;
}

uint64_t source_size(const Source *source)
{
    return source_is_pipe(source) ? 0 : source->opened.st_size;
}

SourceStamp source_stamp(const Source *source)
{
    return (SourceStamp){source->opened, source->origin + source->position, source->follow,
                         source->rewritten};
}

const char *source_path(const Source *source)
{
    return source_is_pipe(source) ? NULL : source->path;
}

SourceChange source_compare(const char *path, const SourceStamp *stamp)
{
    struct stat now;
    if (path == NULL || stat(path, &now) != 0)
        return stamp->rewritten ? SOURCE_TRUNCATED : SOURCE_UNCHANGED;
    if (now.st_ino != stamp->opened.st_ino || now.st_dev != stamp->opened.st_dev)
        return SOURCE_REPLACED;
    if (stamp->rewritten || now.st_size < stamp->read_to)
        return SOURCE_TRUNCATED;
    const bool touched =
        now.st_size != stamp->opened.st_size || now.st_mtime != stamp->opened.st_mtime;
    return touched && !stamp->follow ? SOURCE_MODIFIED : SOURCE_UNCHANGED;
}
