#include "base/fingerprint.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/compiler.h"
#include "base/file_io.h"
#include "base/hash.h"

enum { SAMPLE_BYTES = 32 << 10, SPREAD_SAMPLES = 64, SPREAD_SAMPLE_BYTES = 4 << 10 };

uint64_t fingerprint_of_text(Span text)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < text.length; i++)
        hash = (hash ^ (text.start[i] & 0xff)) * UINT64_C(0x100000001b3);
    return hash;
}

Fingerprint fingerprint_of_file(const char *path, int64_t most)
{
    Fingerprint print = {.size = -1};
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat file;
    if (descriptor < 0)
        return print;
    if (fstat(descriptor, &file) == 0) {
        char samples[2 * SAMPLE_BYTES];
        const int64_t size = MIN(file.st_size, most);
        const ssize_t length = MIN(size, SAMPLE_BYTES);
        if (pread(descriptor, samples, length, 0) == length &&
            pread(descriptor, samples + length, length, size - length) == length)
            print = (Fingerprint){size, fingerprint_of_text((Span){samples, 2 * length})};
    }
    close(descriptor);
    return print;
}

bool fingerprint_of_samples(int descriptor, uint64_t size, uint64_t *hash)
{
    char sample[SPREAD_SAMPLE_BYTES];
    const size_t length = MIN(size, sizeof sample);
    const uint64_t count = MIN((size + sizeof sample - 1) / sizeof sample, SPREAD_SAMPLES);
    const uint64_t step = count > 1 ? (size - length + count - 2) / (count - 1) : 0;
    *hash = 0;
    for (uint64_t i = 0; i < count; i++) {
        if (!file_io_read(descriptor, sample, length, MIN(i * step, size - length)))
            return false;
        *hash = hash_add(*hash, hash_bytes(sample, length));
    }
    return true;
}
