/* The visible window of time, and the cursor in it. */
#ifndef BTFTOP_VIEW_VIEWPORT_H
#define BTFTOP_VIEW_VIEWPORT_H

#include "query/chart/cells.h"

typedef struct {
    Axis axis;
    Time cursor;
    Time surplus;   /* how far beyond the trace's end there is something to see: a longer old run */
    bool fitted;    /* shows the whole trace, and goes on doing so as that grows */
    bool auto_zoom; /* a jump chose the zoom, so the next may choose another */
} Viewport;

/* Takes a new size or a grown trace into account. */
void viewport_adapt(Viewport *viewport, int columns, TimeRange trace);
/* The part of the trace that is visible. */
TimeRange viewport_window(const Viewport *viewport);

void viewport_fit_trace(Viewport *viewport);
/* With a margin. */
void viewport_fit(Viewport *viewport, TimeRange range);
/* One round step in or out, with `anchor` staying in its column. False if there is none left. */
bool viewport_zoom(Viewport *viewport, bool in, Time anchor);
/* By whole cells, so that bars keep their shape. The cursor is kept in view. */
void viewport_pan(Viewport *viewport, int cells);

/* The view follows by as little as it must. */
void viewport_move_cursor(Viewport *viewport, Time time);
/* Brings the cursor to `time`, at a zoom where what lasts `length` from there is legible. */
void viewport_jump(Viewport *viewport, Time time, Time length);
void viewport_center(Viewport *viewport, Time time);

#endif
