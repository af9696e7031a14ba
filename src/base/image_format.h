/*
 * An image's file, for its reader and its writer: a header, the slabs of arenas just as they were
 * in memory, attachments, the tables of those two, and last a checksum for each page between.
 */
#ifndef BTFTOP_BASE_IMAGE_FORMAT_H
#define BTFTOP_BASE_IMAGE_FORMAT_H

#include "base/map.h"
#include "base/progress.h"

enum { IMAGE_PAGE_BYTES = 4096 };
/* As large as any system's pages, since a spill maps what follows it. */
enum { IMAGE_HEADER_BYTES = 64 << 10 };

#define IMAGE_MAGIC "BTFX\r\n\032\n"
#define IMAGE_BYTE_ORDER UINT32_C(0x01020304)

typedef struct {
    char magic[sizeof IMAGE_MAGIC - 1];
    uint32_t byte_order, pointer_bytes;
    uint64_t version;
    /* What is above stays in its place in every version. */
    uint64_t seed; /* of the checksums; another for each file, so that no two can be mixed */
    uint64_t slabs, slab_count, attachments, attachment_count;
    uint64_t sums; /* where they begin, which is where the pages end */
    uint64_t header_sum;
} ImageHeader;

/* Sorted by address. */
typedef struct {
    uint64_t address; /* that it had in the writer, and that pointers in the image still have */
    uint64_t offset, size;
} ImageSlab;

/* Sorted by key. */
typedef struct {
    MapKey key;
    uint64_t offset, size;
} ImageAttachment;

/* The offset of an address; 0 if no slab has it. */
uint64_t image_format_locate(const ImageSlab *slabs, size_t count, uint64_t address);
int image_format_compare_keys(MapKey a, MapKey b);

uint64_t image_format_sum_header(const ImageHeader *header);
uint64_t image_format_sum_page(const ImageHeader *header, uint64_t page, const uint8_t *bytes);

/*
 * Reads every page, on all cores, and stores its checksum or else compares it. False with errno
 * set: EBADMSG for a wrong one, ECANCELED if the progress was cancelled.
 */
bool image_format_sum_file(const ImageHeader *header, int descriptor, bool stores,
                           Progress *progress);

#endif
