/* A grid as a picture, for a file of its own or inside a page. */
#ifndef BTFTOP_UI_GRID_SVG_H
#define BTFTOP_UI_GRID_SVG_H

#include "ui/grid.h"

/* One `svg` element. The title and the description are plain text; the second may have lines. */
void grid_svg_write(const Grid *grid, const char *title, const char *description, FILE *stream);

#endif
