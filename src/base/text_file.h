/* Small files that people edit: configuration, themes, rules. */
#ifndef BTFTOP_BASE_TEXT_FILE_H
#define BTFTOP_BASE_TEXT_FILE_H

#include "base/buffer.h"

/* Reads a whole file of at most 16 MiB. False, with errno set, on failure. */
bool text_file_read_bytes(const char *path, Buffer *bytes);
/* The same, as UTF-8 with LF and no byte-order mark, whichever way it was saved. */
bool text_file_read(const char *path, Buffer *text);

#endif
