#include "query/rules/xml_decoding.h"

#include <errno.h>

#include "base/text.h"

enum { LONGEST_UTF8 = 4, BLOCK_BYTES = 4096 };

/* Empty without a declaration at the very start, so a byte-order mark overrules one. */
static ShortText declared_encoding(Span head)
{
    static const char KEY[] = "encoding";
    const char *end = span_starts_with(head, "<?xml") ? memchr(head.start, '>', head.length) : NULL;
    const char *key = end != NULL ? memmem(head.start, end - head.start, KEY, strlen(KEY)) : NULL;
    if (key == NULL)
        return text_short("%s", "");
    const char *name = key + strlen(KEY) + strspn(key + strlen(KEY), " \t\r\n=\"'");
    return text_excerpt((Span){name, strcspn(name, "\"'?>/")});
}

bool xml_decoding_open(XmlDecoding *decoding, Span head, Buffer *error)
{
    /* These need no iconv, whose files a small system lacks. */
    static const char *const AS_UTF8[] = {"",       "UTF-8",    "UTF8",     "ASCII", "US-ASCII",
                                          "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32"};
    static const char *const AS_LATIN1[] = {"windows-1252", "cp1252", "ISO-8859-1", "ISO8859-1",
                                            "ISO8859_1",    "latin1", "latin-1",    "ANSI"};
    /* Windows tools change the encoding and leave the declaration as it was, so the bytes decide.
     */
    *decoding = (XmlDecoding){.kind = DECODING_WIDE, .wide = encoding_recognise(head)};
    if (decoding->wide != NULL)
        return true;
    const ShortText name = declared_encoding(head);
    decoding->kind =
        span_choose(span_of(name.text), AS_LATIN1, COUNT_OF(AS_LATIN1)) < COUNT_OF(AS_LATIN1)
            ? DECODING_LATIN1
            : DECODING_UTF8;
    if (decoding->kind == DECODING_LATIN1 ||
        span_choose(span_of(name.text), AS_UTF8, COUNT_OF(AS_UTF8)) < COUNT_OF(AS_UTF8))
        return true;
    decoding->converter = iconv_open("UTF-8", name.text);
    if ((intptr_t)decoding->converter == -1) {
        buffer_printf(error, "this system cannot read the encoding '%s'; save the model as UTF-8",
                      name.text);
        return false;
    }
    decoding->kind = DECODING_ICONV;
    return true;
}

/* A byte that is no UTF-8 was saved by a Windows editor, as in a trace or a file of rules. */
static void convert_utf8(Span *bytes, Buffer *text)
{
    const char *unwritten = bytes->start;
    while (bytes->length > 0) {
        Span rest = span_skip(*bytes, (bytes->start[0] & 0x80) == 0);
        if (rest.length == bytes->length && text_take_character(&rest) >= TEXT_BAD_BYTE) {
            if (bytes->length < LONGEST_UTF8)
                break;
            buffer_add(text, (Span){unwritten, bytes->start - unwritten});
            text_add_latin1(text, (Span){bytes->start, rest.start - bytes->start});
            unwritten = rest.start;
        }
        *bytes = rest;
    }
    buffer_add(text, (Span){unwritten, bytes->start - unwritten});
}

static bool convert_by_iconv(iconv_t converter, Span *bytes, Buffer *text)
{
    for (size_t taken = 1; taken > 0 && bytes->length > 0; *bytes = span_skip(*bytes, taken)) {
        char input[BLOCK_BYTES];
        char output[BLOCK_BYTES];
        char *in = input;
        char *out = output;
        size_t in_left = span_move(&(Span){bytes->start, bytes->length}, input, sizeof input);
        size_t out_left = sizeof output;
        const bool is_invalid =
            iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX && errno == EILSEQ;
        buffer_add(text, (Span){output, out - output});
        if (is_invalid)
            return false;
        taken = in - input;
    }
    return true;
}

bool xml_decoding_convert(XmlDecoding *decoding, Span *bytes, Buffer *text)
{
    switch (decoding->kind) {
    case DECODING_WIDE:
        return encoding_convert(decoding->wide, bytes, text);
    case DECODING_ICONV:
        return convert_by_iconv(decoding->converter, bytes, text);
    case DECODING_LATIN1:
        text_add_latin1(text, *bytes);
        *bytes = span_skip(*bytes, bytes->length);
        return true;
    default:
        convert_utf8(bytes, text);
        return true;
    }
}

void xml_decoding_close(XmlDecoding *decoding)
{
    if (decoding->kind == DECODING_ICONV)
        iconv_close(decoding->converter);
}
