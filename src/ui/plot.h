/* Marks for plots. Heights are shares of the area, from 0 at its foot to 1. */
#ifndef BTFTOP_UI_PLOT_H
#define BTFTOP_UI_PLOT_H

#include "ui/pen.h"

typedef struct {
    Grid *grid;
    const Theme *theme;
    Rect area;
} Plot;

/* However small the share, it leaves a mark. */
void plot_draw_bar(const Plot *plot, int column, double share, Style style);
/* A faint band from `low` to `high`, and a mark within it. */
void plot_draw_range(const Plot *plot, int column, double low, double mark, double high,
                     Style style);
/* Gives the cell in which a range ends another colour. */
void plot_recolor_top(const Plot *plot, int column, double high, Style style);
/* A dashed line behind what has been drawn. Returns its line, from the area's top. */
int plot_draw_level(const Plot *plot, double share, Style style);

typedef struct {
    double top; /* the share at which it ends */
    Style style;
    int shade; /* what tells it apart without colours */
} PlotLayer;

/* Layers that lie on each other, the lowest first. */
void plot_draw_stack(const Plot *plot, int column, const PlotLayer *layers, size_t count);

#endif
