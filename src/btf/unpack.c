#include "btf/unpack.h"

#include "base/memory.h"

typedef struct {
    const char *name;
    Span magic;
    const char *command;
} Compression;

static const Compression COMPRESSIONS[] = {
    {"gzip", {"\x1f\x8b", 2}, "gzip -dc"},
    {"bzip2", {"BZh", 3}, "bzip2 -dc"},
    {"xz", {"\xfd\x37zXZ", 6}, "xz -dc"},
    {"zstd", {"\x28\xb5\x2f\xfd", 4}, "zstd -dc"},
    {"zstd", {"\x50\x2a\x4d\x18", 4}, "zstd -dc"}, /* pzstd begins with a skippable frame */
    {"zip", {"PK\3\4", 4}, "unzip -p"},
};

static const Compression *find_compression(Span head)
{
    for (size_t i = 0; i < COUNT_OF(COMPRESSIONS); i++) {
        const Span magic = COMPRESSIONS[i].magic;
        if (span_equal((Span){head.start, MIN(head.length, magic.length)}, magic))
            return &COMPRESSIONS[i];
    }
    return NULL;
}

const char *unpack_recognise(Span head)
{
    const Compression *compression = find_compression(head);
    return compression != NULL ? compression->name : NULL;
}

#ifdef HAVE_LIBARCHIVE

#include <archive.h>
#include <archive_entry.h>

enum { INPUT_BYTES = 128 << 10, SAMPLE_BYTES = 4096 };

struct Unpacker {
    struct archive *archive;
    Source *source;
    Span head;
    const char *compression;
    Buffer member, source_error;
    Span unread; /* the rest of libarchive's present block */
    char input[INPUT_BYTES];
};

static la_ssize_t supply_input(UNUSED struct archive *archive, void *context, const void **bytes)
{
    Unpacker *unpacker = context;
    const Span head = unpacker->head;
    unpacker->head.length = 0;
    *bytes = head.length > 0 ? head.start : unpacker->input;
    if (head.length > 0)
        return head.length;
    const ssize_t count = source_read(unpacker->source, unpacker->input, sizeof unpacker->input,
                                      WAIT_FOREVER, &unpacker->source_error);
    return count >= 0 ? count : ARCHIVE_FATAL;
}

static ssize_t fail(const Unpacker *unpacker, Buffer *error)
{
    const char *cause = archive_error_string(unpacker->archive);
    if (unpacker->source_error.length > 0)
        buffer_add(error, buffer_span(&unpacker->source_error));
    else
        buffer_printf(error, "the %s data is cut short or damaged (%s)", unpacker->compression,
                      cause != NULL ? cause : "unexpected end");
    return source_cancelled(unpacker->source) ? READ_CANCELLED : READ_FAILED;
}

/* Block by block, since archive_read_data() drops what it has gathered when it meets a cut. */
static int next_block(Unpacker *unpacker)
{
    const void *block = NULL;
    size_t size = 0;
    la_int64_t offset = 0;
    int status = ARCHIVE_OK;
    while (status == ARCHIVE_OK && size == 0)
        status = archive_read_data_block(unpacker->archive, &block, &size, &offset);
    unpacker->unread = status == ARCHIVE_OK ? (Span){block, size} : span_of("");
    return status;
}

static bool looks_like_trace(const char *name, Span start)
{
    char sample[SAMPLE_BYTES + 1] = {0};
    span_move(&start, sample, SAMPLE_BYTES);
    const char *slash = strrchr(name, '/');
    const char *extension = strrchr(name, '.');
    if ((slash != NULL ? slash[1] : name[0]) == '.') /* macOS adds a ._twin of every file */
        return false;
    return (extension != NULL && span_is(span_of(extension), ".btf")) ||
           strcasestr(sample, "#version") != NULL || strcasestr(sample, "#timescale") != NULL ||
           strstr(sample, ",T,") != NULL;
}

static bool find_member(Unpacker *unpacker, Buffer *error)
{
    struct archive_entry *entry = NULL;
    int status = ARCHIVE_OK;
    while ((status = archive_read_next_header(unpacker->archive, &entry)) != ARCHIVE_EOF) {
        if (status < ARCHIVE_WARN)
            break;
        if (archive_format(unpacker->archive) == ARCHIVE_FORMAT_RAW)
            return true;
        if (archive_entry_filetype(entry) != AE_IFREG)
            continue;
        if (next_block(unpacker) < ARCHIVE_OK)
            break;
        const char *name = archive_entry_pathname(entry);
        buffer_set(&unpacker->member, name != NULL ? name : "?");
        if (looks_like_trace(buffer_text(&unpacker->member), unpacker->unread))
            return true;
    }
    if (status == ARCHIVE_EOF)
        buffer_printf(error, "the %s file holds no BTF trace", unpacker->compression);
    else
        fail(unpacker, error);
    return false;
}

Unpacker *unpack_open(Source *source, Span head, Buffer *error)
{
    Unpacker *unpacker = memory_alloc(sizeof *unpacker);
    unpacker->source = source;
    unpacker->head = head;
    unpacker->compression = unpack_recognise(head);
    struct archive *archive = unpacker->archive = archive_read_new();
    if (archive == NULL) {
        buffer_add_string(error, "out of memory");
        memory_free(unpacker);
        return NULL;
    }
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    archive_read_support_filter_zstd(archive);
    archive_read_support_format_zip_streamable(archive);
    archive_read_support_format_tar(archive);
    archive_read_support_format_empty(archive);
    archive_read_support_format_raw(archive);
    if (archive_read_open(archive, unpacker, NULL, supply_input, NULL) != ARCHIVE_OK)
        fail(unpacker, error);
    else if (find_member(unpacker, error))
        return unpacker;
    unpack_close(unpacker);
    return NULL;
}

void unpack_close(Unpacker *unpacker)
{
    archive_read_free(unpacker->archive);
    buffer_free(&unpacker->member);
    buffer_free(&unpacker->source_error);
    memory_free(unpacker);
}

ssize_t unpack_read(Unpacker *unpacker, void *bytes, size_t room, Buffer *error)
{
    if (source_cancelled(unpacker->source))
        return READ_CANCELLED;
    const int status = unpacker->unread.length > 0 ? ARCHIVE_OK : next_block(unpacker);
    if (status < ARCHIVE_OK)
        return fail(unpacker, error);
    return span_move(&unpacker->unread, bytes, room);
}

const char *unpack_member(const Unpacker *unpacker)
{
    return buffer_text(&unpacker->member);
}

#else

Unpacker *unpack_open(UNUSED Source *source, Span head, Buffer *error)
{
    const Compression *compression = find_compression(head);
    buffer_printf(error,
                  "this is a %s file, and btftop was built without libarchive; "
                  "pipe it in: %s FILE | btftop -",
                  compression->name, compression->command);
    return NULL;
}

/* No unpacker ever exists in this build. */

void unpack_close(UNUSED Unpacker *unpacker)
{
}

ssize_t unpack_read(UNUSED Unpacker *unpacker, UNUSED void *bytes, UNUSED size_t room,
                    UNUSED Buffer *error)
{
    return READ_END;
}

const char *unpack_member(UNUSED const Unpacker *unpacker)
{
    return "";
}

#endif
