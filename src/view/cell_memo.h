/*
 * The cells of the last frame. Zoomed out on a large trace each costs a seek, and most keys leave
 * the window where it is.
 */
#ifndef BTFTOP_VIEW_CELL_MEMO_H
#define BTFTOP_VIEW_CELL_MEMO_H

#include "query/chart/cells.h"
#include "view/document.h"

typedef struct CellMemo CellMemo;

CellMemo *cell_memo_new(void);
void cell_memo_free(CellMemo *memo);
/* Forgets what was not asked for since the previous call. */
void cell_memo_begin_frame(CellMemo *memo);

/* As cells_summarize(). With a NULL memo, nothing is remembered. */
void cell_memo_summarize(CellMemo *memo, const DocumentState *document, const Track *track,
                         const Axis *axis, Cell *cells, CellOccupants *occupants);

#endif
