/* Small pieces that several screens are built from. */
#ifndef BTFTOP_UI_WIDGETS_H
#define BTFTOP_UI_WIDGETS_H

#include "ui/pen.h"

/* A horizontal bar that fills a share of the width; the gauge adds brackets and a percentage. */
void widgets_draw_bar(Pen *pen, Style style, int width, double share);
void widgets_draw_gauge(Pen *pen, int width, double fraction);
/* A line along the pen's, with a title in it. */
void widgets_draw_rule(Pen pen, Role role, const char *title);

/* Keeps a list's selection within its count, and scrolls it into a window of that height. */
void widgets_move_in_list(size_t *selected, size_t *top, size_t count, int height, int64_t lines);

#endif
