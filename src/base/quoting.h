/* Text from a trace, quoted so that it stays text in each output format. */
#ifndef BTFTOP_BASE_QUOTING_H
#define BTFTOP_BASE_QUOTING_H

#include <stdio.h>

/* A JSON string with its quotes. Unprintable characters are \u escapes. */
void quoting_write_json(FILE *stream, const char *text);
/* A CSV field. A leading apostrophe keeps a spreadsheet from taking it for a formula. */
void quoting_write_csv(FILE *stream, const char *text);
/* XML character data, also fit for an attribute. */
void quoting_write_xml(FILE *stream, const char *text);

#endif
