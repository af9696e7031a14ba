/* Where the parts of the timeline are, and which row is on which line. */
#ifndef BTFTOP_VIEW_TIMELINE_LAYOUT_H
#define BTFTOP_VIEW_TIMELINE_LAYOUT_H

#include "view/shell.h"

enum { LEAST_LABEL_WIDTH = 18, MOST_LABEL_WIDTH = 44 };

/* A row where it is drawn. Its height is what there is room for. */
typedef struct {
    Row row;
    size_t index; /* in the list; SIZE_MAX for evidence that has no row there */
    int line;
} PlacedRow;

typedef struct {
    Rect overview, ruler, labels, bars, inspector;
    VECTOR(PlacedRow) rows;
    /* Evidence that is out of view is docked below a rule on this line; -1 if none is. */
    int dock_rule;
} TimelineLayout;

/* Fits the parts into the body, and brings the window and the rows up to date with them. */
void layout_update(Shell *shell);
/* Chooses which row is on which line. The first keeps the heading of a scrolled group. */
void layout_place_rows(Shell *shell);
const TimelineLayout *layout_read(const Scene *scene);

/* These return NULL if there is none. */
const PlacedRow *layout_row_at(const TimelineLayout *layout, int line);
const PlacedRow *layout_row_of(const TimelineLayout *layout, const Entity *entity);
/* The lines of a row below its first, within the labels or the bars. */
Rect layout_below_first(Rect part, const PlacedRow *placed);

#endif
