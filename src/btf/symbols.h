/* All the text of a trace, interned. Any thread may add and read. */
#ifndef BTFTOP_BTF_SYMBOLS_H
#define BTFTOP_BTF_SYMBOLS_H

#include "base/interner.h"
#include "btf/event.h"
#include "btf/note.h"
#include "btf/vocabulary.h"

/* Separate tables keep the ids small, and so the packed events short. */
typedef struct {
    Interner names, types, verbs, subjects;
    Notes notes;
} Symbols;

typedef struct {
    TypeId type;
    NameId name;
} Subject;

void symbols_init(Symbols *symbols);
void symbols_free(Symbols *symbols);

/* These two ignore letter case. */
TypeId symbols_add_type(Symbols *symbols, Span text);
VerbId symbols_add_verb(Symbols *symbols, Span text);
SubjectId symbols_add_subject(Symbols *symbols, Subject subject);

/* Whether any table but the notes has more than LIMIT_NAMES entries. */
bool symbols_over_limit(const Symbols *symbols);

static inline const char *symbols_name(const Symbols *symbols, NameId name)
{
    return interner_get(&symbols->names, name).start;
}

static inline const char *symbols_type(const Symbols *symbols, TypeId type)
{
    return interner_get(&symbols->types, type).start;
}

static inline const char *symbols_verb(const Symbols *symbols, VerbId verb)
{
    return interner_get(&symbols->verbs, verb).start;
}

static inline const char *symbols_note(const Symbols *symbols, Note note, ShortText *scratch)
{
    return note_text(&symbols->notes, note, scratch);
}

Subject symbols_subject(const Symbols *symbols, SubjectId id);

#endif
