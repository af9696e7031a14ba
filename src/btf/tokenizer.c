#include "btf/tokenizer.h"

#include "btf/digits.h"
#include "btf/limits.h"
#include "btf/line_cache.h"
#include "btf/line_parser.h"

/* Scanned and parsed in pieces, so that the offsets stay in the first-level cache. */
enum { PIECE_BYTES = 4 << 10, SHORTEST_EVENT_BYTES = 10 };
/* Where most lines miss the line cache, it rests for this many pieces. */
enum { LINE_CACHE_REST = 256, LINE_CACHE_TRIAL = 4 };

typedef enum { TOKEN_SOURCE, TOKEN_SUBJECT, TOKEN_VERB, TOKEN_NOTE, TOKEN_KIND_COUNT } TokenKind;

struct Tokenizer {
    TokenCache caches[TOKEN_KIND_COUNT];
    const ScanPath *path;
    char separator; /* what the scan looks for */
    VECTOR(uint8_t) separators;
    VECTOR(uint32_t) line_ends;
    LineSlot *lines;       /* NULL until the trace has proved long */
    int line_cache_credit; /* in use while this is positive, and resting while it is not */
    size_t line_misses;
    VECTOR(LineSlot *) slots; /* of the piece's lines */
    LeadingDigits leading;
    LineParser parser;
};

static void start_caches(Tokenizer *tokenizer)
{
    tokenizer->separator = tokenizer->parser.separator;
    tokenizer->lines = NULL;
    tokenizer->line_cache_credit = -LINE_CACHE_REST;
    for (TokenKind kind = 0; kind < TOKEN_KIND_COUNT; kind++)
        token_cache_init(&tokenizer->caches[kind]);
}

Tokenizer *tokenizer_new(Symbols *symbols, const ScanPath *path)
{
    Tokenizer *tokenizer = memory_alloc(sizeof *tokenizer);
    tokenizer->parser.symbols = symbols;
    tokenizer->path = path;
    tokenizer->parser.separator = ',';
    start_caches(tokenizer);
    return tokenizer;
}

static void free_caches(Tokenizer *tokenizer)
{
    for (TokenKind kind = 0; kind < TOKEN_KIND_COUNT; kind++)
        token_cache_free(&tokenizer->caches[kind]);
    if (tokenizer->lines != NULL)
        memory_unmap(tokenizer->lines, LINE_CACHE_BYTES);
}

void tokenizer_free(Tokenizer *tokenizer)
{
    free_caches(tokenizer);
    VECTOR_FREE(&tokenizer->slots);
    VECTOR_FREE(&tokenizer->separators);
    VECTOR_FREE(&tokenizer->line_ends);
    line_parser_free(&tokenizer->parser);
    memory_free(tokenizer);
}

/* The fast path: lines that split at every separator. It may decline any line. */

static const uint64_t DECLINED = UINT64_MAX;

COLD static uint64_t learn_token(Tokenizer *tokenizer, TokenKind kind, Span token)
{
    const char *inner = memchr(token.start, tokenizer->separator, token.length);
    const Span type = {token.start, kind == TOKEN_SUBJECT ? inner - token.start : 0};
    const Span field = kind == TOKEN_SUBJECT ? span_skip(token, type.length + 1) : token;
    if (fields_quote_is_open(type) || fields_quote_is_open(field))
        return DECLINED;
    uint64_t value = 0;
    if (kind == TOKEN_SOURCE)
        value = line_parser_name(&tokenizer->parser, field);
    else if (kind == TOKEN_SUBJECT)
        value = line_parser_subject(&tokenizer->parser, type, field);
    else
        value = line_parser_verb(&tokenizer->parser, field);
    if (value == 0 && (kind == TOKEN_SUBJECT || kind == TOKEN_VERB))
        return DECLINED;
    token_cache_put(&tokenizer->caches[kind], token, value);
    return value;
}

__attribute__((noinline)) static uint64_t look_further(Tokenizer *tokenizer, TokenKind kind,
                                                       Span token, const Event *event)
{
    const TokenSlot *slot = token_cache_find(&tokenizer->caches[kind], token);
    tokenizer->parser.event = event;
    return slot != NULL ? slot->value : learn_token(tokenizer, kind, token);
}

static ALWAYS_INLINE bool look_up(Tokenizer *tokenizer, TokenKind kind, Span token,
                                  const Event *event, uint32_t *id)
{
    const TokenSlot *slot = token_cache_glance(&tokenizer->caches[kind], token);
    if (UNLIKELY(slot == NULL)) {
        const uint64_t value = look_further(tokenizer, kind, token, event);
        *id = value;
        return value != DECLINED;
    }
    *id = slot->value;
    return true;
}

static ALWAYS_INLINE bool parse_instance(Span field, int64_t *instance)
{
    const uint8_t first = field.start[0] - '0';
    *instance = first;
    if (field.length == 1 && first <= 9)
        return true;
    *instance = INSTANCE_NONE;
    if (field.length == 0 || (field.length == 2 && memcmp(field.start, "-1", 2) == 0))
        return true;
    const uint64_t word = digits_load(field.start, MIN(field.length, DIGITS_PER_WORD));
    *instance = digits_value(word);
    return !UNLIKELY(field.length > DIGITS_PER_WORD || !digits_are_valid(word)) ||
           fields_parse_instance(field, instance);
}

/* A value or a text that is new on each line must not crowd out those that repeat. */
__attribute__((noinline)) static Note parse_rare_note(Tokenizer *tokenizer, Span token,
                                                      const Event *event)
{
    TokenCache *cache = &tokenizer->caches[TOKEN_NOTE];
    Note note = note_from_number(token);
    if (note != NOTE_NONE)
        return note;
    const TokenSlot *slot = token_cache_find(cache, token);
    if (slot != NULL)
        return slot->value;
    tokenizer->parser.event = event;
    note = line_parser_note(&tokenizer->parser, token, tokenizer->separator);
    if (note_kind(note) == NOTE_INTERNED)
        token_cache_put(cache, token, note);
    return note;
}

static ALWAYS_INLINE Note parse_note(Tokenizer *tokenizer, Span note, const Event *event)
{
    if (note.length <= DIGITS_PER_WORD && (note.start[0] != '0' || note.length == 1)) {
        const uint64_t word = digits_load(note.start, note.length);
        if (digits_are_valid(word))
            return note_from_integer(digits_value(word));
    }
    const TokenSlot *slot = token_cache_glance(&tokenizer->caches[TOKEN_NOTE], note);
    return UNLIKELY(slot == NULL) ? parse_rare_note(tokenizer, note, event) : slot->value;
}

/* Where each field ends. The event's name may end with the line. */
typedef struct {
    size_t of[FIELD_NOTE];
} FieldEnds;

/* For a line whose names are too long for two windows. */
__attribute__((noinline)) static FieldEnds find_far_ends(const uint8_t *separators, size_t start,
                                                         size_t end)
{
    FieldEnds ends;
    for (Field field = FIELD_TIME; field < FIELD_NOTE; field++) {
        while (start < end && scan_window(separators, start) == 0)
            start += SCAN_WINDOW_BYTES;
        ends.of[field] =
            start < end ? MIN(start + scan_first_bit(scan_window(separators, start)), end) : end;
        start = ends.of[field] + 1;
    }
    return ends;
}

/* One window of separators reaches up to the target, and another from there. */
static ALWAYS_INLINE FieldEnds find_ends(const uint8_t *separators, size_t start, size_t end)
{
    FieldEnds ends;
    uint64_t bits = scan_window(separators, start);
#pragma GCC unroll 4
    for (Field field = FIELD_TIME; field < FIELD_TARGET; field++, bits &= bits - 1)
        ends.of[field] = start + scan_first_bit(bits);
    const size_t target = ends.of[FIELD_TYPE] + 1;
    bits = scan_window(separators, target);
#pragma GCC unroll 3
    for (Field field = FIELD_TARGET; field < FIELD_NOTE; field++, bits &= bits - 1)
        ends.of[field] = target + scan_first_bit(bits);
    ends.of[FIELD_EVENT] = MIN(ends.of[FIELD_EVENT], end);
    if (UNLIKELY(target - start > SCAN_WINDOW_BYTES ||
                 ends.of[FIELD_EVENT] - target >= SCAN_WINDOW_BYTES))
        return find_far_ends(separators, start, end);
    return ends;
}

static ALWAYS_INLINE Span between(const char *text, size_t after, size_t before)
{
    return (Span){text + after + 1, before - after - 1};
}

/* Padded or quoted. A tab may mean that the line has another separator. */
__attribute__((noinline)) static bool parse_odd_time(const Tokenizer *tokenizer, Span field,
                                                     Time *time)
{
    return tokenizer->separator != '\t' && memchr(field.start, '\t', field.length) == NULL &&
           fields_parse_time(field, time) == LINE_EVENT;
}

static ALWAYS_INLINE bool parse_plain_line(Tokenizer *tokenizer, const char *text, size_t start,
                                           size_t end, Event *event)
{
    const FieldEnds ends = find_ends(tokenizer->separators.items, start, end);
    const size_t *at = ends.of;
    if (UNLIKELY(at[FIELD_TARGET_INSTANCE] >= end || end - start > LIMIT_LINE_BYTES))
        return false;
    const Span time = {text + start, at[0] - start};
    if (UNLIKELY(!digits_parse(time, &tokenizer->leading, &event->time)) &&
        !parse_odd_time(tokenizer, time, &event->time))
        return false;
    if (UNLIKELY(
            !parse_instance(between(text, at[1], at[2]), &event->source_instance) ||
            !parse_instance(between(text, at[4], at[5]), &event->target_instance) ||
            !look_up(tokenizer, TOKEN_SOURCE, between(text, at[0], at[1]), event, &event->source) ||
            !look_up(tokenizer, TOKEN_SUBJECT, between(text, at[2], at[4]), event,
                     &event->subject) ||
            !look_up(tokenizer, TOKEN_VERB, between(text, at[5], at[6]), event, &event->verb)))
        return false;
    event->note =
        at[6] + 1 < end ? parse_note(tokenizer, between(text, at[6], end), event) : NOTE_NONE;
    return true;
}

/* From the first separator on. Too long for the line cache if there is none. */
static ALWAYS_INLINE Span tail_of(const Tokenizer *tokenizer, const char *text, size_t start,
                                  size_t end)
{
    const size_t time_end = start + scan_first_bit(scan_window(tokenizer->separators.items, start));
    return (Span){text + time_end, end - time_end};
}

/* The line cache outgrows a core's own, so all slots are asked for before any is read. */
static ALWAYS_INLINE void fetch_slots(Tokenizer *tokenizer, Span piece, const uint32_t *line_ends)
{
    LineSlot **slots = VECTOR_RESERVE(&tokenizer->slots, piece.length);
    for (size_t start = 0; start < piece.length; start = *line_ends++ + 1, slots++) {
        const Span tail = tail_of(tokenizer, piece.start, start, *line_ends);
        *slots = NULL;
        if (tail.length < LINE_KEY_BYTES) {
            *slots = line_cache_slot(tokenizer->lines, line_cache_key(tail));
            __builtin_prefetch(*slots);
        }
    }
}

static ALWAYS_INLINE bool parse_repeated_line(Tokenizer *tokenizer, LineSlot *slot,
                                              const char *text, size_t start, size_t end,
                                              Event *event)
{
    const Span tail = tail_of(tokenizer, text, start, end);
    Time time = 0;
    if (slot != NULL && line_cache_holds(slot, line_cache_key(tail)) &&
        digits_parse((Span){text + start, tail.start - (text + start)}, &tokenizer->leading,
                     &time)) {
        line_cache_get(slot, event);
        event->time = time;
        return true;
    }
    tokenizer->line_misses++;
    if (!parse_plain_line(tokenizer, text, start, end, event))
        return false;
    if (slot != NULL && tail.start[0] == tokenizer->separator)
        line_cache_put(slot, line_cache_key(tail), event);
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
    if (tokenizer->separator != tokenizer->parser.separator) {
        free_caches(tokenizer);
        start_caches(tokenizer);
    }
    const Delimiters found = {
        .separators = VECTOR_RESERVE(&tokenizer->separators, piece.length / 8 + SCAN_SLACK),
        .line_ends = VECTOR_RESERVE(&tokenizer->line_ends, piece.length + SCAN_SLACK)};
    tokenizer->path->scan(piece.start, piece.length, tokenizer->separator, found);
    return found;
}

/* Returns whether it was an event. */
COLD static bool take_odd_line(Tokenizer *tokenizer, Span line, Event *event)
{
    Chunk *chunk = tokenizer->parser.chunk;
    const LineKind kind = line_parser_parse(&tokenizer->parser, line, event);
    if (kind != LINE_EVENT)
        add_odd_line(chunk, kind, event - chunk->events.items, event->line, line);
    return kind == LINE_EVENT;
}

/* `piece` ends with a line end. */
static ALWAYS_INLINE void tokenize_lines(Tokenizer *tokenizer, Span piece, Delimiters found,
                                         bool repeated)
{
    Chunk *chunk = tokenizer->parser.chunk;
    VECTOR_RESERVE(&chunk->events, chunk->events.count + piece.length / SHORTEST_EVENT_BYTES + 1);
    Event *event = chunk->events.items + chunk->events.count;
    const char *const text = piece.start;
    const uint32_t *line_end = found.line_ends;
    uint64_t line = chunk->line_count;
    for (size_t start = 0; start < piece.length;) {
        const size_t end = *line_end++;
        event->line = ++line;
        LineSlot *slot = repeated ? tokenizer->slots.items[line_end - 1 - found.line_ends] : NULL;
        const bool parsed = repeated ? parse_repeated_line(tokenizer, slot, text, start, end, event)
                                     : parse_plain_line(tokenizer, text, start, end, event);
        if (LIKELY(parsed))
            event++;
        else if (end > start)
            event += take_odd_line(tokenizer, (Span){text + start, end - start}, event);
        start = end + 1;
        /* CR LF is one line end, and so is the CR CR LF of a file that was converted twice. */
        if (text[end] == '\r') {
            const size_t more = text[end + 1] == '\r' ? 2 : 1;
            if (end + more < piece.length && text[end + more] == '\n') {
                line_end += more;
                start += more;
            }
        }
    }
    chunk->line_count = line;
    chunk->events.count = event - chunk->events.items;
}

static ALWAYS_INLINE void tokenize_piece(Tokenizer *tokenizer, Span piece)
{
    const Delimiters found = scan_piece(tokenizer, piece);
    if (tokenizer->line_cache_credit <= 0) {
        tokenize_lines(tokenizer, piece, found, false);
        if (++tokenizer->line_cache_credit > 0)
            tokenizer->line_cache_credit = LINE_CACHE_TRIAL;
        return;
    }
    if (tokenizer->lines == NULL)
        tokenizer->lines = memory_map(LINE_CACHE_BYTES);
    const size_t lines_before = tokenizer->parser.chunk->line_count;
    tokenizer->line_misses = 0;
    fetch_slots(tokenizer, piece, found.line_ends);
    tokenize_lines(tokenizer, piece, found, true);
    if (tokenizer->line_misses * 2 < tokenizer->parser.chunk->line_count - lines_before)
        tokenizer->line_cache_credit = LINE_CACHE_REST;
    else if (--tokenizer->line_cache_credit == 0)
        tokenizer->line_cache_credit = -LINE_CACHE_REST;
}

/* The same code twice: once with the newer instructions, which make it shorter. */
TARGET_AVX2 static void tokenize_with_avx2(Tokenizer *tokenizer, Span piece)
{
    tokenize_piece(tokenizer, piece);
}

static void tokenize_anywhere(Tokenizer *tokenizer, Span piece)
{
    tokenize_piece(tokenizer, piece);
}

static bool is_line_end(char byte)
{
    return byte == '\n' || byte == '\r';
}

void tokenizer_run(Tokenizer *tokenizer, Chunk *chunk)
{
    chunk->events.count = chunk->odd_lines.count = 0;
    chunk->line_count = chunk->first_latin1_line = 0;
    arena_clear(&chunk->lent_notes);
    tokenizer->parser.chunk = chunk;
    for (Span rest = {chunk->text.items, chunk->text.count}; rest.length > 0;) {
        size_t length = MIN(rest.length, PIECE_BYTES);
        while (length < rest.length &&
               (!is_line_end(rest.start[length - 1]) || is_line_end(rest.start[length])))
            length++;
        (tokenizer->path->has_avx2 ? tokenize_with_avx2
                                   : tokenize_anywhere)(tokenizer, (Span){rest.start, length});
        rest = span_skip(rest, length);
    }
    const Event *last =
        chunk->events.count > 0 ? &chunk->events.items[chunk->events.count - 1] : NULL;
    if (chunk->last_line_open && last != NULL && last->line == chunk->line_count &&
        is_cut_verb(tokenizer->parser.symbols, last)) {
        add_odd_line(chunk, LINE_CUT_EVENT, --chunk->events.count, chunk->line_count,
                     span_of(symbols_verb(tokenizer->parser.symbols, last->verb)));
    }
}
