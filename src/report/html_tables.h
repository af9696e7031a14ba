/* The statistics as HTML. Whatever comes from a trace is written as text. */
#ifndef BTFTOP_REPORT_HTML_TABLES_H
#define BTFTOP_REPORT_HTML_TABLES_H

#include <stdio.h>

#include "report/tables.h"

/* `<element>text</element>`. */
void html_tables_write_text(FILE *stream, const char *element, const char *text);
/* A heading and a table, or nothing if it has no rows. Of many rows, only the most telling. */
void html_tables_write(FILE *stream, const Trace *trace, const Assessment *assessment, TableId id);

#endif
