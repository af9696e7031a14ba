/* Brackets the span that the inspector is about, and marks its job's limit. */
#ifndef BTFTOP_VIEW_TIMELINE_SPAN_MARKS_H
#define BTFTOP_VIEW_TIMELINE_SPAN_MARKS_H

#include "view/timeline/chart.h"

void span_marks_draw(const Chart *chart);

#endif
