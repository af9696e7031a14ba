#include "btf/tokenizer.h"

#include "btf/digits.h"
#include "btf/fields.h"
#include "btf/limits.h"
#include "btf/token_cache.h"

/* Scanned and parsed in pieces, so that the offsets stay in the first-level cache. */
enum { PIECE_BYTES = 8 << 10, SHORTEST_EVENT_BYTES = 10 };

typedef enum { TOKEN_SOURCE, TOKEN_SUBJECT, TOKEN_VERB, TOKEN_NOTE, TOKEN_KIND_COUNT } TokenKind;

struct Tokenizer {
    TokenCache caches[TOKEN_KIND_COUNT];
    Symbols *symbols;
    const ScanPath *path;
    /* What the scan looks for, and what the latest event line used. */
    char separator, next_separator;
    VECTOR(uint32_t) separators;
    VECTOR(uint32_t) line_ends;
    Buffer cleaned, unquoted_line;
    bool saw_latin1;
};

Tokenizer *tokenizer_new(Symbols *symbols, const ScanPath *path)
{
    Tokenizer *tokenizer = memory_alloc(sizeof *tokenizer);
    tokenizer->symbols = symbols;
    tokenizer->path = path;
    tokenizer->separator = tokenizer->next_separator = ',';
    for (TokenKind kind = 0; kind < TOKEN_KIND_COUNT; kind++)
        token_cache_init(&tokenizer->caches[kind]);
    return tokenizer;
}

void tokenizer_free(Tokenizer *tokenizer)
{
    for (TokenKind kind = 0; kind < TOKEN_KIND_COUNT; kind++)
        token_cache_free(&tokenizer->caches[kind]);
    VECTOR_FREE(&tokenizer->separators);
    VECTOR_FREE(&tokenizer->line_ends);
    buffer_free(&tokenizer->cleaned);
    buffer_free(&tokenizer->unquoted_line);
    memory_free(tokenizer);
}

/* The general path: any line, with no cache. It defines what the fast path must give. */

static Span clean(Tokenizer *tokenizer, Span field)
{
    tokenizer->saw_latin1 |= fields_clean(field, &tokenizer->cleaned);
    return buffer_span(&tokenizer->cleaned);
}

static NameId intern_name(Tokenizer *tokenizer, Span field)
{
    return interner_add(&tokenizer->symbols->names, clean(tokenizer, field));
}

/* 0 if there is no target. */
static SubjectId intern_subject(Tokenizer *tokenizer, Span type, Span target)
{
    Subject subject = {.name = intern_name(tokenizer, target)};
    subject.type = symbols_add_type(tokenizer->symbols, clean(tokenizer, type));
    return subject.name != NAME_NONE ? symbols_add_subject(tokenizer->symbols, subject) : 0;
}

static VerbId intern_verb(Tokenizer *tokenizer, Span field)
{
    return symbols_add_verb(tokenizer->symbols, clean(tokenizer, field));
}

static Note intern_note(Tokenizer *tokenizer, Span note, char separator)
{
    tokenizer->saw_latin1 |= fields_clean_note(note, separator, &tokenizer->cleaned);
    return note_from_text(&tokenizer->symbols->notes, buffer_span(&tokenizer->cleaned));
}

COLD static LineKind parse_any_line(Tokenizer *tokenizer, Span line, Event *event)
{
    if (line.length > LIMIT_LINE_BYTES)
        return LINE_TOO_LONG;
    Fields fields;
    const Span *spans = fields.spans;
    LineKind kind = fields_split(line, &fields, &tokenizer->unquoted_line);
    if (kind == LINE_EVENT)
        kind = fields_parse_time(spans[FIELD_TIME], &event->time);
    if (kind != LINE_EVENT)
        return kind;
    if (!fields_parse_instance(spans[FIELD_SOURCE_INSTANCE], &event->source_instance) ||
        !fields_parse_instance(spans[FIELD_TARGET_INSTANCE], &event->target_instance))
        return LINE_BAD_INSTANCE;
    tokenizer->next_separator = fields.separator;
    event->source = intern_name(tokenizer, spans[FIELD_SOURCE]);
    event->subject = intern_subject(tokenizer, spans[FIELD_TYPE], spans[FIELD_TARGET]);
    if (event->subject == 0)
        return LINE_NO_TARGET;
    event->verb = intern_verb(tokenizer, spans[FIELD_EVENT]);
    if (event->verb == VERB_NONE)
        return LINE_NO_EVENT;
    event->note = intern_note(tokenizer, spans[FIELD_NOTE], fields.separator);
    return LINE_EVENT;
}

/* The fast path: lines that split at every separator. It may decline any line. */

static const uint64_t DECLINED = UINT64_MAX;

COLD static uint64_t learn_token(Tokenizer *tokenizer, TokenKind kind, Span token)
{
    const char *inner = memchr(token.start, tokenizer->separator, token.length);
    const Span type = {token.start, kind == TOKEN_SUBJECT ? inner - token.start : 0};
    const Span field = kind == TOKEN_SUBJECT ? span_skip(token, type.length + 1) : token;
    if (kind != TOKEN_NOTE && (fields_quote_is_open(type) || fields_quote_is_open(field)))
        return DECLINED;
    uint64_t value = 0;
    if (kind == TOKEN_SOURCE)
        value = intern_name(tokenizer, field);
    else if (kind == TOKEN_SUBJECT)
        value = intern_subject(tokenizer, type, field);
    else if (kind == TOKEN_VERB)
        value = intern_verb(tokenizer, field);
    else
        value = intern_note(tokenizer, field, tokenizer->separator);
    if (value == 0 && (kind == TOKEN_SUBJECT || kind == TOKEN_VERB))
        return DECLINED;
    token_cache_put(&tokenizer->caches[kind], token, value);
    return value;
}

static ALWAYS_INLINE uint64_t look_up(Tokenizer *tokenizer, TokenKind kind, Span token)
{
    const TokenSlot *slot = token_cache_find(&tokenizer->caches[kind], token);
    return UNLIKELY(slot == NULL) ? learn_token(tokenizer, kind, token) : slot->value;
}

static ALWAYS_INLINE bool parse_instance(Span field, int64_t *instance)
{
    const bool negative = field.start[0] == '-';
    const Span digits = span_skip(field, negative);
    if (UNLIKELY(digits.length - 1 >= DIGITS_PER_WORD))
        return fields_parse_instance(field, instance);
    uint64_t faults = 0;
    const int64_t value = digits_parse_word(digits.start, digits.length, &faults);
    *instance = negative ? -value : value;
    return !UNLIKELY(faults != 0) || fields_parse_instance(field, instance);
}

static ALWAYS_INLINE Note parse_note(Tokenizer *tokenizer, Span note)
{
    if (note.length <= DIGITS_PER_WORD && (note.start[0] != '0' || note.length == 1)) {
        uint64_t faults = 0;
        const uint64_t value = digits_parse_word(note.start, note.length, &faults);
        if (faults == 0)
            return note_from_integer(value);
    }
    return look_up(tokenizer, TOKEN_NOTE, note);
}

static ALWAYS_INLINE Span between(const char *text, uint32_t after, uint32_t before)
{
    return (Span){text + after + 1, before - after - 1};
}

/* `at` holds the offsets of at least six separators of the line, and then of more. */
static ALWAYS_INLINE bool parse_plain_line(Tokenizer *tokenizer, const char *text, uint32_t start,
                                           const uint32_t *at, uint32_t end, Event *event)
{
    const Span time = {text + start, at[0] - start};
    if (UNLIKELY(!digits_parse(time, &event->time)) &&
        (tokenizer->separator == '\t' || memchr(time.start, '\t', time.length) != NULL ||
         fields_parse_time(time, &event->time) != LINE_EVENT))
        return false;
    if (UNLIKELY(!parse_instance(between(text, at[1], at[2]), &event->source_instance) ||
                 !parse_instance(between(text, at[4], at[5]), &event->target_instance)))
        return false;
    const uint64_t source = look_up(tokenizer, TOKEN_SOURCE, between(text, at[0], at[1]));
    if (UNLIKELY(source == DECLINED))
        return false;
    const uint64_t subject = look_up(tokenizer, TOKEN_SUBJECT, between(text, at[2], at[4]));
    if (UNLIKELY(subject == DECLINED))
        return false;
    const uint64_t verb = look_up(tokenizer, TOKEN_VERB, between(text, at[5], MIN(at[6], end)));
    if (UNLIKELY(verb == DECLINED))
        return false;
    event->source = source;
    event->subject = subject;
    event->verb = verb;
    event->note = at[6] < end - 1 ? parse_note(tokenizer, between(text, at[6], end)) : NOTE_NONE;
    return true;
}

/* An event name with no line end after it may be the start of a longer one. */
static bool is_cut_verb(const Symbols *symbols, const Event *event)
{
    if (event->verb < VERB_KNOWN_COUNT || event->note != NOTE_NONE)
        return false;
    for (size_t i = 0; i < VERB_KNOWN_COUNT; i++)
        if (span_starts_with(span_of(VOCABULARY_VERBS[i]), symbols_verb(symbols, event->verb)))
            return true;
    return false;
}

static void add_odd_line(Chunk *chunk, LineKind kind, size_t events_before, uint32_t line,
                         Span text)
{
    if (kind != LINE_IGNORED)
        VECTOR_PUSH(&chunk->odd_lines, (OddLine){kind, events_before, line, text});
}

static Delimiters scan_piece(Tokenizer *tokenizer, Span piece)
{
    if (tokenizer->separator != tokenizer->next_separator) {
        tokenizer->separator = tokenizer->next_separator;
        for (TokenKind kind = 0; kind < TOKEN_KIND_COUNT; kind++) {
            token_cache_free(&tokenizer->caches[kind]);
            token_cache_init(&tokenizer->caches[kind]);
        }
    }
    Delimiters found = {
        .separators = VECTOR_RESERVE(&tokenizer->separators, piece.length + SCAN_SLACK),
        .line_ends = VECTOR_RESERVE(&tokenizer->line_ends, piece.length + SCAN_SLACK)};
    tokenizer->path->scan(piece.start, piece.length, tokenizer->separator, &found);
    while (found.line_ends[found.line_end_count - 1] >= piece.length)
        found.line_end_count--;
    for (size_t i = 0; i < FIELD_COUNT; i++)
        found.separators[found.separator_count + i] = UINT32_MAX;
    return found;
}

/* `piece` ends with a line end. */
static void tokenize_piece(Tokenizer *tokenizer, Span piece, Chunk *chunk)
{
    const Delimiters found = scan_piece(tokenizer, piece);
    VECTOR_RESERVE(&chunk->events, chunk->events.count + piece.length / SHORTEST_EVENT_BYTES + 1);
    Event *event = chunk->events.items + chunk->events.count;
    const char *const text = piece.start;
    const uint32_t *at = found.separators;
    uint32_t line = chunk->line_count;
    uint32_t start = 0;
    for (size_t i = 0; i < found.line_end_count; i++) {
        const uint32_t end = found.line_ends[i];
        event->line = ++line;
        event->related = ENTITY_NONE;
        if (at[5] < end && end - start <= LIMIT_LINE_BYTES &&
            parse_plain_line(tokenizer, text, start, at, end, event)) {
            event++;
            at += 6 + (at[6] < end);
        } else if (end > start) {
            const Span whole = {text + start, end - start};
            const LineKind kind = parse_any_line(tokenizer, whole, event);
            if (kind == LINE_EVENT)
                event++;
            else
                add_odd_line(chunk, kind, event - chunk->events.items, line, whole);
        }
        if (UNLIKELY(tokenizer->saw_latin1) && chunk->first_latin1_line == 0)
            chunk->first_latin1_line = line;
        while (UNLIKELY(*at < end))
            at++;
        start = end + 1;
        /* CR LF is one line end, and so is the CR CR LF of a file that was converted twice. */
        if (text[end] == '\r') {
            const size_t more = text[end + 1] == '\r' ? 2 : 1;
            if (end + more < piece.length && text[end + more] == '\n') {
                i += more;
                start += more;
            }
        }
    }
    chunk->line_count = line;
    chunk->events.count = event - chunk->events.items;
}

static bool is_line_end(char byte)
{
    return byte == '\n' || byte == '\r';
}

void tokenizer_run(Tokenizer *tokenizer, Chunk *chunk)
{
    chunk->events.count = chunk->odd_lines.count = 0;
    chunk->line_count = chunk->first_latin1_line = 0;
    tokenizer->saw_latin1 = false;
    for (Span rest = {chunk->text.items, chunk->text.count}; rest.length > 0;) {
        size_t length = MIN(rest.length, PIECE_BYTES);
        while (length < rest.length &&
               (!is_line_end(rest.start[length - 1]) || is_line_end(rest.start[length])))
            length++;
        tokenize_piece(tokenizer, (Span){rest.start, length}, chunk);
        rest = span_skip(rest, length);
    }
    const Event *last =
        chunk->events.count > 0 ? &chunk->events.items[chunk->events.count - 1] : NULL;
    if (chunk->last_line_open && last != NULL && last->line == chunk->line_count &&
        is_cut_verb(tokenizer->symbols, last)) {
        add_odd_line(chunk, LINE_CUT_EVENT, --chunk->events.count, chunk->line_count,
                     span_of(symbols_verb(tokenizer->symbols, last->verb)));
    }
}
