/* A file of deadlines: lines of GLOB=TIME, or the rows of a table that a spreadsheet saved. */
#ifndef BTFTOP_QUERY_RULES_DEADLINE_SHEET_H
#define BTFTOP_QUERY_RULES_DEADLINE_SHEET_H

#include "base/buffer.h"

typedef struct {
    char separator;
    int title_lines;        /* so many at the top hold no deadline */
    Span header;            /* the row that names the columns; empty if there is none */
    bool has_unit_in_title; /* which may or may not be that of the numbers */
    bool has_decimal_comma, has_decimal_point;
} DeadlineSheet;

/* Looks the whole file over. The result points into the text. */
DeadlineSheet deadline_sheet_survey(Span text);
/*
 * Sets `rule` to the line's deadline as GLOB=TIME, or to nothing if it has none. Lines count
 * from 1. Returns false and the cause if the row is unclear.
 */
bool deadline_sheet_take(const DeadlineSheet *sheet, Span line, int number, Buffer *rule,
                         Buffer *error);

#endif
