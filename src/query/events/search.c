#include "query/events/search.h"

#include <fnmatch.h>

#include "base/vector.h"

/* With more symbols than this, checking them all first would cost more than it can save. */
enum { MOST_PRECHECKED_SYMBOLS = 200000, EVENTS_BEFORE_PRECHECK = 1 << 14, MOST_TERMS = 32 };

typedef enum { ON_ANY, ON_ENTITY, ON_TYPE, ON_EVENT, ON_NOTE, ON_COUNT } TermField;
static const char *const FIELD_NAMES[ON_COUNT] = {"", "entity", "type", "event", "note"};

typedef struct {
    TermField field;
    Matcher matcher;
    uint32_t bit; /* terms for one field share it */
} Term;

/* For each symbol, the bits of the terms that it satisfies, with KNOWN once worked out. */
typedef VECTOR(uint64_t) Verdicts;
static const uint64_t KNOWN = UINT64_C(1) << 63;

struct Search {
    const Trace *trace;
    Term terms[MOST_TERMS];
    size_t term_count;
    uint64_t required;
    bool may_match_numbers;
    Verdicts names, subjects, verbs, notes;
};

static bool term_matches(const Term *term, const char *text)
{
    const Matcher *matcher = &term->matcher;
    if (matcher->is_regex || term->field == ON_ANY ||
        (term->field == ON_NOTE && strpbrk(matcher->text, "*?") == NULL))
        return matcher_matches(matcher, text);
    return strcmp(matcher->text, text) == 0 ||
           (matcher->ignores_case && span_is(span_of(text), matcher->text)) ||
           fnmatch(matcher->text, text, matcher->ignores_case ? FNM_CASEFOLD : 0) == 0;
}

static uint64_t judge_text(const Search *search, TermField field, const char *text)
{
    uint64_t bits = 0;
    for (const Term *term = search->terms; term < search->terms + search->term_count; term++)
        if ((term->field == field || (term->field == ON_ANY && field != ON_TYPE)) &&
            term_matches(term, text))
            bits |= term->bit;
    return bits;
}

static uint64_t judge_name(const Search *search, uint32_t name)
{
    const Trace *trace = search->trace;
    return judge_text(search, ON_ENTITY, trace_name(trace, name)) |
           judge_text(search, ON_ENTITY, trace_name(trace, trace_canonical_name(trace, name)));
}

static uint64_t judge_subject(const Search *search, uint32_t id)
{
    const Symbols *symbols = trace_symbols(search->trace);
    const Subject subject = symbols_subject(symbols, id);
    return judge_name(search, subject.name) |
           judge_text(search, ON_TYPE, symbols_type(symbols, subject.type));
}

static uint64_t judge_verb(const Search *search, uint32_t verb)
{
    return judge_text(search, ON_EVENT, symbols_verb(trace_symbols(search->trace), verb));
}

static uint64_t judge_note(const Search *search, uint32_t id)
{
    return judge_text(search, ON_NOTE,
                      interner_get(&trace_symbols(search->trace)->notes.interned, id).start);
}

static ALWAYS_INLINE uint64_t verdict(const Search *search, Verdicts *verdicts, uint32_t id,
                                      uint64_t (*judge)(const Search *, uint32_t))
{
    while (UNLIKELY(verdicts->count <= id))
        VECTOR_PUSH(verdicts, 0);
    if (UNLIKELY(verdicts->items[id] == 0))
        verdicts->items[id] = KNOWN | judge(search, id);
    return verdicts->items[id];
}

static bool matches(Search *search, const Event *event)
{
    uint64_t bits = verdict(search, &search->names, event->source, judge_name) |
                    verdict(search, &search->subjects, event->subject, judge_subject) |
                    verdict(search, &search->verbs, event->verb, judge_verb);
    if (event->related != ENTITY_NONE)
        bits |= verdict(search, &search->names, trace_entity(search->trace, event->related)->name,
                        judge_name);
    ShortText scratch;
    if (note_kind(event->note) == NOTE_INTERNED)
        bits |= verdict(search, &search->notes, note_text_id(event->note), judge_note);
    else if (search->may_match_numbers || note_kind(event->note) == NOTE_LOOSE)
        bits |= judge_text(search, ON_NOTE,
                           symbols_note(trace_symbols(search->trace), event->note, &scratch));
    return (bits & search->required) == search->required;
}

/* A typo then costs a look at the symbols instead of a walk over every event. */
static bool is_hopeless(Search *search)
{
    const Symbols *symbols = trace_symbols(search->trace);
    if (search->may_match_numbers || paged_count(&symbols->notes.pages) > 0 ||
        interner_count(&symbols->subjects) + interner_count(&symbols->names) +
                interner_count(&symbols->notes.interned) >
            MOST_PRECHECKED_SYMBOLS)
        return false;
    uint64_t bits = 0;
    for (uint32_t id = interner_count(&symbols->names); id-- > 0;)
        bits |= verdict(search, &search->names, id, judge_name);
    for (uint32_t id = interner_count(&symbols->subjects); id-- > 0;)
        bits |= verdict(search, &search->subjects, id, judge_subject);
    for (uint32_t id = interner_count(&symbols->verbs); id-- > 0;)
        bits |= verdict(search, &search->verbs, id, judge_verb);
    for (uint32_t id = interner_count(&symbols->notes.interned); id-- > 0;)
        bits |= verdict(search, &search->notes, id, judge_note);
    return (bits & search->required) != search->required;
}

static bool add_term(Search *search, TermField field, const char *text, Buffer *error)
{
    if (search->term_count + ON_COUNT >= MOST_TERMS) {
        buffer_add_string(error, "Too many terms");
        return false;
    }
    Term *term = &search->terms[search->term_count++];
    term->field = field;
    const bool valid = matcher_init(
        &term->matcher, field == ON_TYPE && span_is(span_of(text), "ISR") ? "I" : text, error);
    term->matcher.ignores_case |= field == ON_TYPE || field == ON_EVENT;
    term->bit = UINT32_C(1) << (field != ON_ANY ? field : ON_COUNT + search->term_count - 1);
    search->required |= term->bit;

    if (field == ON_ANY || field == ON_NOTE)
        search->may_match_numbers |=
            term->matcher.is_regex || strspn(text, "0123456789.-*?") == strlen(text);
    return valid;
}

static Search *new_empty(const Trace *trace)
{
    Search *search = memory_alloc(sizeof *search);
    search->trace = trace;
    return search;
}

static Search *or_null(Search *search, bool valid)
{
    if (!valid)
        search_free(search);
    return valid ? search : NULL;
}

Search *search_new(const Trace *trace, const char *text, Buffer *error)
{
    Search *search = new_empty(trace);
    return or_null(search, add_term(search, ON_ANY, text, error));
}

/* Takes a word, in which quotes protect spaces. */
static const char *take_word(const char *text, Buffer *word)
{
    buffer_set(word, "");
    for (bool quoted = false; *text != '\0' && (quoted || *text != ' '); text++) {
        quoted ^= *text == '"';
        if (*text != '"')
            buffer_add_byte(word, *text);
    }
    return text + strspn(text, " ");
}

static bool add_word(Search *search, const char *word, Buffer *error)
{
    const char *equals = strchr(word, '=');
    if (equals == NULL || strncmp(word, MATCHER_REGEX_PREFIX, strlen(MATCHER_REGEX_PREFIX)) == 0)
        return add_term(search, ON_ANY, word, error);
    const Span key = {word, equals - word};
    for (TermField field = ON_ENTITY; field < ON_COUNT; field++)
        if (span_is(key, FIELD_NAMES[field]))
            return add_term(search, field, equals + 1, error);
    buffer_printf(error, "No field '%s': expected " SEARCH_FILTER_SYNTAX, text_excerpt(key).text);
    return false;
}

Search *search_new_filter(const Trace *trace, const char *text, Buffer *error)
{
    Search *search = new_empty(trace);
    Buffer word = {0};
    bool valid = true;
    for (text += strspn(text, " "); valid && *text != '\0';) {
        text = take_word(text, &word);
        valid = add_word(search, buffer_text(&word), error);
    }
    buffer_free(&word);
    return or_null(search, valid);
}

void search_free(Search *search)
{
    if (search == NULL)
        return;
    for (size_t i = 0; i < search->term_count; i++)
        matcher_free(&search->terms[i].matcher);
    VECTOR_FREE(&search->names);
    VECTOR_FREE(&search->subjects);
    VECTOR_FREE(&search->verbs);
    VECTOR_FREE(&search->notes);
    memory_free(search);
}

bool search_matches_name(Search *search, NameId name)
{
    return (verdict(search, &search->names, name, judge_name) & search->required) ==
           search->required;
}

bool search_step(Search *search, EventReader *reader, uint64_t from, uint64_t to, uint64_t *found,
                 Progress *progress)
{
    const uint64_t distance = from < to ? to - from : from - to;
    for (uint64_t i = 0; i < distance && progress_step(progress, 1); i++) {
        const uint64_t candidate = from < to ? from + i : from - 1 - i;
        if (search == NULL || matches(search, event_store_read(reader, candidate))) {
            *found = candidate;
            return true;
        }
        if (i == EVENTS_BEFORE_PRECHECK && is_hopeless(search))
            break;
    }
    return false;
}
