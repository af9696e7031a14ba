/* The rows of the chains, which unfold to those of their members. */
#ifndef BTFTOP_VIEW_CHAIN_ROWS_H
#define BTFTOP_VIEW_CHAIN_ROWS_H

#include "view/row_list.h"

/* Appends their group to the list, if there are any. */
void chain_rows_add(Rows *rows);
RowKey chain_rows_key(RowMarks *marks, const char *name);

#endif
