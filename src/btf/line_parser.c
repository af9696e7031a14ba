#include "btf/line_parser.h"

#include "base/hash.h"
#include "btf/limits.h"

enum { NOTES_INTERNED_AT_ONCE = 4096 };

static Span take_cleaned(LineParser *parser, bool was_latin1)
{
    if (was_latin1 && parser->chunk->first_latin1_line == 0)
        parser->chunk->first_latin1_line = parser->event->line;
    return buffer_span(&parser->cleaned);
}

static Span clean(LineParser *parser, Span field)
{
    return take_cleaned(parser, fields_clean(field, &parser->cleaned));
}

NameId line_parser_name(LineParser *parser, Span field)
{
    return interner_add(&parser->symbols->names, clean(parser, field));
}

SubjectId line_parser_subject(LineParser *parser, Span type, Span target)
{
    Subject subject = {.name = line_parser_name(parser, target)};
    subject.type = symbols_add_type(parser->symbols, clean(parser, type));
    return subject.name != NAME_NONE ? symbols_add_subject(parser->symbols, subject) : 0;
}

VerbId line_parser_verb(LineParser *parser, Span field)
{
    return symbols_add_verb(parser->symbols, clean(parser, field));
}

/* Whether cleaning would leave it as it is. */
static bool is_clean(Span note, char separator)
{
    bool is_odd = note.length == 0 || note.start[0] == ' ' || note.start[note.length - 1] == ' ';
    for (size_t i = 0; i < note.length; i++) {
        const uint8_t byte = note.start[i];
        is_odd |= byte < ' ' || byte > '~' || byte == '"' || note.start[i] == separator;
    }
    return !is_odd;
}

static bool is_worth_interning(LineParser *parser, Span text)
{
    const size_t count = interner_count(&parser->symbols->notes.interned);
    if (text.length > LIMIT_INTERNED_NOTE_BYTES || count >= LIMIT_INTERNED_NOTES)
        return false;
    if (count < NOTES_INTERNED_AT_ONCE)
        return true;
    const uint64_t hash = hash_bytes(text.start, text.length);
    uint32_t *seen = &parser->seen_notes[hash % LINE_PARSER_SEEN_NOTES];
    const bool was_seen = *seen == hash >> 32;
    *seen = hash >> 32;
    return was_seen;
}

Note line_parser_note(LineParser *parser, Span note, char separator)
{
    const Span text =
        is_clean(note, separator)
            ? note
            : take_cleaned(parser, fields_clean_note(note, separator, &parser->cleaned));
    const Note number = note_from_number(text);
    if (number != NOTE_NONE || text.length == 0)
        return number;
    return is_worth_interning(parser, text)
               ? note_from_text(&parser->symbols->notes, text)
               : note_lend(arena_copy(&parser->chunk->lent_notes, text));
}

LineKind line_parser_parse(LineParser *parser, Span line, Event *event)
{
    if (line.length > LIMIT_LINE_BYTES)
        return LINE_TOO_LONG;
    parser->event = event;
    Fields fields;
    const Span *spans = fields.spans;
    LineKind kind = fields_split(line, &fields, &parser->unquoted_line);
    if (kind == LINE_EVENT)
        kind = fields_parse_time(spans[FIELD_TIME], &event->time);
    if (kind != LINE_EVENT)
        return kind;
    if (!fields_parse_instance(spans[FIELD_SOURCE_INSTANCE], &event->source_instance) ||
        !fields_parse_instance(spans[FIELD_TARGET_INSTANCE], &event->target_instance))
        return LINE_BAD_INSTANCE;
    parser->separator = fields.separator;
    event->source = line_parser_name(parser, spans[FIELD_SOURCE]);
    event->subject = line_parser_subject(parser, spans[FIELD_TYPE], spans[FIELD_TARGET]);
    if (event->subject == 0)
        return LINE_NO_TARGET;
    event->verb = line_parser_verb(parser, spans[FIELD_EVENT]);
    if (event->verb == VERB_NONE)
        return LINE_NO_EVENT;
    event->note = line_parser_note(parser, spans[FIELD_NOTE], fields.separator);
    return LINE_EVENT;
}

void line_parser_free(LineParser *parser)
{
    buffer_free(&parser->cleaned);
    buffer_free(&parser->unquoted_line);
}
