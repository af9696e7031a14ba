#include "view/course_plot.h"

#include <math.h>

/* A limit far above the samples would flatten them; a few samples have no shape to lose. */
enum { MOST_SPREADS_TO_LIMIT = 1, FEW_SAMPLES = 12, MOST_FACTOR_TO_LIMIT = 10 };

static bool is_same_plot(const void *earlier, UNUSED const void *answer, const void *question)
{
    const DistributionRequest *before = earlier;
    const DistributionRequest *now = question;
    return before->entity == now->entity && before->metric == now->metric &&
           chain_equal(&before->chain, &now->chain) && times_equal(before->range, now->range) &&
           axis_equals(&before->times, &now->times) && axis_equals(&before->values, &now->values);
}

static bool gather(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const DistributionRequest *request = question;
    progress->total =
        cells_total(entity_track(request->entity, TRACK_STATES), request->range).changes;
    return distribution_gather(trace, request, answer, progress);
}

static void clear(void *answer)
{
    distribution_free(answer);
}

const Inquiry COURSE_PLOT_FOR_TABLE = {
    sizeof(DistributionRequest), sizeof(Distribution), is_same_plot, gather, clear,
    background_always_final};
const Inquiry COURSE_PLOT_FOR_ROW = {
    sizeof(DistributionRequest), sizeof(Distribution), is_same_plot, gather, clear,
    background_always_final};

static TimeRange fit_axis(const CoursePlot *plot)
{
    TimeRange axis = plot->distribution->extremes;
    const bool is_few = plot->distribution->count <= FEW_SAMPLES;
    const Time reach =
        is_few ? times_multiply(axis.to, MOST_FACTOR_TO_LIMIT)
               : times_add(axis.to, times_multiply(times_length(axis), MOST_SPREADS_TO_LIMIT));
    if (plot->limit != TIME_UNKNOWN && plot->limit <= reach)
        axis = (TimeRange){MIN(axis.from, plot->limit), MAX(axis.to, plot->limit)};
    if (is_few || axis.from == axis.to)
        axis.from = MIN(axis.from, 0);
    axis.to = MAX(axis.to, times_add(axis.from, 1));
    return axis;
}

static double share_of(TimeRange axis, double value)
{
    return (value - axis.from) / times_length(axis);
}

static void label_line(Frame *frame, const CoursePlot *plot, int line, Role role, const char *text)
{
    Pen pen = frame_pen(frame, plot->axis, line);
    pen_right(&pen, role, plot->axis.width, text);
}

int course_plot_draw(Frame *frame, const CoursePlot *plot)
{
    const Plot canvas = {&frame->grid, &frame->theme, plot->area};
    const TimeRange axis = fit_axis(plot);
    const Style own = entity_is_process(plot->entity) ? frame_process_style(frame, plot->entity)
                                                      : frame->theme.styles[ROLE_RUNNABLE];
    for (size_t i = 0; i < plot->distribution->course.count; i++) {
        const CourseColumn *column = &plot->distribution->course.items[i];
        if (column->count == 0)
            continue;
        const double top = share_of(axis, column->greatest);
        plot_draw_range(&canvas, i, share_of(axis, column->least),
                        share_of(axis, column->sum / column->count), top, own);
        if (plot->limit != TIME_UNKNOWN && column->greatest > plot->limit)
            plot_recolor_top(&canvas, i, top, frame->theme.styles[ROLE_ERROR]);
    }
    const bool has_limit = plot->limit != TIME_UNKNOWN && times_contain(axis, plot->limit);
    const int limit_line = has_limit ? plot_draw_level(&canvas, share_of(axis, plot->limit),
                                                       frame->theme.styles[ROLE_WARNING])
                                     : -1;
    const int foot = plot->area.height - 1;
    if (limit_line != 0)
        label_line(frame, plot, 0, ROLE_DIM, scene_length(frame->scene, axis.to).text);
    if (limit_line != foot && foot > 0)
        label_line(frame, plot, foot, ROLE_DIM, scene_length(frame->scene, axis.from).text);
    if (has_limit)
        label_line(frame, plot, limit_line, ROLE_WARNING,
                   scene_length(frame->scene, plot->limit).text);
    return limit_line;
}

ShortText course_plot_trend(const Distribution *distribution)
{
    const double trend = distribution_trend(distribution);
    return isnan(trend) ? (ShortText){""} : text_short("trend %+.0f%%", round(100 * trend) + 0.0);
}
