/* Reading and writing at an offset, in full or not at all. */
#ifndef BTFTOP_BASE_FILE_IO_H
#define BTFTOP_BASE_FILE_IO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Both return false with errno set; a file that ends too early gives EIO. */
bool file_io_read(int descriptor, void *bytes, size_t size, uint64_t offset);
bool file_io_write(int descriptor, const void *bytes, size_t size, uint64_t offset);

#endif
