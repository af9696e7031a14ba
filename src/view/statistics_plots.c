/* The selected metric as a histogram, and over time. */
#include "view/drawing.h"

enum { AXIS_WIDTH = 10 };

typedef struct {
    Plots *plots;
    const Summary *summary;
} Gathering;

static size_t bucket_of(Time value, Time low, Time high, size_t buckets)
{
    const double share =
        high > low ? 1.0 * times_between(low, value) / times_between(low, high) : 0;
    return CLAMP(share * buckets, 0, buckets - 1);
}

static void gather(void *context, const Sample *sample)
{
    const Gathering *gathering = context;
    Plots *plots = gathering->plots;
    const Time *figures = gathering->summary->figures;
    if (sample->metric != plots->of.metric)
        return;
    plots->histogram.items[bucket_of(sample->value, figures[FIGURE_MIN], figures[FIGURE_MAX],
                                     plots->histogram.count)]++;
    Time *peak = &plots->peaks.items[bucket_of(sample->range.from, plots->of.range.from,
                                               plots->of.range.to, plots->peaks.count)];
    *peak = MAX(*peak, sample->value);
}

static void update(Viewer *viewer, const EntityStatistics *entity, Metric metric, int width)
{
    Plots *plots = &viewer->statistics.plots;
    if (plots->is_valid && plots->of.entity == entity->entity && plots->of.metric == metric &&
        plots->width == width)
        return;
    plots->of = (Ranking){entity->entity, metric, viewer->statistics.statistics.range, false};
    plots->width = width;
    plots->is_valid = true;
    plots->histogram.count = plots->peaks.count = 0;
    for (int i = 0; i < width; i++) {
        VECTOR_PUSH(&plots->histogram, 0);
        VECTOR_PUSH(&plots->peaks, TIME_UNKNOWN);
    }
    Gathering gathering = {plots, &entity->metrics[metric]};
    samples_walk(viewer->trace, entity->entity, plots->of.range, gather, &gathering,
                 viewer_begin_work(viewer, "Plotting", entity->total.changes));
    if (viewer_was_cancelled(viewer))
        plots->histogram.count = plots->peaks.count = 0;
}

/* However small the share, it leaves a mark. */
static void draw_column(Viewer *viewer, Rect rect, int column, double share, Role role)
{
    const double lines = MIN(share, 1) * rect.height;
    for (int line = 0; line < rect.height && (line == 0 || line < lines); line++)
        grid_put(&viewer->grid, rect.x + column, rect.y + rect.height - 1 - line,
                 glyphs_share(viewer->grid.glyphs, lines - line, GLYPH_HEIGHTS),
                 viewer->theme.styles[role]);
}

/* Draws the title and the axes, and returns the area within them. */
static Rect draw_frame(Viewer *viewer, Rect rect, const char *title, const char *top,
                       const char *left, const char *right)
{
    const Rect area = {rect.x + AXIS_WIDTH + 1, rect.y + 1, rect.width - AXIS_WIDTH - 2,
                       rect.height - 2};
    screen_draw_rule(viewer, rect, ROLE_DIM, title);
    Pen pen = viewer_pen(viewer, rect, 1);
    pen_right(&pen, ROLE_DIM, AXIS_WIDTH - 1, top);
    pen = viewer_pen(viewer, rect, area.height);
    pen_right(&pen, ROLE_DIM, AXIS_WIDTH - 1, "0");
    grid_fill(&viewer->grid, (Rect){area.x - 1, area.y, 1, area.height},
              glyphs_get(viewer->grid.glyphs, GLYPH_VERTICAL), viewer->theme.styles[ROLE_RULE]);
    pen = viewer_pen(viewer, rect, rect.height - 1);
    pen.x = area.x;
    pen_left(&pen, ROLE_DIM, area.width / 2, left);
    pen_right(&pen, ROLE_DIM, area.width - area.width / 2, right);
    return area;
}

void statistics_plots_draw(Viewer *viewer, Rect rect, const EntityStatistics *entity, Metric metric)
{
    const Plots *plots = &viewer->statistics.plots;
    const Time *figures = entity->metrics[metric].figures;
    const Rect left = {rect.x, rect.y, rect.width / 2, rect.height};
    const Rect right = {rect.x + left.width, rect.y, left.width, rect.height};
    const int width = left.width - AXIS_WIDTH - 2;
    if (entity->metrics[metric].count == 0 || width < 2) {
        screen_draw_rule(viewer, rect, ROLE_DIM,
                         text_short("no %s to plot", METRIC_KEYS[metric]).text);
        return;
    }
    update(viewer, entity, metric, width);
    uint64_t most = 1;
    for (size_t i = 0; i < plots->histogram.count; i++)
        most = MAX(most, plots->histogram.items[i]);
    const ShortText greatest = viewer_length(viewer, figures[FIGURE_MAX]);
    const Rect bins = draw_frame(
        viewer, left, text_short("histogram of %s", METRIC_KEYS[metric]).text,
        text_count(most).text, viewer_length(viewer, figures[FIGURE_MIN]).text, greatest.text);
    const Rect course = draw_frame(viewer, right, "over time", greatest.text,
                                   viewer_moment(viewer, plots->of.range.from).text,
                                   viewer_moment(viewer, plots->of.range.to).text);
    const Time deadline = metric == METRIC_RESPONSE && entity->entity->deadline != TIME_UNKNOWN
                              ? entity->entity->deadline
                              : TIME_MAX;
    for (size_t i = 0; i < plots->histogram.count; i++) {
        const Time peak = plots->peaks.items[i];
        if (plots->histogram.items[i] > 0)
            draw_column(viewer, bins, i, 1.0 * plots->histogram.items[i] / most, ROLE_RUNNABLE);
        if (peak != TIME_UNKNOWN)
            draw_column(viewer, course, i, 1.0 * peak / MAX(figures[FIGURE_MAX], 1),
                        peak > deadline               ? ROLE_ERROR
                        : peak == figures[FIGURE_MAX] ? ROLE_ACCENT
                                                      : ROLE_RUNNING);
    }
}
