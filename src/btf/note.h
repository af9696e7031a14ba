/*
 * Notes. Signal values and tick counts rarely repeat, so plain numbers are kept in the Note
 * itself and only other text is interned. Either way the text comes back as it was written.
 */
#ifndef BTFTOP_BTF_NOTE_H
#define BTFTOP_BTF_NOTE_H

#include "base/interner.h"
#include "btf/event.h"

typedef enum { NOTE_TEXT, NOTE_INTEGER, NOTE_DECIMAL } NoteKind;
enum { NOTE_KIND_BITS = 2 };

static inline NoteKind note_kind(Note note)
{
    return note & ((1 << NOTE_KIND_BITS) - 1);
}

/* For NOTE_TEXT: its id among the interned notes. */
static inline uint32_t note_text_id(Note note)
{
    return note >> NOTE_KIND_BITS;
}

/* `value` must have at most 17 digits. */
static inline Note note_from_integer(uint64_t value)
{
    return value << NOTE_KIND_BITS | NOTE_INTEGER;
}

Note note_from_text(Interner *notes, Span text);
/* A number is written into `scratch`. */
const char *note_text(const Interner *notes, Note note, ShortText *scratch);
/* The note as a finite number, decimal or hexadecimal; NAN if it is none. */
double note_value(const Interner *notes, Note note);

#endif
