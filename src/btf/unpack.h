/* Compressed files and archives. The only code that uses libarchive. */
#ifndef BTFTOP_BTF_UNPACK_H
#define BTFTOP_BTF_UNPACK_H

#include "btf/source.h"

typedef struct Unpacker Unpacker;

enum { UNPACK_MAGIC_BYTES = 6 };

/* The name of the compression that these first bytes announce, or NULL. */
const char *unpack_recognise(Span head);

/*
 * `head` was already read from the source and must outlive the unpacker. In an archive, the first
 * member that looks like a trace is read. Returns NULL and the cause on failure.
 */
Unpacker *unpack_open(Source *source, Span head, Buffer *error);
void unpack_close(Unpacker *unpacker);

/* As source_read(), but it never idles. */
ssize_t unpack_read(Unpacker *unpacker, void *bytes, size_t room, Buffer *error);
/* The member being read, or "" if this is no archive. */
const char *unpack_member(const Unpacker *unpacker);

#endif
