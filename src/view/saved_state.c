/* What is remembered for each trace. doc/configuration.md has the file's format. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/output_file.h"
#include "ui/ini_file.h"
#include "view/commands.h"

enum { FORMAT_VERSION = 1 };

static const char MAGIC[] = "btftop-state";

/* FNV-1a. Stored files are found by it, so unlike the tables' hash it must never change. */
static uint64_t hash_path(const char *path)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (; *path != '\0'; path++)
        hash = (hash ^ (*path & 0xff)) * UINT64_C(0x100000001b3);
    return hash;
}

static bool find_file(const char *trace_path, Buffer *path)
{
    char *resolved = realpath(trace_path, NULL);
    const bool found = resolved != NULL && ini_file_folder("XDG_STATE_HOME", ".local/state", path);
    if (found)
        buffer_printf(path, "%016" PRIx64 ".state", hash_path(resolved));
    free(resolved);
    return found;
}

/* One word: spaces, controls and % as %XX, and a lone % for the empty text. */
static void write_word(FILE *stream, const char *text)
{
    fputs(text[0] == '\0' ? " %" : " ", stream);
    for (; *text != '\0'; text++) {
        const uint8_t byte = *text;
        fprintf(stream, byte <= ' ' || byte == '%' || byte == 0x7f ? "%%%02X" : "%c", byte);
    }
}

static bool take_text(Span *line, Buffer *text)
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

static void write_place(const Viewer *viewer, FILE *stream, const Place *place)
{
    const Viewport *viewport = &place->viewport;
    fprintf(stream, " %" PRId64 " %" PRId64 " %" PRId64, viewport->cursor, viewport->axis.origin,
            viewport->fitted ? 0 : viewport->axis.scale);
    write_word(stream, rows_key_text(&viewer->rows, place->row));
}

static bool take_place(Viewer *viewer, Span *line, Place *place)
{
    Viewport *viewport = &place->viewport;
    Buffer row = {0};
    *place = (Place){.focus = FOCUS_NOTHING, .view = VIEW_TIMELINE};
    const bool valid = span_to_integer(span_take_word(line), &viewport->cursor) &&
                       span_to_integer(span_take_word(line), &viewport->axis.origin) &&
                       span_to_integer(span_take_word(line), &viewport->axis.scale) &&
                       viewport->axis.scale >= 0 && take_text(line, &row);
    viewport->fitted = viewport->axis.scale <= 0;
    viewport->axis.scale = MAX(viewport->axis.scale, 1);
    place->row = rows_key(&viewer->rows, buffer_text(&row));
    buffer_free(&row);
    return valid;
}

static bool take_bookmark(Viewer *viewer, Span *line)
{
    const Span letter = span_take_word(line);
    if (letter.length != 1 || !places_is_bookmark_letter(letter.start[0]))
        return false;
    Bookmark *bookmark = &viewer->places.bookmarks[letter.start[0] & 0x7f];
    bookmark->is_set =
        take_place(viewer, line, &bookmark->place) && take_text(line, &bookmark->note);
    return bookmark->is_set;
}

static bool take_line(Viewer *viewer, Span line)
{
    const Span kind = span_take_word(&line);
    Buffer text = {0};
    bool valid = false;
    if (span_is(kind, "position")) {
        valid = viewer->saved.has_position = take_place(viewer, &line, &viewer->saved.position);
    } else if (span_is(kind, "bookmark")) {
        valid = take_bookmark(viewer, &line);
    } else if (span_is(kind, "trace")) {
        valid = take_text(&line, &text);
    } else if (span_is(kind, "pinned") || span_is(kind, "hidden")) {
        valid = take_text(&line, &text);
        rows_set_flag(&viewer->rows, rows_key(&viewer->rows, buffer_text(&text)),
                      span_is(kind, "pinned") ? ROW_PINNED : ROW_HIDDEN, valid);
    }
    buffer_free(&text);
    return valid && line.length == 0;
}

/* False, and a warning, if the file must be left as it is. */
static bool parse(Viewer *viewer, Span text)
{
    const char *path = buffer_text(&viewer->saved.path);
    Span header = span_take_line(&text);
    int64_t version = 0;
    int number = 1;
    bool valid =
        span_is(span_take_word(&header), MAGIC) && span_to_integer(header, &version) && version > 0;
    if (valid && version > FORMAT_VERSION) {
        viewer_warn(viewer, "The saved state is from a newer btftop, and is left as it is: %s",
                    path);
        return false;
    }
    for (; valid; number++) {
        const Span line = span_take_line(&text);
        if (span_is(line, "end") && text.length == 0)
            return true;
        valid = take_line(viewer, line);
    }
    viewer_warn(viewer, "The saved state is damaged, and is left as it is: %s:%d", path, number);
    return false;
}

void saved_state_load(Viewer *viewer)
{
    SavedState *saved = &viewer->saved;
    if (!viewer->setup.remembers || !viewer_option(viewer, OPTION_STATE) ||
        viewer->status.is_pipe || strcmp(viewer->setup.path, "-") == 0 ||
        !find_file(viewer->setup.path, &saved->path))
        return;
    Buffer text = {0};
    if (ini_file_read(buffer_text(&saved->path), &text)) {
        saved->is_usable = saved->is_dirty = parse(viewer, buffer_span(&text));
    } else {
        saved->is_usable = errno == ENOENT || errno == ENOTDIR;
        if (!saved->is_usable)
            viewer_warn(viewer, "Cannot read the saved state: %s: %s", buffer_text(&saved->path),
                        strerror(errno));
    }
    saved->has_position &= !viewer->sticks_to_end;
    buffer_free(&text);
}

static void write_all(Viewer *viewer, FILE *stream, const Place *position)
{
    char *resolved = realpath(viewer->setup.path, NULL);
    fprintf(stream, "%s %d\ntrace", MAGIC, FORMAT_VERSION);
    write_word(stream, resolved != NULL ? resolved : viewer->setup.path);
    free(resolved);
    fputs("\nposition", stream);
    write_place(viewer, stream, position);
    for (int letter = 0; letter < BOOKMARK_SLOTS; letter++) {
        const Bookmark *bookmark = &viewer->places.bookmarks[letter];
        if (bookmark->is_set) {
            fprintf(stream, "\nbookmark %c", letter);
            write_place(viewer, stream, &bookmark->place);
            write_word(stream, buffer_text(&bookmark->note));
        }
    }
    for (RowKey key = 1; key < viewer->rows.flags.count; key++) {
        for (RowFlag flag = ROW_PINNED; flag <= ROW_HIDDEN; flag *= 2) {
            if (rows_has_flag(&viewer->rows, key, flag)) {
                fputs(flag == ROW_PINNED ? "\npinned" : "\nhidden", stream);
                write_word(stream, rows_key_text(&viewer->rows, key));
            }
        }
    }
    fputs("\nend\n", stream);
}

bool saved_state_write(Viewer *viewer, Buffer *error)
{
    SavedState *saved = &viewer->saved;
    const Place position = saved->has_position ? saved->position : places_here(viewer);
    const bool has_moved = !position.viewport.fitted ||
                           position.viewport.cursor != position.viewport.axis.trace.from ||
                           viewer->rows.selected > 0;
    if (!saved->is_usable || !viewer_option(viewer, OPTION_STATE) || viewer->failure.length > 0 ||
        (!saved->is_dirty && !has_moved))
        return true;
    const char *path = buffer_text(&saved->path);
    OutputFile file;
    if (output_file_make_folders(path) && output_file_open(&file, path)) {
        write_all(viewer, file.stream, &position);
        if (output_file_commit(&file))
            return true;
    }
    buffer_printf(error, "Cannot save the state (%s): %s", strerror(errno), path);
    return false;
}

void saved_state_touch(Viewer *viewer)
{
    Buffer error = {0};
    viewer->saved.is_dirty = true;
    if (!saved_state_write(viewer, &error))
        viewer_warn(viewer, "%s", buffer_text(&error));
    buffer_free(&error);
}
