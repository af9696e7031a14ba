#include "query/figures/peak_load.h"

#include <math.h>

#include "base/memory.h"
#include "query/chart/cells.h"

/* The stretch slides by cells, so its place is good to a fiftieth of its length. */
enum { STRETCHES = 20, MOST_CELLS = 1000, TIE_ONE_IN = 1000 };

LoadStretch peak_load_over(const Entity *core, TimeRange range)
{
    const Cell total = cells_total(entity_track(core, TRACK_STATES), range);
    return (LoadStretch){range, total.span > 0 ? 1.0 * cells_load(core, &total) / total.span : NAN};
}

LoadStretch peak_load_find(const Trace *trace, const Entity *core, TimeRange range)
{
    const Time length = times_length(range);
    const Time scale = MAX((length - 1) / MOST_CELLS + 1, 1);
    const int columns = length / scale;
    const int width = MAX(columns / STRETCHES, 1);
    const Axis axis = {range.from, scale, columns, range};
    Cell *cells = memory_alloc((columns + 1) * sizeof *cells);
    cells_summarize(trace, entity_track(core, TRACK_STATES), &axis, cells, NULL);
    uint64_t busy = 0;
    uint64_t most = 0;
    int best = 0;
    for (int column = 0; column < columns; column++) {
        busy += cells_load(core, &cells[column]) -
                (column >= width ? cells_load(core, &cells[column - width]) : 0);
        if (column + 1 >= width && (most == 0 ? busy > 0 : busy > most + most / TIE_ONE_IN)) {
            most = busy;
            best = column + 1 - width;
        }
    }
    memory_free(cells);
    return peak_load_over(
        core, (TimeRange){axis_start(&axis, best), MIN(axis_start(&axis, best + width), range.to)});
}
