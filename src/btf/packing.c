#include "btf/packing.h"

#include "base/compiler.h"

static const Packing PACKINGS[] = {
    {"gzip", true, &CODEC_GZIP, "gzip -dc", 0, {"\x1f\x8b", 2}},
    {"bzip2", true, &CODEC_BZIP2, "bzip2 -dc", 0, {"BZh", 3}},
    {"xz", true, &CODEC_XZ, "xz -dc", 0, {"\xfd\x37zXZ", 6}},
    {"zstd", true, &CODEC_ZSTD, "zstd -dc", 0, {"\x28\xb5\x2f\xfd", 4}},
    /* pzstd begins with a skippable frame. */
    {"zstd", true, &CODEC_ZSTD, "zstd -dc", 0, {"\x50\x2a\x4d\x18", 4}},
    {"zip", true, NULL, "unzip -p", 0, {"PK\3\4", 4}},
    {"tar", true, NULL, "tar -xOf", 257, {"ustar\0", 6}},
    {"tar", true, NULL, "tar -xOf", 257, {"ustar ", 6}},
    {"7z", false, NULL, "7z e -so", 0, {"7z\xbc\xaf\x27\x1c", 6}},
    {"RAR", false, NULL, "unrar p -inul", 0, {"Rar!\x1a\x07", 6}},
    {"LZ4", false, NULL, "lz4 -dc", 0, {"\x04\x22\x4d\x18", 4}},
    {"lzip", false, NULL, "lzip -dc", 0, {"LZIP\1", 5}},
    {"compress", false, NULL, "uncompress -c", 0, {"\x1f\x9d", 2}},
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

bool packing_may_begin(const Packing *packing, Span head)
{
    if (head.length == 0)
        return true;
    for (const Packing *each = PACKINGS; each < PACKINGS + COUNT_OF(PACKINGS); each++) {
        /* zstd has sixteen kinds of skippable frames, which differ in these four bits. */
        const int free_bits =
            each->codec == &CODEC_ZSTD && each->magic.start[0] == '\x50' ? 0xf : 0;
        if (each->codec == packing->codec &&
            (head.start[0] | free_bits) == (each->magic.start[0] | free_bits) &&
            memcmp(head.start + 1, each->magic.start + 1,
                   MIN(head.length, each->magic.length) - 1) == 0)
            return true;
    }
    return false;
}
