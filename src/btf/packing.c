#include "btf/packing.h"

#include "base/compiler.h"

static const Packing PACKINGS[] = {
    {"gzip", UNPACK_BY_GUNZIP, "gzip -dc", 0, {"\x1f\x8b", 2}},
    {"bzip2", UNPACK_BY_LIBARCHIVE, "bzip2 -dc", 0, {"BZh", 3}},
    {"xz", UNPACK_BY_LIBARCHIVE, "xz -dc", 0, {"\xfd\x37zXZ", 6}},
    {"zstd", UNPACK_BY_LIBARCHIVE, "zstd -dc", 0, {"\x28\xb5\x2f\xfd", 4}},
    /* pzstd begins with a skippable frame. */
    {"zstd", UNPACK_BY_LIBARCHIVE, "zstd -dc", 0, {"\x50\x2a\x4d\x18", 4}},
    {"zip", UNPACK_BY_LIBARCHIVE, "unzip -p", 0, {"PK\3\4", 4}},
    {"tar", UNPACK_BY_LIBARCHIVE, "tar -xOf", 257, {"ustar\0", 6}},
    {"tar", UNPACK_BY_LIBARCHIVE, "tar -xOf", 257, {"ustar ", 6}},
    {"7z", UNPACK_NOT, "7z e -so", 0, {"7z\xbc\xaf\x27\x1c", 6}},
    {"RAR", UNPACK_NOT, "unrar p -inul", 0, {"Rar!\x1a\x07", 6}},
    {"LZ4", UNPACK_NOT, "lz4 -dc", 0, {"\x04\x22\x4d\x18", 4}},
    {"lzip", UNPACK_NOT, "lzip -dc", 0, {"LZIP\1", 5}},
    {"compress", UNPACK_NOT, "uncompress -c", 0, {"\x1f\x9d", 2}},
};

const Packing *packing_recognise(Span head)
{
    for (const Packing *each = PACKINGS; each < PACKINGS + COUNT_OF(PACKINGS); each++) {
        const bool fits = head.length >= each->offset + each->magic.length;
        /* A tar header's name is padded with zeros, which no text has. */
        if (fits && memcmp(head.start + each->offset, each->magic.start, each->magic.length) == 0 &&
            (each->offset == 0 || memchr(head.start, 0, each->offset) != NULL))
            return each;
    }
    return NULL;
}
