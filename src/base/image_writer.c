#include "base/image_writer.h"

#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <time.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/file_io.h"
#include "base/hash.h"
#include "base/memory.h"

enum { FLUSH_BYTES = 1 << 20 };

struct ImageWriter {
    int descriptor;
    bool shares_file_with_spill;
    VECTOR(ImageSlab) slabs;

    pthread_mutex_t lock; /* for the rest */
    VECTOR(ImageAttachment) attachments;
    Buffer unwritten;
    uint64_t written;
    int failure;
};

ImageWriter *image_writer_new(int descriptor, Spill *spill)
{
    ImageWriter *writer = memory_alloc(sizeof *writer);
    writer->descriptor = descriptor;
    writer->shares_file_with_spill = spill != NULL && spill_state(spill).descriptor == descriptor;
    writer->written = writer->shares_file_with_spill ? spill_state(spill).end : IMAGE_HEADER_BYTES;
    pthread_mutex_init(&writer->lock, NULL);
    return writer;
}

void image_writer_free(ImageWriter *writer)
{
    VECTOR_FREE(&writer->slabs);
    VECTOR_FREE(&writer->attachments);
    buffer_free(&writer->unwritten);
    pthread_mutex_destroy(&writer->lock);
    memory_free(writer);
}

static void write_out(ImageWriter *writer, Span bytes)
{
    if (writer->failure == 0 &&
        !file_io_write(writer->descriptor, bytes.start, bytes.length, writer->written))
        writer->failure = errno;
    writer->written += bytes.length;
}

static void flush(ImageWriter *writer)
{
    write_out(writer, buffer_span(&writer->unwritten));
    buffer_truncate(&writer->unwritten, 0);
}

static uint64_t end_of(const ImageWriter *writer)
{
    return writer->written + writer->unwritten.length;
}

static void pad_to(ImageWriter *writer, size_t multiple)
{
    while (end_of(writer) % multiple != 0)
        buffer_add_byte(&writer->unwritten, '\0');
}

uint64_t image_writer_add(ImageWriter *writer, const void *bytes, size_t size)
{
    pthread_mutex_lock(&writer->lock);
    pad_to(writer, sizeof(uint64_t));
    const uint64_t offset = end_of(writer);
    if (writer->unwritten.length + size > FLUSH_BYTES)
        flush(writer);
    if (size > FLUSH_BYTES)
        write_out(writer, (Span){bytes, size});
    else if (size > 0)
        buffer_add(&writer->unwritten, (Span){bytes, size});
    pthread_mutex_unlock(&writer->lock);
    return offset;
}

static int compare_slabs(const void *a, const void *b)
{
    const ImageSlab *left = a;
    const ImageSlab *right = b;
    return COMPARE(left->address, right->address);
}

void image_writer_add_arena(ImageWriter *writer, const Arena *arena, Progress *progress)
{
    for (size_t i = 0; i < arena->slabs.count; i++) {
        const Span used = arena_expose(arena, i);
        uint64_t offset = writer->shares_file_with_spill ? arena->slabs.items[i].offset : 0;
        if (!progress_step(progress, used.length) && writer->failure == 0)
            writer->failure = ECANCELED;
        if (offset == 0) {
            offset = image_writer_add(writer, used.start, used.length);
            spill_trim(arena->spill);
        }
        VECTOR_PUSH(&writer->slabs, (ImageSlab){(uintptr_t)used.start, offset, used.length});
    }
    VECTOR_SORT(&writer->slabs, compare_slabs);
}

uint64_t image_writer_locate(const ImageWriter *writer, const void *address)
{
    const uint64_t offset =
        image_format_locate(writer->slabs.items, writer->slabs.count, (uintptr_t)address);
    assert(offset != 0);
    return offset;
}

void image_writer_attach(ImageWriter *writer, MapKey key, Span attachment)
{
    const uint64_t offset = image_writer_add(writer, attachment.start, attachment.length);
    pthread_mutex_lock(&writer->lock);
    VECTOR_PUSH(&writer->attachments, (ImageAttachment){key, offset, attachment.length});
    pthread_mutex_unlock(&writer->lock);
}

uint64_t image_writer_size(ImageWriter *writer)
{
    pthread_mutex_lock(&writer->lock);
    const uint64_t size = end_of(writer);
    pthread_mutex_unlock(&writer->lock);
    return size;
}

static int compare_attachments(const void *a, const void *b)
{
    const ImageAttachment *left = a;
    const ImageAttachment *right = b;
    return image_format_compare_keys(left->key, right->key);
}

static uint64_t new_seed(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return hash_add(hash_add(getpid(), now.tv_sec), now.tv_nsec);
}

bool image_writer_finish(ImageWriter *writer, uint64_t version, Progress *progress)
{
    ImageHeader header = {.byte_order = IMAGE_BYTE_ORDER,
                          .pointer_bytes = sizeof(void *),
                          .version = version,
                          .seed = new_seed(),
                          .slab_count = writer->slabs.count,
                          .attachment_count = writer->attachments.count};
    memcpy(header.magic, IMAGE_MAGIC, sizeof header.magic);
    VECTOR_SORT(&writer->attachments, compare_attachments);
    header.slabs =
        image_writer_add(writer, writer->slabs.items, writer->slabs.count * sizeof(ImageSlab));
    header.attachments = image_writer_add(writer, writer->attachments.items,
                                          writer->attachments.count * sizeof(ImageAttachment));
    pad_to(writer, IMAGE_PAGE_BYTES);
    flush(writer);
    header.sums = writer->written;
    header.header_sum = image_format_sum_header(&header);
    errno = writer->failure;
    return writer->failure == 0 &&
           image_format_sum_file(&header, writer->descriptor, true, progress) &&
           file_io_write(writer->descriptor, &header, sizeof header, 0);
}
