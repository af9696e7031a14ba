/* Which sheets an index file gets. */
#ifndef BTFTOP_QUERY_CHART_SHEET_PLAN_H
#define BTFTOP_QUERY_CHART_SHEET_PLAN_H

#include "base/vector.h"
#include "index/trace_image.h"
#include "query/chart/labels.h"

enum { SHEET_LEAST_COLUMNS = 40, SHEET_MOST_COLUMNS = 260, SHEET_STEPS_FOR_A_CELL = 30 };

typedef struct {
    Attached kind;
    const Entity *entity; /* NULL for one of the trace's own tracks */
    const Track *track;
    VECTOR(const Entity *) members; /* of a family, which has neither of those */
    uint64_t changes;
    bool is_of_core; /* the track has its occupants */
} SheetOrder;

typedef struct {
    const Trace *trace;
    Labels labels;
    VECTOR(Time) scales;       /* at which the whole trace fills a terminal of any usual width */
    VECTOR(SheetOrder) orders; /* each for all scales */
    uint64_t steps;            /* that they will take, about */
} SheetPlan;

/* For the busiest rows, as far as about that many bytes will go. */
void sheet_plan_make(SheetPlan *plan, const Trace *trace, uint64_t most_bytes);

void sheet_plan_free(SheetPlan *plan);

#endif
