/*
 * A sheet is one row's cells for the whole trace, at one scale, kept in an index file. The first
 * screen would otherwise touch pages all over that file. This is how they are written and read.
 */
#ifndef BTFTOP_QUERY_CHART_SHEETS_H
#define BTFTOP_QUERY_CHART_SHEETS_H

#include "index/trace_image.h"
#include "query/chart/axis.h"
#include "query/chart/cell.h"

/* A shorter list lies on a few pages, and is as soon walked. */
enum { SHEETS_LEAST_CHANGES = 2048 };

/* Its last cell lies beyond the trace's end, and stands for all further ones. */
Axis sheets_axis(const Trace *trace, Time scale);

/* False if the trace has no sheet for this axis. */
bool sheets_open(const Trace *trace, Attached kind, uint32_t number, const Axis *axis,
                 WireReader *in);

/* `occupants` is NULL but for a core. */
void sheets_put_cells(Buffer *out, const Axis *axis, const Cell *cells,
                      const CellOccupants *occupants);
bool sheets_recall_cells(const Trace *trace, const Track *track, const Axis *axis, Cell *cells,
                         CellOccupants *occupants);

/* A long list's total over the whole trace, which orders the rows and is on their labels. */
void sheets_attach_total(ImageWriter *writer, const Track *track, TimeRange span,
                         const Cell *total);
bool sheets_recall_total(const Track *track, TimeRange range, Cell *total);

void sheets_put_values(Buffer *out, const Axis *axis, const ValueCell *cells);
bool sheets_recall_values(const Trace *trace, const Entity *signal, const Axis *axis,
                          ValueCell *cells);

#endif
