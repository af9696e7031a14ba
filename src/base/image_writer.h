/* Writes an image. The first failure is kept, and makes all further steps do nothing. */
#ifndef BTFTOP_BASE_IMAGE_WRITER_H
#define BTFTOP_BASE_IMAGE_WRITER_H

#include "base/arena.h"
#include "base/image_format.h"

typedef struct ImageWriter ImageWriter;

/* `spill` may be NULL. If it is in this very file, what it has moved there stays in place. */
ImageWriter *image_writer_new(int descriptor, Spill *spill);
void image_writer_free(ImageWriter *writer);

/* Stores an arena that will change no more. Its bytes count as steps of the progress. */
void image_writer_add_arena(ImageWriter *writer, const Arena *arena, Progress *progress);
/* The offset of something in those arenas. */
uint64_t image_writer_locate(const ImageWriter *writer, const void *address);

/* These three are for any thread. The first returns the offset, which is a multiple of 8. */
uint64_t image_writer_add(ImageWriter *writer, const void *bytes, size_t size);
void image_writer_attach(ImageWriter *writer, MapKey key, Span attachment);
uint64_t image_writer_size(ImageWriter *writer);

/* Adds the tables, the checksums and the header. False with errno set, also for an earlier step. */
bool image_writer_finish(ImageWriter *writer, uint64_t version, Progress *progress);

#endif
