#include "base/file_io.h"

#include <errno.h>
#include <unistd.h>

/* Whether to go on after a call that returned `count`. */
static bool advance(ssize_t count, size_t *done)
{
    if (count == 0)
        errno = EIO;
    if (count > 0)
        *done += count;
    return count > 0 || errno == EINTR;
}

bool file_io_read(int descriptor, void *bytes, size_t size, uint64_t offset)
{
    uint8_t *start = bytes;
    size_t done = 0;
    while (done < size &&
           advance(pread(descriptor, start + done, size - done, offset + done), &done))
        continue;
    return done == size;
}

bool file_io_write(int descriptor, const void *bytes, size_t size, uint64_t offset)
{
    const uint8_t *start = bytes;
    size_t done = 0;
    while (done < size &&
           advance(pwrite(descriptor, start + done, size - done, offset + done), &done))
        continue;
    return done == size;
}
