#include "btf/unpack.h"

#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"

#ifdef HAVE_LIBARCHIVE

#include <archive.h>
#include <archive_entry.h>

enum { INPUT_BYTES = 128 << 10, SAMPLE_BYTES = 4096, MOST_NAMED_OTHERS = 8 };

typedef struct {
    struct archive *archive;
    ByteLayer *below;
    const Packing *packing;
    MemberChoice *choice;
    bool has_members, has_ended;
    ssize_t status_below;
    Buffer error_below;
    Span unread; /* the rest of libarchive's present block */
    char input[INPUT_BYTES];
} Unpacker;

static la_ssize_t supply_input(UNUSED struct archive *archive, void *context, const void **bytes)
{
    Unpacker *unpacker = context;
    *bytes = unpacker->input;
    if (unpacker->status_below >= 0)
        unpacker->status_below =
            byte_layer_read(unpacker->below, unpacker->input, sizeof unpacker->input, WAIT_FOREVER,
                            &unpacker->error_below);
    return unpacker->status_below >= 0 ? unpacker->status_below : ARCHIVE_FATAL;
}

static ssize_t fail(const Unpacker *unpacker, Buffer *error)
{
    const char *cause = archive_error_string(unpacker->archive);
    cause = cause != NULL ? cause : "unexpected end";
    if (unpacker->status_below < 0)
        buffer_add(error, buffer_span(&unpacker->error_below));
    else if (strcasestr(cause, "unsupported") != NULL || strcasestr(cause, "not supported") != NULL)
        buffer_printf(error, "this kind of %s file is unsupported (%s); unpack it first",
                      unpacker->packing->name, cause);
    else
        buffer_printf(error, "the %s data is cut short or damaged (%s)", unpacker->packing->name,
                      cause);
    return unpacker->status_below == READ_CANCELLED ? READ_CANCELLED : READ_FAILED;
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

/* macOS adds a ._twin of every file. */
static bool is_hidden(const char *name)
{
    return paths_last_part(name)[0] == '.';
}

static bool is_named_like_trace(const char *name)
{
    static const char *const ENDINGS[] = {".btf", ".btf.gz", ".btf.bz2", ".btf.xz", ".btf.zst"};
    const Span text = span_of(name);
    for (size_t i = 0; i < COUNT_OF(ENDINGS) && !is_hidden(name); i++)
        if (span_is(span_skip(text, text.length - MIN(strlen(ENDINGS[i]), text.length)),
                    ENDINGS[i]))
            return true;
    return false;
}

/* Strictly, it must begin as one; a README that quotes a header does not. */
static bool looks_like_trace(Span start, bool strictly)
{
    char sample[SAMPLE_BYTES + 1] = {0};
    span_move(&start, sample, SAMPLE_BYTES);
    if (strictly)
        sample[strcspn(sample, "\r\n")] = '\0';
    const Span text = span_of(sample);
    const bool has_event = strstr(sample, ",T,") != NULL;
    if (strictly)
        return span_starts_with(text, "#version") || span_starts_with(text, "#creator") ||
               span_starts_with(text, "#timescale") || (has_event && span_count_digits(text) > 0);
    return has_event;
}

static void note_other(MemberChoice *choice, const char *name)
{
    if (is_named_like_trace(name) && choice->other_count++ < MOST_NAMED_OTHERS)
        buffer_printf(&choice->others, "%s'%s'", choice->others.length > 0 ? ", " : "", name);
}

/* The next regular file's name; NULL at the end or on failure, which `status` tells apart. */
static const char *next_member(Unpacker *unpacker, struct archive_entry **entry, int *status)
{
    while ((*status = archive_read_next_header(unpacker->archive, entry)) != ARCHIVE_EOF &&
           *status >= ARCHIVE_WARN)
        if (archive_entry_filetype(*entry) == AE_IFREG)
            return archive_entry_pathname(*entry) != NULL ? archive_entry_pathname(*entry) : "?";
    return NULL;
}

static bool is_chosen(Unpacker *unpacker, const char *name, bool *is_strict_lookalike)
{
    MemberChoice *choice = unpacker->choice;
    if (choice->wanted != NULL)
        return text_matches_glob(choice->wanted, name) ||
               (!is_hidden(name) && text_matches_glob(choice->wanted, paths_last_part(name)));
    if (is_named_like_trace(name))
        return true;
    if (is_hidden(name) || *is_strict_lookalike || next_block(unpacker) != ARCHIVE_OK)
        return false;
    *is_strict_lookalike = looks_like_trace(unpacker->unread, true);
    if (*is_strict_lookalike && choice->is_last_chance)
        return true;
    if (*is_strict_lookalike ||
        (choice->lookalike.length == 0 && looks_like_trace(unpacker->unread, false)))
        buffer_set(&choice->lookalike, name);
    unpacker->unread.length = 0;
    return false;
}

static void explain_absence(const Unpacker *unpacker, bool has_encrypted, Buffer *error)
{
    const MemberChoice *choice = unpacker->choice;
    if (choice->wanted != NULL)
        buffer_printf(error, "the archive has no member '%s'%s%s", choice->wanted,
                      choice->other_count > 0 ? "; its traces are " : "",
                      buffer_text(&choice->others));
    else if (has_encrypted)
        buffer_add_string(error, "the archive is encrypted; unpack it first");
    else
        buffer_printf(error,
                      "the %s file holds no BTF trace by its members' names; --member names one",
                      unpacker->packing->name);
}

static bool find_member(Unpacker *unpacker, Buffer *error)
{
    struct archive_entry *entry = NULL;
    int status = ARCHIVE_OK;
    bool has_lookalike = false;
    bool has_encrypted = false;
    for (const char *name = NULL; (name = next_member(unpacker, &entry, &status)) != NULL;) {
        unpacker->has_members = archive_format(unpacker->archive) != ARCHIVE_FORMAT_RAW;
        if (!unpacker->has_members)
            return true;
        has_encrypted |= archive_entry_is_encrypted(entry) != 0;
        if (!is_chosen(unpacker, name, &has_lookalike)) {
            note_other(unpacker->choice, name);
            continue;
        }
        buffer_set(&unpacker->choice->chosen, name);
        if (archive_entry_is_encrypted(entry))
            buffer_printf(error, "'%s' in the archive is encrypted; unpack it first", name);
        return !archive_entry_is_encrypted(entry);
    }
    if (status == ARCHIVE_EOF || has_encrypted)
        explain_absence(unpacker, has_encrypted, error);
    else
        fail(unpacker, error);
    return false;
}

/* To name the other traces, and so that the layers below get to their checksums. */
static ssize_t read_the_rest(Unpacker *unpacker, Buffer *error)
{
    struct archive_entry *entry = NULL;
    int status = ARCHIVE_EOF;
    const void *unused = NULL;
    unpacker->has_ended = true;
    for (const char *name = NULL;
         unpacker->has_members && (name = next_member(unpacker, &entry, &status)) != NULL;)
        note_other(unpacker->choice, name);
    while (supply_input(NULL, unpacker, &unused) > 0)
        continue;
    /* Each member of a zip has a checksum of its own. */
    const bool is_sound = status == ARCHIVE_EOF || (archive_format(unpacker->archive) &
                                                    ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_ZIP;
    return is_sound && unpacker->status_below >= 0 ? READ_END : fail(unpacker, error);
}

static ssize_t read_member(void *state, void *bytes, size_t room, UNUSED int timeout_ms,
                           Buffer *error)
{
    Unpacker *unpacker = state;
    if (unpacker->has_ended)
        return READ_END;
    const int status = unpacker->unread.length > 0 ? ARCHIVE_OK : next_block(unpacker);
    if (status != ARCHIVE_OK)
        return status == ARCHIVE_EOF ? read_the_rest(unpacker, error) : fail(unpacker, error);
    return span_move(&unpacker->unread, bytes, room);
}

static void close_unpacker(void *state)
{
    Unpacker *unpacker = state;
    archive_read_free(unpacker->archive);
    buffer_free(&unpacker->error_below);
    memory_free(unpacker);
}

ByteLayer *unpack_open(ByteLayer *below, const Packing *packing, MemberChoice *choice,
                       Buffer *error)
{
    static const ByteLayerKind UNPACKER = {read_member, close_unpacker};
    Unpacker *unpacker = memory_alloc(sizeof *unpacker);
    ByteLayer *layer = byte_layer_new(&UNPACKER, unpacker, below);
    unpacker->below = below;
    unpacker->packing = packing;
    unpacker->choice = choice;
    struct archive *archive = unpacker->archive = archive_read_new();
    if (archive == NULL) {
        buffer_add_string(error, "out of memory");
        byte_layer_close(layer);
        return NULL;
    }
    /* A compressed tar is a layer of its own, so that the checksum below it is reached. */
    if (strcmp(packing->name, "zip") == 0) {
        archive_read_support_format_zip_streamable(archive);
    } else if (strcmp(packing->name, "tar") == 0) {
        archive_read_support_format_tar(archive);
    } else {
        archive_read_support_filter_bzip2(archive);
        archive_read_support_filter_xz(archive);
        archive_read_support_filter_zstd(archive);
        archive_read_support_format_empty(archive);
        archive_read_support_format_raw(archive);
    }
    if (archive_read_open(archive, unpacker, NULL, supply_input, NULL) != ARCHIVE_OK)
        fail(unpacker, error);
    else if (find_member(unpacker, error))
        return layer;
    byte_layer_close(layer);
    return NULL;
}

#else

ByteLayer *unpack_open(ByteLayer *below, const Packing *packing, UNUSED MemberChoice *choice,
                       Buffer *error)
{
    buffer_printf(error,
                  "this is a %s file, and btftop was built without libarchive; pipe it in: %s FILE "
                  "| btftop -",
                  packing->name, packing->command);
    byte_layer_close(below);
    return NULL;
}

#endif
