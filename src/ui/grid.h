/* The screen as a grid of cells. All text gets here through grid_text(), which makes it safe. */
#ifndef BTFTOP_UI_GRID_H
#define BTFTOP_UI_GRID_H

#include <stdio.h>

#include "ui/colors.h"
#include "ui/glyphs.h"

enum { ATTRIBUTE_BOLD = 1, ATTRIBUTE_DIM = 2, ATTRIBUTE_UNDERLINE = 4, ATTRIBUTE_REVERSE = 8 };

typedef struct {
    Color foreground, background;
    uint8_t attributes;
} Style;

typedef struct {
    uint32_t character; /* 0 in the right half of a wide one */
    uint32_t accent;    /* a combining character, or 0 */
    Style style;
} GridCell;

typedef struct {
    int x, y, width, height;
} Rect;

/* All zeros is an empty grid. Drawing outside it does nothing. */
typedef struct {
    int width, height;
    GlyphSet glyphs;
    GridCell *cells;
} Grid;

void grid_resize(Grid *grid, int width, int height);
void grid_clear(Grid *grid, Style style);
void grid_free(Grid *grid);

/* NULL outside the grid. */
static inline GridCell *grid_at(const Grid *grid, int x, int y)
{
    return x >= 0 && y >= 0 && x < grid->width && y < grid->height
               ? &grid->cells[y * grid->width + x]
               : NULL;
}

static inline bool rect_contains(Rect rect, int x, int y)
{
    return x >= rect.x && y >= rect.y && x < rect.x + rect.width && y < rect.y + rect.height;
}

static inline bool styles_equal(Style a, Style b)
{
    return a.foreground == b.foreground && a.background == b.background &&
           a.attributes == b.attributes;
}

/* A printable character of width 1. A background of COLOR_KEEP also keeps reverse video. */
void grid_put(Grid *grid, int x, int y, uint32_t character, Style style);
void grid_fill(Grid *grid, Rect rect, uint32_t character, Style style);
/* Stops before column `right`, with an ellipsis if it must. Returns the column after the text. */
int grid_text(Grid *grid, int x, int y, int right, Span text, Style style);

/* As lines of text, with ANSI colours or without. */
void grid_print(const Grid *grid, bool styled, FILE *stream);

#endif
