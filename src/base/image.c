#include "base/image.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file_io.h"
#include "base/memory.h"
#include "base/search.h"

/* Checking this much takes about a millisecond. */
enum { SMALL_IMAGE_BYTES = 8 << 20 };

static const char DAMAGED[] = "it is damaged";
static _Atomic(void (*)(void)) damage_handler;
static atomic_int open_count;

static uint64_t size_of(const ImageHeader *header)
{
    return header->sums + header->sums / IMAGE_PAGE_BYTES * sizeof(uint64_t);
}

static bool is_table(const ImageHeader *header, uint64_t offset, uint64_t count, size_t item_size)
{
    return offset % sizeof(uint64_t) == 0 && offset <= header->sums &&
           count <= (header->sums - offset) / item_size;
}

/* These return what is wrong, or NULL. */

static const char *read_header(Image *image, uint64_t version)
{
    const ImageHeader *header = &image->header;
    if (fstat(image->descriptor, &image->opened) != 0 || !S_ISREG(image->opened.st_mode))
        return "it is no regular file";
    const uint64_t size = image->opened.st_size;
    if (!file_io_read(image->descriptor, &image->header, MIN(size, sizeof *header), 0))
        return strerror(errno);
    if (memcmp(header->magic, IMAGE_MAGIC, MIN(size, sizeof header->magic)) != 0)
        return "it is no index of btftop's, or damaged";
    if (size < sizeof *header)
        return "it is cut short";
    if (header->byte_order == __builtin_bswap32(IMAGE_BYTE_ORDER) ||
        header->pointer_bytes != sizeof(void *))
        return "it was made for another byte order or word size";
    if (header->version != version)
        return "it was made by another version of btftop";
    if (header->header_sum != image_format_sum_header(header) ||
        header->sums % IMAGE_PAGE_BYTES != 0 || header->sums > INT64_MAX ||
        size > size_of(header) ||
        !is_table(header, header->slabs, header->slab_count, sizeof(ImageSlab)) ||
        !is_table(header, header->attachments, header->attachment_count, sizeof(ImageAttachment)))
        return DAMAGED;
    return size < size_of(header) ? "it is cut short" : NULL;
}

static const char *map(Image *image, bool is_lazy)
{
    const ImageHeader *header = &image->header;
    const bool checks_all = !is_lazy || header->sums <= SMALL_IMAGE_BYTES;
    if (checks_all && !image_format_sum_file(header, image->descriptor, false, NULL))
        return errno == EBADMSG ? DAMAGED : strerror(errno);
    const size_t size = size_of(header);
    void *bytes = size == size_of(header)
                      ? mmap(NULL, size, PROT_READ, MAP_SHARED, image->descriptor, 0)
                      : MAP_FAILED;
    if (bytes == MAP_FAILED)
        return "there is no room to map it";
    const size_t words = header->sums / IMAGE_PAGE_BYTES / 64 + 1;
    image->bytes = bytes;
    image->sound = memory_alloc(words * sizeof *image->sound);
    for (size_t i = 0; checks_all && i < words; i++)
        atomic_init(&image->sound[i], UINT64_MAX);
    if (!image_holds(image, header->slabs, header->slab_count * sizeof(ImageSlab)))
        return DAMAGED;
    image->slabs = image_at(image, header->slabs, 0);
    return NULL;
}

Image *image_open(const char *path, uint64_t version, bool is_lazy, const char **cause)
{
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0) {
        *cause = access(path, F_OK) != 0 ? NULL : "it cannot be read";
        return NULL;
    }
    Image *image = memory_alloc(sizeof *image);
    image->descriptor = descriptor;
    open_count++;
    if ((*cause = read_header(image, version)) == NULL && (*cause = map(image, is_lazy)) == NULL)
        return image;
    image_close(image);
    return NULL;
}

void image_close(Image *image)
{
    if (image == NULL)
        return;
    if (image->bytes != NULL)
        munmap(image->bytes, size_of(&image->header));
    close(image->descriptor);
    memory_free(image->sound);
    memory_free(image);
    open_count--;
}

bool image_is_any_open(void)
{
    return open_count > 0;
}

void image_set_damage_handler(void (*handler)(void))
{
    damage_handler = handler;
}

_Noreturn void image_report_damage(void)
{
    void (*handler)(void) = damage_handler;
    if (handler != NULL)
        handler();
    abort();
}

void image_check_untouched(const Image *image)
{
    struct stat now;
    if (image != NULL && fstat(image->descriptor, &now) == 0 &&
        (now.st_size != image->opened.st_size ||
         now.st_mtim.tv_sec != image->opened.st_mtim.tv_sec ||
         now.st_mtim.tv_nsec != image->opened.st_mtim.tv_nsec))
        image_report_damage();
}

static bool check_page(const Image *image, uint64_t page)
{
    const uint64_t bit = UINT64_C(1) << page % 64;
    if (atomic_load_explicit(&image->sound[page / 64], memory_order_relaxed) & bit)
        return true;
    uint64_t sum = 0;
    memcpy(&sum, image->bytes + image->header.sums + page * sizeof sum, sizeof sum);
    if (sum != image_format_sum_page(&image->header, page, image->bytes + page * IMAGE_PAGE_BYTES))
        return false;
    atomic_fetch_or_explicit(&image->sound[page / 64], bit, memory_order_relaxed);
    return true;
}

bool image_holds(const Image *image, uint64_t offset, uint64_t size)
{
    if (offset < IMAGE_HEADER_BYTES || offset > image->header.sums ||
        size > image->header.sums - offset)
        return false;
    for (uint64_t page = offset / IMAGE_PAGE_BYTES; page * IMAGE_PAGE_BYTES < offset + size; page++)
        if (!check_page(image, page))
            return false;
    return true;
}

static uint64_t locate(const Image *image, const void *stored)
{
    const uint64_t offset =
        image_format_locate(image->slabs, image->header.slab_count, (uintptr_t)stored);
    if (offset == 0 || offset >= image->header.sums)
        image_report_damage();
    return offset;
}

const uint8_t *image_follow(const Image *image, const void *stored, size_t most_bytes)
{
    const uint64_t offset = locate(image, stored);
    return image_at(image, offset, MIN(most_bytes, image->header.sums - offset));
}

const char *image_follow_text(const Image *image, const char *stored)
{
    const uint64_t start = locate(image, stored);
    for (uint64_t offset = start;;) {
        const size_t rest_of_page = IMAGE_PAGE_BYTES - offset % IMAGE_PAGE_BYTES;
        if (memchr(image_at(image, offset, rest_of_page), '\0', rest_of_page) != NULL)
            return image_at(image, start, 1);
        offset += rest_of_page;
    }
}

/* NULL if it is damaged. */
static const ImageAttachment *attachment_at(const Image *image, size_t index)
{
    const uint64_t offset = image->header.attachments + index * sizeof(ImageAttachment);
    return image_holds(image, offset, sizeof(ImageAttachment)) ? image_at(image, offset, 0) : NULL;
}

typedef enum { LOOK_UP_FOUND, LOOK_UP_ABSENT, LOOK_UP_DAMAGED } LookUp;

static LookUp look_up(const Image *image, MapKey key, Span *attachment)
{
    const size_t count = image->header.attachment_count;
    size_t index = 0;
    /* It ends at a damaged entry, unless sound ones tell that the key is elsewhere. */
    SEARCH_FIRST(index, count, i,
                 attachment_at(image, i) != NULL &&
                     image_format_compare_keys(attachment_at(image, i)->key, key) < 0);
    if (index == count)
        return LOOK_UP_ABSENT;
    const ImageAttachment *found = attachment_at(image, index);
    if (found != NULL && !map_keys_equal(found->key, key))
        return LOOK_UP_ABSENT;
    if (found == NULL || !image_holds(image, found->offset, found->size))
        return LOOK_UP_DAMAGED;
    *attachment = (Span){image_at(image, found->offset, 0), found->size};
    return LOOK_UP_FOUND;
}

bool image_find(const Image *image, MapKey key, Span *attachment)
{
    const LookUp result = look_up(image, key, attachment);
    if (result == LOOK_UP_DAMAGED)
        image_report_damage();
    return result == LOOK_UP_FOUND;
}

bool image_try_find(const Image *image, MapKey key, Span *attachment)
{
    return look_up(image, key, attachment) == LOOK_UP_FOUND;
}
