#include "query/chart/axis.h"

#include "base/compiler.h"

enum { FAR_COLUMN = 1000000 };

Time axis_scale_to_fit(Time length, int columns)
{
    const Time least = times_add(length / columns, 1);
    Time step = 1;
    while (least / step >= 100)
        step *= 10;
    return times_floor(times_add(least, step - 1), step);
}

bool axis_equals(const Axis *a, const Axis *b)
{
    return a->origin == b->origin && a->scale == b->scale && a->columns == b->columns;
}

Time axis_start(const Axis *axis, int column)
{
    return times_add(axis->origin, times_multiply(axis->scale, column));
}

TimeRange axis_range(const Axis *axis, int column)
{
    return (TimeRange){CLAMP(axis_start(axis, column), axis->trace.from, axis->trace.to),
                       CLAMP(axis_start(axis, column + 1), axis->trace.from, axis->trace.to)};
}

int axis_column(const Axis *axis, Time time)
{
    const Time offset = times_floor(times_between(axis->origin, time), axis->scale);
    return CLAMP(offset / axis->scale, -FAR_COLUMN, FAR_COLUMN);
}
