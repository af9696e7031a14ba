/* Makes the sheets that a plan orders. */
#ifndef BTFTOP_QUERY_CHART_SHEET_MAKING_H
#define BTFTOP_QUERY_CHART_SHEET_MAKING_H

#include "base/progress.h"
#include "query/chart/sheet_plan.h"

/* Attaches the totals of all long lists of states, side by side. */
void sheet_making_attach_totals(const Trace *trace, ImageWriter *writer);
/* Attaches the sheets of one order, at every scale. For any thread. */
void sheet_making_fulfil(const SheetPlan *plan, const SheetOrder *order, ImageWriter *writer,
                         Progress *progress);

#endif
