#include "base/quoting.h"

#include <inttypes.h>

#include "base/text.h"

static void write_json_escape(FILE *stream, uint32_t character)
{
    if (character >= TEXT_BAD_BYTE)
        fputs("\\ufffd", stream);
    else if (character >= 0x10000)
        fprintf(stream, "\\u%04" PRIx32 "\\u%04" PRIx32, 0xd800 + ((character - 0x10000) >> 10),
                0xdc00 + (character & 0x3ff));
    else
        fprintf(stream, "\\u%04" PRIx32, character);
}

void quoting_write_json(FILE *stream, const char *text)
{
    fputc('"', stream);
    const char *unwritten = text;
    Span rest = span_of(text);
    while (rest.length > 0) {
        const char *start = rest.start;
        const uint32_t character = text_take_character(&rest);
        const bool special = character == '"' || character == '\\';
        if (!special && text_is_printable(character))
            continue;
        fwrite(unwritten, 1, start - unwritten, stream);
        unwritten = rest.start;
        if (special)
            fprintf(stream, "\\%c", *start);
        else
            write_json_escape(stream, character);
    }
    fputs(unwritten, stream);
    fputc('"', stream);
}

void quoting_write_csv(FILE *stream, const char *text)
{
    Buffer safe = {0};
    const char first = text[strspn(text, " ")];
    if (first != '\0' && strchr("=+-@", first) != NULL)
        buffer_add_byte(&safe, '\'');
    text_add_safe(&safe, text);
    const char *quote = strpbrk(buffer_text(&safe), "\",;") != NULL ? "\"" : "";
    fputs(quote, stream);
    for (size_t i = 0; i < safe.length; i++) {
        if (safe.bytes[i] == '"')
            fputc('"', stream);
        fputc(safe.bytes[i], stream);
    }
    fputs(quote, stream);
    buffer_free(&safe);
}

void quoting_write_xml(FILE *stream, const char *text)
{
    Buffer safe = {0};
    text_add_safe(&safe, text);
    for (size_t i = 0; i < safe.length; i++) {
        if (strchr("<>&\"'", safe.bytes[i]) != NULL)
            fprintf(stream, "&#%d;", safe.bytes[i]);
        else
            fputc(safe.bytes[i], stream);
    }
    buffer_free(&safe);
}
