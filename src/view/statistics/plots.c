#include "view/statistics/plots.h"

#include "query/figures/distribution.h"
#include "view/statistics/sorted_table.h"

enum { AXIS_WIDTH = 10 };

static bool is_same_plot(const void *earlier, UNUSED const void *answer, const void *question)
{
    const DistributionRequest *before = earlier;
    const DistributionRequest *now = question;
    return before->of.entity == now->of.entity && before->of.metric == now->of.metric &&
           before->buckets == now->buckets && times_equal(before->of.range, now->of.range) &&
           times_equal(before->values, now->values);
}

static bool gather(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const DistributionRequest *request = question;
    progress->total = track_count(entity_track(request->of.entity, TRACK_STATES));
    return distribution_gather(trace, request, answer, progress);
}

static void clear(void *answer)
{
    distribution_free(answer);
}

/* Its range is that of the statistics, which are renewed in their own time. */
static bool is_final(UNUSED const void *answer)
{
    return true;
}

static const Inquiry DISTRIBUTION = {
    sizeof(DistributionRequest), sizeof(Distribution), is_same_plot, gather, clear, is_final};
static const SlotKind ANSWER = {sizeof(Answer), NULL};

static const EntityStatistics *selected_entity(const Scene *scene)
{
    return sorted_table_read(scene)->table.rows.items[sorted_table_choice(scene)->selected].entity;
}

/* 0 if there is nothing to plot. */
static int count_buckets(const Scene *scene, Rect rect)
{
    const int width = rect.width / 2 - AXIS_WIDTH - 2;
    return selected_entity(scene)->metrics[sorted_table_metric(scene)].count > 0 && width >= 2
               ? width
               : 0;
}

void plots_update(Shell *shell, Rect rect)
{
    const Scene *scene = &shell->scene;
    const Metric metric = sorted_table_metric(scene);
    const Time *figures = selected_entity(scene)->metrics[metric].figures;
    const DistributionRequest request = {{selected_entity(scene)->entity, metric,
                                          sorted_table_read(scene)->statistics->range, false},
                                         {figures[FIGURE_MIN], figures[FIGURE_MAX]},
                                         count_buckets(scene, rect)};
    Answer *answer = document_cache(shell->document, &ANSWER);
    if (request.buckets > 0)
        *answer = background_ask(document_background(shell->document), &DISTRIBUTION, &request);
}

/* However small the share, it leaves a mark. */
static void draw_column(Frame *frame, Rect rect, int column, double share, Role role)
{
    const double lines = MIN(share, 1) * rect.height;
    for (int line = 0; line < rect.height && (line == 0 || line < lines); line++)
        grid_put(&frame->grid, rect.x + column, rect.y + rect.height - 1 - line,
                 glyphs_share(frame->grid.glyphs, lines - line, GLYPH_HEIGHTS),
                 frame->theme.styles[role]);
}

/* Draws the title and the axes, and returns the area within them. */
static Rect draw_axes(Frame *frame, Rect rect, const char *title, const char *top, const char *left,
                      const char *right)
{
    const Rect area = {rect.x + AXIS_WIDTH + 1, rect.y + 1, rect.width - AXIS_WIDTH - 2,
                       rect.height - 2};
    widgets_draw_rule(frame_pen(frame, rect, 0), ROLE_DIM, title);
    Pen pen = frame_pen(frame, rect, 1);
    pen_right(&pen, ROLE_DIM, AXIS_WIDTH - 1, top);
    pen = frame_pen(frame, rect, area.height);
    pen_right(&pen, ROLE_DIM, AXIS_WIDTH - 1, "0");
    grid_fill(&frame->grid, (Rect){area.x - 1, area.y, 1, area.height},
              glyphs_get(frame->grid.glyphs, GLYPH_VERTICAL), frame->theme.styles[ROLE_RULE]);
    pen = frame_pen(frame, rect, rect.height - 1);
    pen.x = area.x;
    pen_left(&pen, ROLE_DIM, area.width / 2, left);
    pen_right(&pen, ROLE_DIM, area.width - area.width / 2, right);
    return area;
}

void plots_draw(Frame *frame, Rect rect)
{
    const Answer *answer = slots_read(&frame->scene->document->caches, &ANSWER);
    const Distribution *plots = answer->content;
    const EntityStatistics *entity = selected_entity(frame->scene);
    const Metric metric = sorted_table_metric(frame->scene);
    const TimeRange range = sorted_table_read(frame->scene)->statistics->range;
    const Time *figures = entity->metrics[metric].figures;
    const Rect left = {rect.x, rect.y, rect.width / 2, rect.height};
    const Rect right = {rect.x + left.width, rect.y, left.width, rect.height};
    if (count_buckets(frame->scene, rect) == 0) {
        widgets_draw_rule(frame_pen(frame, rect, 0), ROLE_DIM,
                          text_short("no %s to plot", METRIC_KEYS[metric]).text);
        return;
    }
    if (plots == NULL) {
        widgets_draw_rule(frame_pen(frame, rect, 0), ROLE_DIM,
                          text_short("plotting: %.0f%%", MIN(100 * answer->fraction, 99)).text);
        return;
    }
    uint64_t most = 1;
    for (size_t i = 0; i < plots->histogram.count; i++)
        most = MAX(most, plots->histogram.items[i]);
    const ShortText greatest = scene_length(frame->scene, figures[FIGURE_MAX]);
    const Rect bins = draw_axes(
        frame, left, text_short("histogram of %s", METRIC_KEYS[metric]).text, text_count(most).text,
        scene_length(frame->scene, figures[FIGURE_MIN]).text, greatest.text);
    const Rect course = draw_axes(frame, right, "over time", greatest.text,
                                  scene_moment(frame->scene, range.from).text,
                                  scene_moment(frame->scene, range.to).text);
    const Time deadline =
        metric == METRIC_RESPONSE && entity->deadline != TIME_UNKNOWN ? entity->deadline : TIME_MAX;
    for (size_t i = 0; i < plots->histogram.count; i++) {
        const Time peak = plots->peaks.items[i];
        if (plots->histogram.items[i] > 0)
            draw_column(frame, bins, i, 1.0 * plots->histogram.items[i] / most, ROLE_RUNNABLE);
        if (peak != TIME_UNKNOWN)
            draw_column(frame, course, i, 1.0 * peak / MAX(figures[FIGURE_MAX], 1),
                        peak > deadline               ? ROLE_ERROR
                        : peak == figures[FIGURE_MAX] ? ROLE_ACCENT
                                                      : ROLE_RUNNING);
    }
}
