#include "view/statistics/plots.h"

#include <math.h>

#include "view/actions/worst_job.h"
#include "view/course_plot.h"
#include "view/statistics/old_figures.h"

enum {
    AXIS_WIDTH = 10,
    /* The histogram's axis reaches at least this far, so that a single job is no full bar. */
    LEAST_TOP = 10,
    PLOT_IN_VARIANT = 1 << 16,
};

typedef struct {
    DistributionRequest request; /* for a core, only its entity and its times */
    Answer answer;
    Answer old; /* the old run's distribution, on the same axis of values */
    Time limit; /* TIME_UNKNOWN if none */
    const EntityStatistics *core;
    Rect areas[PLOT_COURSE + 1];
} Plots;

static const SlotKind PLOTS = {sizeof(Plots), NULL};

static const Plots *plots_of(const Scene *scene)
{
    return slots_read(&scene->document->caches, &PLOTS);
}

static Rect area_in(Rect rect)
{
    return (Rect){rect.x + AXIS_WIDTH + 1, rect.y + 1, rect.width - AXIS_WIDTH - 2,
                  rect.height - 2};
}

static Rect frame_of(Rect area)
{
    return (Rect){area.x - AXIS_WIDTH - 1, area.y - 1, area.width + AXIS_WIDTH + 2,
                  area.height + 2};
}

/* Fills in whose samples the selected row stands for. NULL if it is a core, or has none. */
static const Summary *choose_subject(const Scene *scene, Plots *plots)
{
    const TableRow *row = sorted_table_selected(scene);
    const Verdict *verdict = row->verdict;
    const EntityStatistics *of = verdict != NULL ? verdict->of : row->entity;
    const ChainFigures *chain = verdict != NULL ? verdict->chain : row->chain;
    const Metric metric = verdict != NULL ? verdict->metric : sorted_table_metric(scene);
    plots->request.metric = metric;
    plots->core = of != NULL && of->entity->kind == KIND_CORE ? of : NULL;
    if (metric == METRIC_COUNT || (of == NULL && (chain == NULL || chain->chain.count == 0))) {
        plots->request.entity = plots->core != NULL ? of->entity : NULL;
        return NULL;
    }
    plots->request.entity = of != NULL ? of->entity : chain->chain.members[0];
    if (of == NULL)
        plots->request.chain = chain->chain;
    if (verdict != NULL)
        plots->limit = verdict->requirement->is_upper && verdict->limit.kind == VALUE_TIME &&
                               verdict->requirement->column != COLUMN_FIGURES + FIGURE_SUM
                           ? verdict->limit.integer
                           : TIME_UNKNOWN;
    else if (of != NULL && entity_is_process(of->entity) && metric == statistics_limited_metric(of))
        plots->limit = statistics_limit(of);
    else
        plots->limit = assessment_limit(sorted_table_read(scene)->assessment, chain,
                                        of != NULL ? of->entity : NULL, metric);
    return of != NULL ? &of->metrics[metric] : &chain->metrics[metric];
}

/* Fills in whose samples of the old run correspond. NULL if there are none. */
static const Summary *choose_old_subject(const Scene *scene, DistributionRequest *request)
{
    TableRow row;
    if (!old_figures_row(scene, *sorted_table_selected(scene), &row))
        return NULL;
    const EntityStatistics *of = row.verdict != NULL ? row.verdict->of : row.entity;
    const ChainFigures *chain = row.verdict != NULL ? row.verdict->chain : row.chain;
    const Summary *summary = of != NULL      ? &of->metrics[request->metric]
                             : chain != NULL ? &chain->metrics[request->metric]
                                             : NULL;
    if (summary == NULL || summary->count == 0)
        return NULL;
    request->entity = of != NULL ? of->entity : chain->chain.members[0];
    if (of == NULL)
        request->chain = chain->chain;
    request->range = old_figures_read(scene)->statistics.range;
    return summary;
}

void plots_update(Shell *shell, Rect rect)
{
    const Scene *scene = &shell->scene;
    Plots *plots = document_cache(shell->document, &PLOTS);
    *plots = (Plots){0};
    const int split = rect.width * 2 / 5;
    if (rect.height < 3 || split < AXIS_WIDTH + 4)
        return;
    const Summary *summary = choose_subject(scene, plots);
    const int left = summary != NULL ? split : 0;
    plots->areas[PLOT_HISTOGRAM] = area_in((Rect){rect.x, rect.y, split, rect.height});
    plots->areas[PLOT_COURSE] =
        area_in((Rect){rect.x + left, rect.y, rect.width - left, rect.height});
    const TimeRange range = sorted_table_read(scene)->statistics->range;
    plots->request.range = range;
    plots->request.times = distribution_axis(range, plots->areas[PLOT_COURSE].width);
    if (summary == NULL)
        return;
    DistributionRequest old = {.metric = plots->request.metric};
    const Summary *old_summary = choose_old_subject(scene, &old);
    TimeRange values = {summary->figures[FIGURE_MIN], summary->figures[FIGURE_MAX]};
    if (old_summary != NULL)
        values = (TimeRange){MIN(values.from, old_summary->figures[FIGURE_MIN]),
                             MAX(values.to, old_summary->figures[FIGURE_MAX])};
    if (summary->count > 0)
        old.values = plots->request.values =
            distribution_axis(values, plots->areas[PLOT_HISTOGRAM].width);
    if (summary->count > 0 && old_summary != NULL)
        plots->old =
            background_ask(document_background(shell->old->document), &COURSE_PLOT_FOR_TABLE, &old);
    plots->answer = background_ask(document_background(shell->document), &COURSE_PLOT_FOR_TABLE,
                                   &plots->request);
}

static const Axis *axis_of(const Plots *plots, PlotId plot)
{
    return plot == PLOT_HISTOGRAM ? &plots->request.values : &plots->request.times;
}

/* Both ends belong to it. */
static TimeRange bucket_range(const Axis *axis, int bucket)
{
    return (TimeRange){axis_start(axis, bucket),
                       MIN(times_add(axis_start(axis, bucket + 1), -1), axis->trace.to)};
}

static TimeRange stretch_of(const Axis *axis, int bucket)
{
    return (TimeRange){axis_start(axis, bucket), MIN(axis_start(axis, bucket + 1), axis->trace.to)};
}

static uint64_t count_in(const Plots *plots, PlotId plot, int bucket)
{
    const Distribution *distribution = plots->answer.content;
    if (plots->request.entity == NULL || bucket < 0 || bucket >= axis_of(plots, plot)->columns)
        return 0;
    if (plots->request.metric == METRIC_COUNT)
        return times_length(stretch_of(&plots->request.times, bucket)) > 0;
    return distribution == NULL     ? 0
           : plot == PLOT_HISTOGRAM ? distribution->histogram.items[bucket]
                                    : distribution->course.items[bucket].count;
}

static void select_bucket(Shell *shell, PlotId plot, int bucket)
{
    const Scene *scene = &shell->scene;
    const Plots *plots = plots_of(scene);
    const TimeRange range = bucket_range(axis_of(plots, plot), bucket);
    const Distribution *distribution = plots->answer.content;
    sorted_table_select_bucket(shell, plot, bucket);
    const double load =
        distribution == NULL
            ? peak_load_over(plots->request.entity, stretch_of(&plots->request.times, bucket)).load
            : 0;
    if (distribution == NULL)
        shell_say(shell, "%s from %s",
                  isnan(load) ? "Unknown" : text_short("%.1f%%", 100 * load).text,
                  scene_moment(scene, range.from).text);
    else if (plot == PLOT_HISTOGRAM)
        shell_say(shell, "%s of %s to %s", text_count(count_in(plots, plot, bucket)).text,
                  scene_length(scene, range.from).text, scene_length(scene, range.to).text);
    else
        shell_say(shell, "%s from %s, up to %s", text_count(count_in(plots, plot, bucket)).text,
                  scene_moment(scene, range.from).text,
                  scene_length(scene, distribution->course.items[bucket].greatest).text);
    shell_say_more(shell, "; %s goes there", scene_key_for(scene, "open").text);
}

void plots_step(Shell *shell, Rect rect, PlotId plot, int direction)
{
    const TableChoice *choice = sorted_table_choice(&shell->scene);
    plots_update(shell, rect);
    const Plots *plots = plots_of(&shell->scene);
    if (plots->answer.is_pending) {
        shell_await(shell, "Plotting", &COURSE_PLOT_FOR_TABLE, &plots->request);
        plots_update(shell, rect);
    }
    const int columns = axis_of(plots, plot)->columns;
    int bucket = choice->plot == plot   ? choice->bucket + direction
                 : direction == FORWARD ? 0
                                        : columns - 1;
    while (bucket >= 0 && bucket < columns && count_in(plots, plot, bucket) == 0)
        bucket += direction;
    if (count_in(plots, plot, bucket) > 0)
        select_bucket(shell, plot, bucket);
    else if (choice->plot == plot && count_in(plots, plot, choice->bucket) > 0)
        select_bucket(shell, plot, choice->bucket);
    else
        shell_warn(shell, "There is no %s here", plot == PLOT_HISTOGRAM ? "histogram" : "plot");
}

bool plots_can_open(const Scene *scene)
{
    const TableChoice *choice = sorted_table_choice(scene);
    return choice->plot != PLOT_NONE && count_in(plots_of(scene), choice->plot, choice->bucket) > 0;
}

void plots_open(Shell *shell)
{
    const TableChoice *choice = sorted_table_choice(&shell->scene);
    const DistributionRequest *request = &plots_of(&shell->scene)->request;
    if (request->metric == METRIC_COUNT) {
        worst_job_go_to_stretch(shell, request->entity,
                                stretch_of(&request->times, choice->bucket));
        return;
    }
    const bool by_value = choice->plot == PLOT_HISTOGRAM;
    const Ranking ranking = {
        .entity = request->entity,
        .metric = request->metric,
        .range = request->range,
        .is_narrowed = true,
        .values = by_value ? bucket_range(&request->values, choice->bucket) : TIMES_ALL,
        .begins = by_value ? TIMES_ALL : bucket_range(&request->times, choice->bucket)};
    if (request->chain.count > 0)
        worst_job_begin_paths(shell, sorted_table_chain(&shell->scene), ranking);
    else
        worst_job_begin(shell, ranking);
}

static void click(Shell *shell, Invocation call)
{
    const TableChoice *choice = sorted_table_choice(&shell->scene);
    const PlotId plot = call.variant / PLOT_IN_VARIANT;
    const int bucket = call.variant % PLOT_IN_VARIANT;
    if (choice->plot == plot && choice->bucket == bucket)
        plots_open(shell);
    else
        select_bucket(shell, plot, bucket);
}

/* The title, the axes' lines and ends, and what makes the buckets selectable. */
static void draw_frame(Frame *frame, PlotId plot, const char *title, ShortText left,
                       ShortText right)
{
    const Plots *plots = plots_of(frame->scene);
    const TableChoice *choice = sorted_table_choice(frame->scene);
    const Rect area = plots->areas[plot];
    const int used = MAX(axis_of(plots, plot)->columns,
                         MIN(area.width, text_width(left.text) + text_width(right.text) + 1));
    widgets_draw_rule(frame_pen(frame, frame_of(area), 0),
                      choice->plot == plot ? ROLE_ACCENT : ROLE_DIM, title);
    grid_fill(&frame->grid, (Rect){area.x - 1, area.y, 1, area.height},
              glyphs_get(frame->grid.glyphs, GLYPH_VERTICAL), frame->theme.styles[ROLE_RULE]);
    Pen pen = frame_pen(frame, (Rect){area.x, area.y + area.height, used, 1}, 0);
    pen_text(&pen, ROLE_DIM, left.text);
    if (strcmp(left.text, right.text) != 0 && pen.x + text_width(right.text) < pen.right)
        pen_right(&pen, ROLE_DIM, pen.right - pen.x, right.text);
    for (int bucket = 0; bucket < axis_of(plots, plot)->columns; bucket++)
        if (count_in(plots, plot, bucket) > 0)
            frame_add_hotspot(frame, (Rect){area.x + bucket, area.y, 1, area.height}, click,
                              plot * PLOT_IN_VARIANT + bucket);
}

static void draw_selection(Frame *frame)
{
    const TableChoice *choice = sorted_table_choice(frame->scene);
    if (!plots_can_open(frame->scene))
        return;
    const Rect area = plots_of(frame->scene)->areas[choice->plot];
    for (int y = area.y; y < area.y + area.height; y++) {
        GridCell *cell = grid_at(&frame->grid, area.x + choice->bucket, y);
        if (cell != NULL && cell->character == ' ')
            cell->character = glyphs_get(frame->grid.glyphs, GLYPH_LIMIT);
        if (cell != NULL)
            cell->style.foreground = frame->theme.styles[ROLE_STRONG].foreground;
    }
}

static void label_axis(Frame *frame, Rect area, const char *top, const char *foot)
{
    const Rect axis = {area.x - AXIS_WIDTH - 1, area.y, AXIS_WIDTH - 1, area.height};
    Pen pen = frame_pen(frame, axis, area.height - 1);
    pen_right(&pen, ROLE_DIM, axis.width, area.height > 1 ? foot : "");
    pen = frame_pen(frame, axis, 0);
    pen_right(&pen, ROLE_DIM, axis.width, top);
}

static void draw_load(Frame *frame, const EntityStatistics *core)
{
    const Scene *scene = frame->scene;
    const Axis *axis = &plots_of(scene)->request.times;
    const Plot plot = {&frame->grid, &frame->theme, plots_of(scene)->areas[PLOT_COURSE]};
    Cell *cells = memory_alloc(axis->columns * sizeof *cells);
    cells_summarize(scene->trace, entity_track(core->entity, TRACK_STATES), axis, cells, NULL);
    for (int column = 0; column < axis->columns; column++) {
        const bool is_peak =
            times_contain(core->peak.range, times_add(axis_start(axis, column), axis->scale / 2));
        if (cells_load(core->entity, &cells[column]) > 0)
            plot_draw_bar(&plot, column,
                          1.0 * cells_load(core->entity, &cells[column]) / cells[column].span,
                          frame->theme.styles[is_peak ? ROLE_ACCENT : ROLE_CROWD]);
    }
    memory_free(cells);
    label_axis(frame, plot.area, "100%", "0%");
    draw_frame(frame, PLOT_COURSE, "load over time, with its peak",
               scene_moment(scene, axis->trace.from), scene_moment(scene, axis->trace.to));
}

static uint64_t total_of(const Distribution *distribution)
{
    uint64_t total = 0;
    for (size_t i = 0; i < distribution->histogram.count; i++)
        total += distribution->histogram.items[i];
    return MAX(total, 1);
}

static void draw_histogram(Frame *frame, const Distribution *distribution, Time limit)
{
    const Scene *scene = frame->scene;
    const DistributionRequest *request = &plots_of(scene)->request;
    const Plot plot = {&frame->grid, &frame->theme, plots_of(scene)->areas[PLOT_HISTOGRAM]};
    const Style own = entity_is_process(request->entity)
                          ? frame_process_style(frame, request->entity)
                          : frame->theme.styles[ROLE_RUNNABLE];
    uint64_t most = LEAST_TOP;
    for (size_t i = 0; i < distribution->histogram.count; i++)
        most = MAX(most, distribution->histogram.items[i]);
    /* The runs may differ in length, so the old one is scaled to as many samples. */
    const Distribution *old = plots_of(scene)->old.content;
    const double weight = old != NULL ? 1.0 * total_of(distribution) / total_of(old) : 0;
    for (size_t i = 0; old != NULL && i < old->histogram.count; i++)
        most = MAX(most, ceil(weight * old->histogram.items[i]));
    for (int bar = 0; bar < request->values.columns; bar++) {
        const double old_share =
            old != NULL && old->histogram.items[bar] > 0
                ? MAX(weight * old->histogram.items[bar] / most, 0.15 / plot.area.height)
                : 0;
        if (old_share > 0)
            plot_draw_bar(&plot, bar, old_share, frame->theme.styles[ROLE_OFF]);
        const bool is_late =
            limit != TIME_UNKNOWN && bucket_range(&request->values, bar).to > limit;
        /* A rare bar is often the one that matters, so none is a mere hairline. */
        if (distribution->histogram.items[bar] > 0)
            plot_draw_bar(
                &plot, bar,
                MAX(1.0 * distribution->histogram.items[bar] / most, 0.15 / plot.area.height),
                is_late ? frame->theme.styles[ROLE_ERROR] : own);
        /* Where the new bar hides it, and where there are no colours, this tells the old one. */
        const int old_lines = ceil(old_share * plot.area.height);
        if (old_share > 0)
            grid_put(plot.grid, plot.area.x + bar, plot.area.y + plot.area.height - old_lines,
                     glyphs_get(plot.grid->glyphs, GLYPH_POINT), frame->theme.styles[ROLE_STRONG]);
    }
    label_axis(frame, plot.area, text_count(most).text, "0");
    draw_frame(frame, PLOT_HISTOGRAM,
               text_short("histogram of %s%s", METRIC_KEYS[request->metric],
                          old != NULL ? "; old dotted" : "")
                   .text,
               scene_length(scene, request->values.trace.from),
               scene_length(scene, request->values.trace.to));
}

static void draw_course(Frame *frame, const Distribution *distribution, Time limit)
{
    const Scene *scene = frame->scene;
    const DistributionRequest *request = &plots_of(scene)->request;
    const Rect area = plots_of(scene)->areas[PLOT_COURSE];
    const ShortText trend = course_plot_trend(distribution);
    course_plot_draw(frame,
                     &(CoursePlot){distribution,
                                   request->entity,
                                   limit,
                                   {area.x - AXIS_WIDTH - 1, area.y, AXIS_WIDTH - 1, area.height},
                                   area});
    Buffer title = {0};
    buffer_printf(&title, "over time%s%s", trend.text[0] != '\0' ? ", " : "", trend.text);
    if (limit != TIME_UNKNOWN)
        buffer_printf(&title, ", limit %s", scene_length(scene, limit).text);
    if (area.width > text_width(buffer_text(&title)) + AXIS_WIDTH)
        buffer_add_string(&title, "; min, mean, max");
    draw_frame(frame, PLOT_COURSE, buffer_text(&title), scene_moment(scene, request->range.from),
               scene_moment(scene, request->range.to));
    buffer_free(&title);
}

void plots_draw(Frame *frame, Rect rect)
{
    const Plots *plots = plots_of(frame->scene);
    const Distribution *distribution = plots->answer.content;
    const Metric metric = plots->request.metric;
    if (plots->request.entity == NULL)
        return;
    const Time limit = plots->limit;
    if (metric == METRIC_COUNT) {
        draw_load(frame, plots->core);
    } else if (distribution == NULL || distribution->count == 0) {
        const ShortText title =
            plots->answer.has_failed ? text_short("%s", "not enough memory to plot")
            : distribution == NULL
                ? text_short("plotting: %.0f%%", MIN(100 * plots->answer.fraction, 99))
                : text_short("no %s to plot", METRIC_KEYS[metric]);
        widgets_draw_rule(frame_pen(frame, rect, 0), ROLE_DIM, title.text);
    } else {
        if (plots->request.values.columns > 0)
            draw_histogram(frame, distribution, limit);
        draw_course(frame, distribution, limit);
    }
    draw_selection(frame);
}
