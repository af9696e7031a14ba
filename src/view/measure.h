/* The measured range, and the range that a scope stands for. */
#ifndef BTFTOP_VIEW_MEASURE_H
#define BTFTOP_VIEW_MEASURE_H

#include "view/scene.h"

/* The edge of an event in the cell at `time`, or else `time`. */
Time measure_snap(const Scene *scene, Time time);
/* While it is open, up to the cursor. */
TimeRange measure_range(const Scene *scene);
/* The whole trace is TIMES_ALL, which stays the same while the trace grows. */
TimeRange measure_scope(const Scene *scene);

#endif
