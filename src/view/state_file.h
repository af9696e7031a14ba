/*
 * The file in which a trace's state is kept, as a list of records: one line each. Several viewers
 * may share it, so each writes only what it has changed. doc/configuration.md has the format.
 */
#ifndef BTFTOP_VIEW_STATE_FILE_H
#define BTFTOP_VIEW_STATE_FILE_H

#include "base/buffer.h"
#include "base/vector.h"

/* It owns the lines. All zeros is empty. */
typedef VECTOR(char *) StateRecords;

void state_file_add(StateRecords *records, const char *line);
void state_file_free(StateRecords *records);

/* Texts are stored as single words. Taking one returns false if there is none, or a bad one. */
void state_file_add_word(Buffer *line, const char *text);
bool state_file_take_word(Span *line, Buffer *text);

/* For a trace's real path. False if there is no folder for it. */
bool state_file_find(const char *trace_path, Buffer *path);

/* Whether a line is a record that this release understands. */
typedef bool StateCheck(Span line);

/* A file that is absent has no records. False, and a sentence, if it must be left as it is. */
bool state_file_read(const char *path, StateCheck *check, StateRecords *records, Buffer *error);

/*
 * Under a lock, applies to the file what differs between `before` and `now`. A bookmark that
 * another viewer has put under the same letter meanwhile gets a free one, and a sentence in `note`.
 * On failure, returns false and a sentence in `note`.
 */
bool state_file_update(const char *path, StateCheck *check, const StateRecords *before,
                       const StateRecords *now, Buffer *note);

#endif
