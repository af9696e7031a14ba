/*
 * Notes. A plain number is kept in the Note itself, and a text that repeats is interned. Any other
 * text is first only lent from its chunk, and copied if its event is kept. One text can therefore
 * have several Notes. Either way it comes back as it was written.
 */
#ifndef BTFTOP_BTF_NOTE_H
#define BTFTOP_BTF_NOTE_H

#include "base/interner.h"
#include "base/text.h"
#include "btf/event.h"

typedef enum { NOTE_INTERNED, NOTE_INTEGER, NOTE_DECIMAL, NOTE_LOOSE } NoteKind;

enum { NOTE_KIND_BITS = 2, NOTE_LOOSE_BITS = 3, NOTE_LENT = NOTE_LOOSE | 1 << NOTE_KIND_BITS };

typedef struct {
    Interner interned; /* for any thread */
    /* The loose texts. One thread at a time adds, while others read. */
    Arena arena;
    PagedArray pages;
    char *write;
    size_t room;
} Notes;

void note_init_all(Notes *notes);
void note_free_all(Notes *notes);

static inline NoteKind note_kind(Note note)
{
    return note & ((1 << NOTE_KIND_BITS) - 1);
}

static inline bool note_is_lent(Note note)
{
    return (note & ((1 << NOTE_LOOSE_BITS) - 1)) == NOTE_LENT;
}

/* For NOTE_INTERNED: its id. */
static inline uint32_t note_text_id(Note note)
{
    return note >> NOTE_KIND_BITS;
}

/* For NOTE_INTEGER. */
static inline int64_t note_integer(Note note)
{
    return note >> NOTE_KIND_BITS;
}

/* `value` must have at most 17 digits. */
static inline Note note_from_integer(uint64_t value)
{
    return value << NOTE_KIND_BITS | NOTE_INTEGER;
}

/* NOTE_NONE unless the text is a number that fits. */
Note note_from_number(Span text);
/* A number, or else interned. */
Note note_from_text(Notes *notes, Span text);

/* Valid for as long as the text, which must end with a NUL and be aligned to 8 bytes. */
static inline Note note_lend(const char *text)
{
    return (uintptr_t)text | NOTE_LENT;
}

/* Turns a lent note into one that lasts. */
Note note_keep(Notes *notes, Note lent);

/* A number is written into `scratch`. */
const char *note_text(const Notes *notes, Note note, ShortText *scratch);
/* The text of a lent note. */
const char *note_lent_text(Note lent);
bool note_equal(const Notes *notes, Note a, Note b);
/* The note as a finite number, decimal or hexadecimal; NAN if it is none. */
double note_value(const Notes *notes, Note note);

#endif
