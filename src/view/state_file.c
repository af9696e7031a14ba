#include "view/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/fingerprint.h"
#include "base/map.h"
#include "base/output_file.h"
#include "base/paths.h"
#include "base/text_file.h"

enum { FORMAT_VERSION = 1, LOCK_ATTEMPTS = 400, LOCK_PAUSE_MS = 5 };

static const char MAGIC[] = "btftop-state";
static const char BOOKMARK[] = "bookmark ";

void state_file_add(StateRecords *records, const char *line)
{
    VECTOR_PUSH(records, memory_copy_string(line));
}

void state_file_free(StateRecords *records)
{
    for (size_t i = 0; i < records->count; i++)
        memory_free(records->items[i]);
    VECTOR_FREE(records);
}

/* Spaces, controls and % as %XX, and a lone % for the empty text. */
void state_file_add_word(Buffer *line, const char *text)
{
    buffer_add_string(line, text[0] == '\0' ? " %" : " ");
    for (; *text != '\0'; text++) {
        const uint8_t byte = *text;
        buffer_printf(line, byte <= ' ' || byte == '%' || byte == 0x7f ? "%%%02X" : "%c", byte);
    }
}

bool state_file_take_word(Span *line, Buffer *text)
{
    const Span word = span_take_word(line);
    buffer_set(text, "");
    for (size_t i = 0; i < word.length && !span_is(word, "%"); i++) {
        char digits[3] = {0};
        if (word.start[i] != '%') {
            buffer_add_byte(text, word.start[i]);
            continue;
        }
        memcpy(digits, word.start + i + 1, MIN(word.length - i - 1, 2));
        if (strspn(digits, "0123456789ABCDEF") != 2)
            return false;
        buffer_add_byte(text, strtol(digits, NULL, 16));
        i += 2;
    }
    return word.length > 0;
}

bool state_file_find(const char *trace_path, Buffer *path)
{
    if (!paths_own_folder("XDG_STATE_HOME", ".local/state", path))
        return false;
    buffer_printf(path, "%016" PRIx64 ".state", fingerprint_of_text(span_of(trace_path)));
    return true;
}

static bool parse(const char *path, Span text, StateCheck *check, StateRecords *records,
                  Buffer *error)
{
    Span header = span_take_line(&text);
    int64_t version = 0;
    int number = 1;
    bool valid =
        span_is(span_take_word(&header), MAGIC) && span_to_integer(header, &version) && version > 0;
    if (valid && version > FORMAT_VERSION) {
        buffer_printf(error, "The saved state is from a newer btftop, and is left as it is: %s",
                      path);
        return false;
    }
    for (; valid; number++) {
        const Span line = span_take_line(&text);
        if (span_is(line, "end") && text.length == 0)
            return true;
        valid = check(line);
        if (valid)
            VECTOR_PUSH(records, memcpy(memory_alloc(line.length + 1), line.start, line.length));
    }
    buffer_printf(error, "The saved state is damaged, and is left as it is: %s:%d", path, number);
    return false;
}

bool state_file_read(const char *path, StateCheck *check, StateRecords *records, Buffer *error)
{
    Buffer text = {0};
    const bool is_read = text_file_read_bytes(path, &text);
    const bool is_absent = !is_read && (errno == ENOENT || errno == ENOTDIR);
    if (!is_read && !is_absent)
        buffer_printf(error, "Cannot read the saved state: %s: %s", path, strerror(errno));
    const bool is_usable =
        is_read ? parse(path, buffer_span(&text), check, records, error) : is_absent;
    buffer_free(&text);
    return is_usable;
}

/* What a record is about: a file has one record for each. */
static MapKey subject_of(const char *line)
{
    static const char *const SINGLE[] = {"position ", "trace content=", "trace /"};
    Span subject = span_of(line);
    for (size_t i = 0; i < COUNT_OF(SINGLE); i++)
        if (span_starts_with(subject, SINGLE[i]))
            subject.length = strlen(SINGLE[i]);
    if (span_starts_with(subject, BOOKMARK))
        subject.length = MIN(subject.length, strlen(BOOKMARK) + 1);
    return (MapKey){fingerprint_of_text(subject), subject.length};
}

typedef struct {
    const StateRecords *records;
    Map numbers;
} RecordIndex;

static RecordIndex index_records(const StateRecords *records)
{
    RecordIndex index = {.records = records};
    for (size_t i = 0; i < records->count; i++)
        map_put(&index.numbers, subject_of(records->items[i]), i + 1);
    return index;
}

/* The record about the same as `line`; empty if there is none. */
static const char *counterpart(const RecordIndex *index, const char *line)
{
    const uint64_t number = map_get(&index->numbers, subject_of(line));
    return number != 0 ? index->records->items[number - 1] : "";
}

/* Changes the record's letter. False if none is free. */
static bool move_bookmark(char *line, RecordIndex *stored, const RecordIndex *own, Buffer *note)
{
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    char *letter = line + strlen(BOOKMARK);
    const char taken = *letter;
    for (const char *candidate = LETTERS; *candidate != '\0'; candidate++) {
        *letter = *candidate;
        if (counterpart(stored, line)[0] == '\0' && counterpart(own, line)[0] == '\0') {
            map_put(&stored->numbers, subject_of(line), 1);
            buffer_printf(note, "Another viewer had set bookmark %c; that one is now %c", taken,
                          *letter);
            return true;
        }
    }
    return false;
}

static void write_merged(FILE *stream, const StateRecords *in_file, const StateRecords *before,
                         const StateRecords *now, Buffer *note)
{
    RecordIndex stored = index_records(in_file);
    RecordIndex old = index_records(before);
    RecordIndex own = index_records(now);
    fprintf(stream, "%s %d\n", MAGIC, FORMAT_VERSION);
    for (size_t i = 0; i < now->count; i++)
        if (strcmp(counterpart(&old, now->items[i]), now->items[i]) != 0)
            fprintf(stream, "%s\n", now->items[i]);
    for (size_t i = 0; i < in_file->count; i++) {
        char *line = in_file->items[i];
        const char *was = counterpart(&old, line);
        const char *is = counterpart(&own, line);
        const bool is_untouched = strcmp(was, is) == 0;
        const bool is_others = strcmp(line, was) != 0 && strcmp(line, is) != 0;
        if (is_untouched || (is_others && is[0] == '\0') ||
            (is_others && span_starts_with(span_of(line), BOOKMARK) &&
             move_bookmark(line, &stored, &own, note)))
            fprintf(stream, "%s\n", line);
    }
    fputs("end\n", stream);
    map_free(&stored.numbers);
    map_free(&old.numbers);
    map_free(&own.numbers);
}

/* False if this file system cannot lock the descriptor. A viewer that is stopped while it has the
 * lock costs the others two seconds. */
static bool lock(int descriptor)
{
    for (int attempt = 0; attempt < LOCK_ATTEMPTS && flock(descriptor, LOCK_EX | LOCK_NB) != 0;
         attempt++) {
        if (errno != EWOULDBLOCK && errno != EINTR)
            return false;
        poll(NULL, 0, LOCK_PAUSE_MS);
    }
    return true;
}

/* The folder is locked, since the file gets replaced. NFS locks only what is open for writing. */
static int lock_folder_of(const char *path)
{
    Buffer name = {0};
    buffer_add(&name, (Span){path, strrchr(path, '/') + 1 - path});
    int descriptor = open(buffer_text(&name), O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0 && !lock(descriptor)) {
        close(descriptor);
        buffer_add_string(&name, "lock");
        descriptor = open(buffer_text(&name), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
        lock(descriptor);
    }
    buffer_free(&name);
    return descriptor;
}

bool state_file_update(const char *path, StateCheck *check, const StateRecords *before,
                       const StateRecords *now, Buffer *note)
{
    static const StateRecords NONE;
    StateRecords in_file = {0};
    OutputFile file;
    const bool has_folder = output_file_make_folders(path);
    const int locked = has_folder ? lock_folder_of(path) : -1;
    const bool is_refused = has_folder && !state_file_read(path, check, &in_file, note);
    bool is_written = has_folder && !is_refused && output_file_open(&file, path);
    if (is_written) {
        /* A file that was deleted meanwhile is written whole again. */
        write_merged(file.stream, &in_file, in_file.count > 0 ? before : &NONE, now, note);
        is_written = output_file_commit(&file);
    }
    if (!is_written && !is_refused)
        buffer_printf(note, "Cannot save the state (%s): %s", strerror(errno), path);
    if (locked >= 0)
        close(locked);
    state_file_free(&in_file);
    return is_written;
}
