/* A metric over time: the least, mean and greatest of each column, on an axis that fits them. */
#ifndef BTFTOP_VIEW_COURSE_PLOT_H
#define BTFTOP_VIEW_COURSE_PLOT_H

#include "query/figures/distribution.h"
#include "ui/plot.h"
#include "view/background.h"
#include "view/frame.h"

/* Two inquiries, so that both views can keep an answer. The question is a DistributionRequest. */
extern const Inquiry COURSE_PLOT_FOR_TABLE, COURSE_PLOT_FOR_ROW;

typedef struct {
    const Distribution *distribution;
    const Entity *entity;
    Time limit; /* TIME_UNKNOWN if none */
    Rect axis;  /* for the values, at its right edge */
    Rect area;
} CoursePlot;

/* The distribution must have a sample. Returns the line of the limit, or -1. */
int course_plot_draw(Frame *frame, const CoursePlot *plot);
/* "trend +3%", or nothing with too few samples. */
ShortText course_plot_trend(const Distribution *distribution);

#endif
