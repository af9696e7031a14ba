#include "indexer/index_stamp.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/wire.h"

static void put_options(Buffer *out, const IndexOptions *options)
{
    wire_put(out, options->dialect);
    wire_put(out, options->wrap.mode);
    wire_put(out, options->wrap.bits);
    wire_put(out, options->wrap.time.has_unit);
    wire_put_signed(out, options->wrap.time.digits);
    wire_put_signed(out, options->wrap.time.exponent);
    wire_put(out, options->idle_glob_count);
    for (size_t i = 0; i < options->idle_glob_count; i++)
        wire_put_text(out, span_of(options->idle_globs[i]));
    if (options->member != NULL)
        wire_put_text(out, span_of(options->member));
}

bool index_stamp_make(const char *path, const IndexOptions *options, Buffer *stamp)
{
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    struct stat file;
    uint64_t content = 0;
    const bool is_read = descriptor >= 0 && fstat(descriptor, &file) == 0 &&
                         S_ISREG(file.st_mode) &&
                         fingerprint_of_samples(descriptor, file.st_size, &content);
    if (descriptor >= 0)
        close(descriptor);
    if (!is_read)
        return false;
    buffer_truncate(stamp, 0);
    wire_put(stamp, file.st_size);
    wire_put_signed(stamp, file.st_mtim.tv_sec);
    wire_put(stamp, file.st_mtim.tv_nsec);
    wire_put(stamp, content);
    put_options(stamp, options);
    return true;
}

const char *index_stamp_compare(Span stored, Span wanted)
{
    static const char *const DIFFERENCES[] = {"it is stale, for the trace's size differs",
                                              "it is stale, for the trace's time differs",
                                              "it is stale, for the trace's time differs",
                                              "it is stale, for the trace's content differs"};
    WireReader then = {.rest = stored};
    WireReader now = {.rest = wanted};
    for (size_t i = 0; i < COUNT_OF(DIFFERENCES); i++)
        if (wire_get(&then) != wire_get(&now))
            return DIFFERENCES[i];
    return span_equal(then.rest, now.rest) ? NULL : "it was made with other reading options";
}
