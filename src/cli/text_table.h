/* Columns of text, aligned by their width on the screen. */
#ifndef BTFTOP_CLI_TEXT_TABLE_H
#define BTFTOP_CLI_TEXT_TABLE_H

#include "base/text.h"
#include "base/vector.h"

/* All zeros is empty. Set `columns`, and `left_columns` for those that hold names. */
typedef struct {
    size_t columns, left_columns;
    VECTOR(char *) cells;
} TextTable;

/* Row by row, from the left. */
void text_table_add(TextTable *table, const char *cell);
/* Prints it safely, and empties it. */
void text_table_flush(TextTable *table, FILE *stream);

#endif
