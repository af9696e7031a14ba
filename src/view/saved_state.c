#include "view/saved_state.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/fingerprint.h"
#include "view/state_file.h"

static const char CONTENT[] = "content=";
static const char FOREIGN[] = "foreign=";
static const char RULE[] = "rule=";

typedef struct {
    Buffer path, trace_path;
    Fingerprint trace;
    StateRecords written; /* this viewer's, as last read or written */
    bool is_usable, is_dirty;
} SavedState;

typedef enum {
    RECORD_TRACE,
    RECORD_POSITION,
    RECORD_BOOKMARK,
    RECORD_PINNED,
    RECORD_HIDDEN,
    RECORD_KIND_COUNT
} RecordKind;

static const char *const RECORD_NAMES[RECORD_KIND_COUNT] = {"trace", "position", "bookmark",
                                                            "pinned", "hidden"};

typedef struct {
    RecordKind kind;
    uint8_t letter;
    Viewport viewport;
    Buffer text, note; /* the text is a row's key, or what is said of the trace */
} Record;

static void clear(void *content)
{
    SavedState *saved = content;
    buffer_free(&saved->path);
    buffer_free(&saved->trace_path);
    state_file_free(&saved->written);
}

static SavedState *state_of(Shell *shell)
{
    static const SlotKind STATE = {sizeof(SavedState), clear};
    return slots_get(&shell->states, &STATE);
}

static bool take_viewport(Span *line, Viewport *viewport)
{
    const bool valid = span_to_integer(span_take_word(line), &viewport->cursor) &&
                       span_to_integer(span_take_word(line), &viewport->axis.origin) &&
                       span_to_integer(span_take_word(line), &viewport->axis.scale) &&
                       viewport->axis.scale >= 0;
    viewport->fitted = viewport->axis.scale <= 0;
    viewport->axis.scale = MAX(viewport->axis.scale, 1);
    return valid;
}

/* The record's buffers are to be freed in either case. */
static bool parse_record(Span line, Record *record)
{
    *record = (Record){.kind = span_choose(span_take_word(&line), RECORD_NAMES, RECORD_KIND_COUNT)};
    const bool is_bookmark = record->kind == RECORD_BOOKMARK;
    if (is_bookmark) {
        const Span letter = span_take_word(&line);
        record->letter = letter.length == 1 ? letter.start[0] : 0;
    }
    return record->kind != RECORD_KIND_COUNT &&
           (!is_bookmark || bookmarks_is_letter(record->letter)) &&
           ((!is_bookmark && record->kind != RECORD_POSITION) ||
            take_viewport(&line, &record->viewport)) &&
           state_file_take_word(&line, &record->text) &&
           (!is_bookmark || state_file_take_word(&line, &record->note)) && line.length == 0;
}

static void free_record(Record *record)
{
    buffer_free(&record->text);
    buffer_free(&record->note);
}

static bool is_record(Span line)
{
    Record record;
    const bool valid = parse_record(line, &record);
    free_record(&record);
    return valid;
}

/* `stored` gets the fingerprint, if the record has one. */
static void apply_trace_record(Shell *shell, const char *text, Fingerprint *stored)
{
    if (span_starts_with(span_of(text), CONTENT)) {
        char *end = NULL;
        stored->size = strtoll(text + strlen(CONTENT), &end, 10);
        stored->hash = strtoull(end + (*end != '\0'), NULL, 16);
    } else if (span_starts_with(span_of(text), FOREIGN)) {
        shell->bookmarks->by_letter[text[strlen(FOREIGN)] & (BOOKMARK_SLOTS - 1)].is_foreign = true;
    }
}

static void apply_record(Shell *shell, const Record *record, Fingerprint *stored)
{
    if (record->kind == RECORD_TRACE) {
        apply_trace_record(shell, buffer_text(&record->text), stored);
        return;
    }
    const Place place = {.viewport = record->viewport,
                         .focus = FOCUS_NOTHING,
                         .row = rows_key(shell->rows, buffer_text(&record->text)),
                         .view = VIEW_TIMELINE};
    Bookmark *bookmark = &shell->bookmarks->by_letter[record->letter];
    if (record->kind == RECORD_POSITION) {
        navigation_await(shell->navigation, place);
    } else if (record->kind == RECORD_BOOKMARK) {
        bookmark->is_set = true;
        bookmark->place = place;
        buffer_set(&bookmark->note, buffer_text(&record->note));
    } else {
        rows_set_flag(shell->rows, place.row,
                      record->kind == RECORD_PINNED ? ROW_PINNED : ROW_HIDDEN, true);
    }
}

static int compare_rules(const void *a, const void *b)
{
    const char *const *left = a;
    const char *const *right = b;
    return text_compare_natural(*left, *right);
}

/* Each is "rule=NUMBER:LINE", since merging changes the order of the file. */
static void apply_rules(Shell *shell, const StateRecords *records)
{
    StateRecords rules = {0};
    for (size_t i = 0; i < records->count; i++) {
        Record record;
        if (parse_record(span_of(records->items[i]), &record) && record.kind == RECORD_TRACE &&
            span_starts_with(buffer_span(&record.text), RULE))
            state_file_add(&rules, buffer_text(&record.text));
        free_record(&record);
    }
    VECTOR_SORT(&rules, compare_rules);
    for (size_t i = 0; i < rules.count; i++)
        if (strchr(rules.items[i], ':') != NULL)
            document_add_rule(shell->document, strchr(rules.items[i], ':') + 1, true);
    state_file_free(&rules);
}

/* Takes the file's fingerprint. If it is no longer the trace that `known` is of, returns how many
 * bookmarks that one had; else -1. */
static int recognise_trace(Shell *shell, Fingerprint known)
{
    SavedState *saved = state_of(shell);
    const char *path = buffer_text(&saved->trace_path);
    saved->trace = fingerprint_of_file(path, INT64_MAX);
    if (known.size < 0 || saved->trace.size < 0)
        return -1;
    const Fingerprint part =
        known.size < saved->trace.size ? fingerprint_of_file(path, known.size) : saved->trace;
    if (part.size == known.size && part.hash == known.hash)
        return -1;
    int count = 0;
    for (Bookmark *each = shell->bookmarks->by_letter;
         each < shell->bookmarks->by_letter + BOOKMARK_SLOTS; each++) {
        each->is_foreign = each->is_set;
        count += each->is_set;
    }
    return count;
}

void saved_state_load(Shell *shell)
{
    const DocumentState *document = shell->scene.document;
    SavedState *saved = state_of(shell);
    if (!scene_option(&shell->scene, OPTION_STATE) || !document_is_file(document))
        return;
    char *resolved = realpath(document->path, NULL);
    buffer_set(&saved->trace_path, resolved != NULL ? resolved : "");
    free(resolved);
    if (saved->trace_path.length == 0 ||
        !state_file_find(buffer_text(&saved->trace_path), &saved->path))
        return;
    Buffer error = {0};
    Fingerprint stored = {.size = -1};
    saved->is_usable =
        state_file_read(buffer_text(&saved->path), is_record, &saved->written, &error);
    saved->is_dirty = saved->written.count > 0;
    for (size_t i = 0; i < saved->written.count; i++) {
        Record record;
        if (parse_record(span_of(saved->written.items[i]), &record))
            apply_record(shell, &record, &stored);
        free_record(&record);
    }
    apply_rules(shell, &saved->written);
    const int foreign = recognise_trace(shell, stored);
    if (!saved->is_usable)
        shell_warn(shell, "%s", buffer_text(&error));
    else if (foreign >= 0)
        shell_warn(shell, "The saved position%s%s came from another trace that had this path",
                   foreign > 0 ? " and " : "",
                   foreign > 0 ? text_plural(foreign, "bookmark").text : "");
    buffer_free(&error);
}

void saved_state_notice_reload(Shell *shell)
{
    if (state_of(shell)->is_usable)
        recognise_trace(shell, state_of(shell)->trace);
}

static void add_record(StateRecords *records, const Shell *shell, const char *lead,
                       const Place *place, const char *text)
{
    Buffer line = {0};
    buffer_set(&line, lead);
    if (place != NULL) {
        const Viewport *viewport = &place->viewport;
        buffer_printf(&line, " %" PRId64 " %" PRId64 " %" PRId64, viewport->cursor,
                      viewport->axis.origin, viewport->fitted ? 0 : viewport->axis.scale);
        state_file_add_word(&line, row_marks_text(&shell->rows->marks, place->row));
    }
    if (text != NULL)
        state_file_add_word(&line, text);
    state_file_add(records, buffer_text(&line));
    buffer_free(&line);
}

static void list_records(Shell *shell, const Place *position, StateRecords *records)
{
    const SavedState *saved = state_of(shell);
    const RowMarks *marks = &shell->rows->marks;
    add_record(records, shell, "trace", NULL, buffer_text(&saved->trace_path));
    if (saved->trace.size >= 0)
        add_record(
            records, shell, "trace", NULL,
            text_short("%s%" PRId64 ",%016" PRIx64, CONTENT, saved->trace.size, saved->trace.hash)
                .text);
    add_record(records, shell, "position", position, NULL);
    for (int letter = 0; letter < BOOKMARK_SLOTS; letter++) {
        const Bookmark *bookmark = &shell->bookmarks->by_letter[letter];
        if (bookmark->is_set)
            add_record(records, shell, text_short("bookmark %c", letter).text, &bookmark->place,
                       buffer_text(&bookmark->note));
        if (bookmark->is_set && bookmark->is_foreign)
            add_record(records, shell, "trace", NULL, text_short("%s%c", FOREIGN, letter).text);
    }
    Buffer rule = {0};
    for (size_t i = 0; i < shell->scene.document->book.lines.count; i++) {
        buffer_truncate(&rule, 0);
        buffer_printf(&rule, "%s%zu:%s", RULE, i + 1, shell->scene.document->book.lines.items[i]);
        add_record(records, shell, "trace", NULL, buffer_text(&rule));
    }
    buffer_free(&rule);
    for (RowKey key = 1; key < marks->flags.count; key++)
        for (RowFlag flag = ROW_PINNED; flag <= ROW_HIDDEN; flag *= 2)
            if (row_marks_has(marks, key, flag))
                add_record(records, shell, flag == ROW_PINNED ? "pinned" : "hidden", NULL,
                           row_marks_text(marks, key));
}

void saved_state_write(Shell *shell, Buffer *note)
{
    SavedState *saved = state_of(shell);
    const Place position = navigation_destination(shell->navigation);
    const bool has_moved = !position.viewport.fitted ||
                           position.viewport.cursor != position.viewport.axis.trace.from ||
                           shell->rows->selected > 0;
    if (!saved->is_usable || !scene_option(&shell->scene, OPTION_STATE) ||
        (!saved->is_dirty && !has_moved))
        return;
    StateRecords now = {0};
    list_records(shell, &position, &now);
    if (state_file_update(buffer_text(&saved->path), is_record, &saved->written, &now, note)) {
        state_file_free(&saved->written);
        saved->written = now;
    } else {
        state_file_free(&now);
    }
}

void saved_state_touch(Shell *shell)
{
    Buffer note = {0};
    state_of(shell)->is_dirty = true;
    saved_state_write(shell, &note);
    if (note.length > 0)
        shell_warn(shell, "%s", buffer_text(&note));
    buffer_free(&note);
}
