/*
 * A file that holds arenas as they were in memory, mapped for reading from any thread.
 *
 * Gigabytes cannot be checked in an instant, so each page is checked when it is first asked for. If
 * that fails there is nothing to return, and the damage handler ends or restarts the program.
 */
#ifndef BTFTOP_BASE_IMAGE_H
#define BTFTOP_BASE_IMAGE_H

#include <stdatomic.h>
#include <sys/stat.h>

#include "base/compiler.h"
#include "base/image_format.h"
#include "base/span.h"

typedef struct {
    uint8_t *bytes;
    ImageHeader header;
    _Atomic uint64_t *sound; /* a bit for each page that has been checked */
    const ImageSlab *slabs;
    int descriptor;
    struct stat opened;
} Image;

/*
 * NULL if there is no usable one, with the cause as in "it is cut short"; for a missing file that
 * is NULL too. A small image is checked whole, and so is any unless `is_lazy`.
 */
Image *image_open(const char *path, uint64_t version, bool is_lazy, const char **cause);
/* Takes NULL. */
void image_close(Image *image);
/* Whether any is open. Safe in a signal handler. */
bool image_is_any_open(void);

/* The handler may be called on any thread, and must not return. Without one, damage aborts. */
void image_set_damage_handler(void (*handler)(void));
_Noreturn void image_report_damage(void);
/* Counts it as damage if the file has been written to since it was opened. Takes NULL. */
void image_check_untouched(const Image *image);

/* Whether the bytes lie within the image, and are sound. */
bool image_holds(const Image *image, uint64_t offset, uint64_t size);

static inline void *image_at(const Image *image, uint64_t offset, size_t size)
{
    const uint64_t page = offset / IMAGE_PAGE_BYTES;
    const bool is_known =
        offset < image->header.sums && offset % IMAGE_PAGE_BYTES + size <= IMAGE_PAGE_BYTES &&
        (atomic_load_explicit(&image->sound[page / 64], memory_order_relaxed) >> page % 64 & 1);
    if (UNLIKELY(!is_known) && !image_holds(image, offset, size))
        image_report_damage();
    return image->bytes + offset;
}

/* These two follow a pointer that is stored in the image. */
const uint8_t *image_follow(const Image *image, const void *stored, size_t most_bytes);
const char *image_follow_text(const Image *image, const char *stored);

/* False if there is none with that key. */
bool image_find(const Image *image, MapKey key, Span *attachment);
/* The same, but damage is only another reason for false. */
bool image_try_find(const Image *image, MapKey key, Span *attachment);

#endif
