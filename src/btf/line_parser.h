/* Parses any line, with no cache. It defines what the tokenizer's fast path must give. */
#ifndef BTFTOP_BTF_LINE_PARSER_H
#define BTFTOP_BTF_LINE_PARSER_H

#include "btf/chunk.h"
#include "btf/fields.h"
#include "btf/symbols.h"

enum { LINE_PARSER_SEEN_NOTES = 1 << 14 };

typedef struct {
    Symbols *symbols;
    /* Those in hand, for noting where the first Latin-1 text is. */
    Chunk *chunk;
    const Event *event;
    char separator; /* of the latest event line */
    Buffer cleaned, unquoted_line;
    uint32_t seen_notes[LINE_PARSER_SEEN_NOTES]; /* their hashes; the newest wins a slot */
} LineParser;

/* Fills in the event, apart from its line number, if the result is LINE_EVENT. */
LineKind line_parser_parse(LineParser *parser, Span line, Event *event);
void line_parser_free(LineParser *parser);

/* Each cleans and interns one field. A subject is 0 if there is no target. */
NameId line_parser_name(LineParser *parser, Span field);
SubjectId line_parser_subject(LineParser *parser, Span type, Span target);
VerbId line_parser_verb(LineParser *parser, Span field);
/* After the first few thousand, a text is interned only if it comes again, and else lent. */
Note line_parser_note(LineParser *parser, Span note, char separator);

#endif
