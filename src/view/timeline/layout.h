/* Where the parts of the timeline are, and which row is on which line. */
#ifndef BTFTOP_VIEW_TIMELINE_LAYOUT_H
#define BTFTOP_VIEW_TIMELINE_LAYOUT_H

#include "view/inspector/inspection.h"
#include "view/shell.h"

/* A preemption's core, victim and preemptor, and the selected row if they would cover it. */
enum { MOST_DOCKED_ROWS = 4 };

enum { LEAST_LABEL_WIDTH = 18, MOST_LABEL_WIDTH = 44 };

typedef struct {
    Rect overview, ruler, labels, bars, inspector;
    /* Rows that are out of view, on the last lines below a rule, so that stepping need not scroll.
     */
    size_t docked[MOST_DOCKED_ROWS];
    int docked_count;
} TimelineLayout;

/* Fits the parts into the body, and brings the window and the rows up to date with them. */
void layout_update(Shell *shell);
/* Chooses the docked rows for the inspection. */
void layout_dock(Shell *shell, const Inspection *inspection);
const TimelineLayout *layout_read(const Scene *scene);

/* How many of the chart's lines are above the docked rows and their rule. */
int layout_scrolling_lines(const TimelineLayout *layout);
/* An index into the rows, or SIZE_MAX. The first line keeps the heading of a scrolled group. */
size_t layout_row_at(const TimelineLayout *layout, const Rows *rows, int line);

#endif
