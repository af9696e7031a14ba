/* Draws the Statistics view's table, with the plots below it. */
#ifndef BTFTOP_VIEW_STATISTICS_TABLE_DRAWING_H
#define BTFTOP_VIEW_STATISTICS_TABLE_DRAWING_H

#include "view/frame.h"

/* How many rows fit. */
int table_drawing_height(const Scene *scene);
/* Its height is 0 if there are none. */
Rect table_drawing_plots_rect(const Scene *scene);
void table_drawing_draw(Frame *frame);

/* With all columns; SIZE_MAX is their titles. Replaces the text. */
void table_drawing_write_line(const Scene *scene, size_t row, Buffer *text);

#endif
