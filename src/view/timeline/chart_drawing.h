/* Draws the timeline: the rows' labels and bars, and what is laid over them. */
#ifndef BTFTOP_VIEW_TIMELINE_CHART_DRAWING_H
#define BTFTOP_VIEW_TIMELINE_CHART_DRAWING_H

#include "view/frame.h"

void chart_drawing_draw(Frame *frame);

#endif
