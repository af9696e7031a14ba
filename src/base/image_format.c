#include "base/image_format.h"

#include <errno.h>
#include <stdatomic.h>

#include "base/compiler.h"
#include "base/file_io.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/search.h"

enum { LANES = 8, BATCH_PAGES = 64 };

typedef struct {
    const ImageHeader *header;
    int descriptor;
    bool stores;
    atomic_int failure;
} Summing;

uint64_t image_format_locate(const ImageSlab *slabs, size_t count, uint64_t address)
{
    size_t after = 0;
    SEARCH_FIRST(after, count, i, slabs[i].address <= address);
    const ImageSlab *slab = after > 0 ? &slabs[after - 1] : NULL;
    return slab != NULL && address - slab->address < slab->size
               ? slab->offset + (address - slab->address)
               : 0;
}

int image_format_compare_keys(MapKey a, MapKey b)
{
    return a.first != b.first ? COMPARE(a.first, b.first) : COMPARE(a.second, b.second);
}

uint64_t image_format_sum_header(const ImageHeader *header)
{
    const void *bytes = header;
    return hash_bytes(bytes, offsetof(ImageHeader, header_sum));
}

/* Each step can be undone, so a change within one word never goes unnoticed. */
uint64_t image_format_sum_page(const ImageHeader *header, uint64_t page, const uint8_t *bytes)
{
    uint64_t lanes[LANES] = {0};
    for (const uint8_t *row = bytes; row < bytes + IMAGE_PAGE_BYTES; row += sizeof lanes) {
#pragma GCC unroll 8
        for (size_t i = 0; i < LANES; i++) {
            uint64_t word = 0;
            memcpy(&word, row + i * sizeof word, sizeof word);
            word = (lanes[i] ^ word) * UINT64_C(0x9e3779b97f4a7c15);
            lanes[i] = word ^ word >> 29;
        }
    }
    uint64_t sum = hash_add(header->seed, page);
    for (size_t i = 0; i < LANES; i++)
        sum = hash_add(sum, lanes[i]);
    return sum;
}

/* Returns an errno, or 0. */
static int sum_pages(const Summing *summing, uint64_t first, size_t count, uint8_t *bytes)
{
    uint64_t sums[BATCH_PAGES];
    uint64_t stored[BATCH_PAGES];
    const uint64_t place = summing->header->sums + first * sizeof *sums;
    if (!file_io_read(summing->descriptor, bytes, count * IMAGE_PAGE_BYTES,
                      first * IMAGE_PAGE_BYTES))
        return errno;
    /* The header has a checksum of its own, and is written last. */
    if (first == 0)
        memset(bytes, 0, sizeof(ImageHeader));
    for (size_t i = 0; i < count; i++)
        sums[i] = image_format_sum_page(summing->header, first + i, bytes + i * IMAGE_PAGE_BYTES);
    if (summing->stores)
        return file_io_write(summing->descriptor, sums, count * sizeof *sums, place) ? 0 : errno;
    if (!file_io_read(summing->descriptor, stored, count * sizeof *stored, place))
        return errno;
    return memcmp(sums, stored, count * sizeof *sums) == 0 ? 0 : EBADMSG;
}

static void sum_batch(void *context, size_t index, Progress *progress)
{
    Summing *summing = context;
    const uint64_t first = UINT64_C(1) * index * BATCH_PAGES;
    const size_t count = MIN(summing->header->sums / IMAGE_PAGE_BYTES - first, BATCH_PAGES);
    if (summing->failure != 0)
        return;
    uint8_t bytes[BATCH_PAGES * IMAGE_PAGE_BYTES];
    const int failure = sum_pages(summing, first, count, bytes);
    if (failure != 0)
        summing->failure = failure;
    progress_step(progress, count * IMAGE_PAGE_BYTES / BATCH_PAGES);
}

bool image_format_sum_file(const ImageHeader *header, int descriptor, bool stores,
                           Progress *progress)
{
    Summing summing = {.header = header, .descriptor = descriptor, .stores = stores};
    const size_t batches = (header->sums / IMAGE_PAGE_BYTES + BATCH_PAGES - 1) / BATCH_PAGES;
    if (progress != NULL)
        progress->total = header->sums / BATCH_PAGES;
    const bool is_whole =
        parallel_for_each(batches, batches > BATCH_PAGES, sum_batch, &summing, progress);
    errno = is_whole ? summing.failure : ECANCELED;
    return errno == 0;
}
