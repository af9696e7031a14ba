/* Lays the entities out as rows: grouped, sorted and folded. */
#ifndef BTFTOP_VIEW_ROW_LAYOUT_H
#define BTFTOP_VIEW_ROW_LAYOUT_H

#include "view/row_list.h"

/* Appends to the list, which may begin with the chains. */
void row_layout_build(Rows *rows);

#endif
