/* Reads INI files through inih, and reports each mistake with its file and line. */
#ifndef BTFTOP_UI_INI_FILE_H
#define BTFTOP_UI_INI_FILE_H

#include "base/buffer.h"

typedef struct {
    const char *section, *key, *value;
    Span comment; /* from the ; on, if there is one after the value */
} IniEntry;

/* Adds a sentence to `mistake` if the entry is wrong. */
typedef void IniHandler(void *context, IniEntry entry, Buffer *mistake);

/* Adds a line "NAME:LINE: mistake" to `mistakes` for each. */
void ini_file_parse(const char *name, const char *text, IniHandler *handler, void *context,
                    Buffer *mistakes);

#endif
