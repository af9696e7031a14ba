/* Turns an XML file into UTF-8, piece by piece, from whatever encoding it has or declares. */
#ifndef BTFTOP_QUERY_RULES_XML_DECODING_H
#define BTFTOP_QUERY_RULES_XML_DECODING_H

#include <iconv.h>

#include "base/encoding.h"

typedef enum { DECODING_UTF8, DECODING_LATIN1, DECODING_WIDE, DECODING_ICONV } DecodingKind;

typedef struct {
    DecodingKind kind;
    const Encoding *wide;
    iconv_t converter;
} XmlDecoding;

/* By the file's first bytes. False and the cause if its encoding is unknown. Close it either way.
 */
bool xml_decoding_open(XmlDecoding *decoding, Span head, Buffer *error);
/* Takes all whole characters from `bytes` and appends them. False at one that is invalid. */
bool xml_decoding_convert(XmlDecoding *decoding, Span *bytes, Buffer *text);
void xml_decoding_close(XmlDecoding *decoding);

#endif
