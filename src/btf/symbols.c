#include "btf/symbols.h"

#include "btf/limits.h"

void symbols_init(Symbols *symbols)
{
    interner_init(&symbols->names);
    interner_init(&symbols->types);
    interner_init(&symbols->verbs);
    interner_init(&symbols->subjects);
    note_init_all(&symbols->notes);
    for (size_t i = 0; i < TYPE_KNOWN_COUNT; i++)
        interner_add(&symbols->types, span_of(VOCABULARY_TYPES[i]));
    for (size_t i = 0; i < VERB_KNOWN_COUNT; i++)
        interner_add(&symbols->verbs, span_of(VOCABULARY_VERBS[i]));
}

void symbols_free(Symbols *symbols)
{
    interner_free(&symbols->names);
    interner_free(&symbols->types);
    interner_free(&symbols->verbs);
    interner_free(&symbols->subjects);
    note_free_all(&symbols->notes);
}

/* Maps the 26 ASCII letters that begin at `from` to those that begin at `to`. */
static uint32_t add_in_one_case(Interner *interner, Span text, char from, char to)
{
    Buffer folded = {0};
    buffer_add(&folded, text);
    for (size_t i = 0; i < folded.length; i++)
        if (folded.bytes[i] >= from && folded.bytes[i] <= from + ('z' - 'a'))
            folded.bytes[i] += to - from;
    const uint32_t id = interner_add(interner, buffer_span(&folded));
    buffer_free(&folded);
    return id;
}

TypeId symbols_add_type(Symbols *symbols, Span text)
{
    return span_is(text, "ISR") ? TYPE_ISR : add_in_one_case(&symbols->types, text, 'a', 'A');
}

VerbId symbols_add_verb(Symbols *symbols, Span text)
{
    /* As the specification spelled it before 2.1.4. */
    if (span_is(text, "mtalimitexceded"))
        return VERB_MTA_LIMIT_EXCEEDED;
    return add_in_one_case(&symbols->verbs, text, 'A', 'a');
}

SubjectId symbols_add_subject(Symbols *symbols, Subject subject)
{
    char bytes[sizeof subject];
    memcpy(bytes, &subject, sizeof subject);
    return interner_add(&symbols->subjects, (Span){bytes, sizeof bytes});
}

Subject symbols_subject(const Symbols *symbols, SubjectId id)
{
    const Span bytes = interner_get(&symbols->subjects, id);
    Subject subject = {0};
    memcpy(&subject, bytes.start, bytes.length);
    return subject;
}

bool symbols_over_limit(const Symbols *symbols)
{
    return interner_count(&symbols->names) > LIMIT_NAMES ||
           interner_count(&symbols->verbs) > LIMIT_NAMES ||
           interner_count(&symbols->subjects) > LIMIT_NAMES;
}
