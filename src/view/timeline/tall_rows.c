#include "view/timeline/tall_rows.h"

#include "view/course_plot.h"
#include "view/timeline/load_stack.h"
#include "view/timeline/value_bars.h"

enum { AXIS_WIDTH = 9, INDENT = 5 };

static const SlotKind ANSWER = {sizeof(Answer), NULL};

Metric tall_rows_metric(const Entity *entity, size_t kind)
{
    const Metric *metrics = NULL;
    const size_t count = samples_metrics(entity, &metrics);
    if (kind >= MIN(count, 2))
        return METRIC_COUNT;
    return kind == 0 || !entity_is_process(entity) ? metrics[kind] : METRIC_NET;
}

const char *tall_rows_title(const Entity *entity, size_t kind)
{
    if (kind == 0 && entity->kind == KIND_QUEUE && entity_track(entity, TRACK_STATES) != NULL)
        return "level";
    if (kind == 0 && (entity->kind == KIND_CORE ||
                      (entity->kind == KIND_SIGNAL && entity_track(entity, TRACK_STATES) != NULL)))
        return entity->kind == KIND_CORE ? "load" : "value";
    return tall_rows_metric(entity, kind) != METRIC_COUNT
               ? METRIC_KEYS[tall_rows_metric(entity, kind)]
               : NULL;
}

void tall_rows_update(Shell *shell)
{
    const Scene *scene = &shell->scene;
    const TimelineLayout *layout = layout_read(scene);
    const TimeRange window = viewport_window(&scene->here->viewport);
    Answer *answer = document_cache(shell->document, &ANSWER);
    for (size_t i = 0; i < layout->rows.count; i++) {
        const Row *row = &layout->rows.items[i].row;
        const Metric metric =
            row->entity != NULL && row->entity->kind != KIND_SIGNAL && row->height > 1
                ? tall_rows_metric(row->entity, scene->rows->staging.tall_kind)
                : METRIC_COUNT;
        if (metric == METRIC_COUNT)
            continue;
        /* A job that begins in the window may end well after it. */
        const DistributionRequest request = {
            .entity = row->entity,
            .metric = metric,
            .times = scene->here->viewport.axis,
            .range = {window.from, distribution_reach(scene->trace, row->entity, window.to)}};
        *answer =
            background_ask(document_background(shell->document), &COURSE_PLOT_FOR_ROW, &request);
    }
}

static void draw_metric(const Chart *chart, const PlacedRow *placed, Metric metric)
{
    const Scene *scene = chart->scene;
    const Answer *answer = slots_read(&scene->document->caches, &ANSWER);
    const Rect labels = layout_below_first(chart->layout->labels, placed);
    bool is_deadline = false;
    const CoursePlot plot = {
        .distribution = answer->content,
        .entity = placed->row.entity,
        .limit = metric == METRIC_RESPONSE ||
                         (metric == METRIC_NET && entity_is_process(placed->row.entity))
                     ? document_limit(scene->document, placed->row.entity, &is_deadline)
                     : TIME_UNKNOWN,
        .axis = {MAX(labels.width - 1 - AXIS_WIDTH, 0), labels.y, MIN(AXIS_WIDTH, labels.width),
                 labels.height},
        .area = layout_below_first(chart->layout->bars, placed)};
    const Rect notes = {MIN(INDENT, labels.width / 6), labels.y,
                        MAX(plot.axis.x - MIN(INDENT, labels.width / 6), 0) + 1, labels.height};
    Pen pen = frame_pen(chart->frame, notes, 0);
    pen_text(&pen, ROLE_HEADING, METRIC_KEYS[metric]);
    pen = frame_pen(chart->frame, plot.area, plot.area.height / 2);
    if (plot.distribution == NULL || plot.distribution->count == 0) {
        pen_printf(&pen, ROLE_DIM,
                   plot.distribution != NULL ? " no %s begins in this window"
                   : answer->has_failed      ? " not enough memory to plot %s"
                                             : " plotting %s",
                   METRIC_KEYS[metric]);
        return;
    }
    const int limit_line = course_plot_draw(chart->frame, &plot);
    const ShortText texts[] = {course_plot_trend(plot.distribution),
                               plot.limit != TIME_UNKNOWN
                                   ? text_short("%s %s", is_deadline ? "deadline" : "period",
                                                scene_length(scene, plot.limit).text)
                                   : (ShortText){""}};
    /* On the lines that have no value of the axis. */
    int line = 1;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        line += line == limit_line;
        pen = frame_pen(chart->frame,
                        (Rect){notes.x, labels.y, labels.width - notes.x, labels.height - 1}, line);
        pen_text(&pen, ROLE_DIM, texts[i].text);
        line += texts[i].text[0] != '\0';
    }
}

void tall_rows_draw(const Chart *chart, const PlacedRow *placed)
{
    const Entity *entity = placed->row.entity;
    const Metric metric = tall_rows_metric(entity, chart->scene->rows->staging.tall_kind);
    if (entity->kind == KIND_CORE)
        load_stack_draw(chart, placed);
    else if (entity->kind == KIND_SIGNAL || entity->kind == KIND_QUEUE)
        value_bars_draw_tall(chart, placed);
    else if (metric != METRIC_COUNT)
        draw_metric(chart, placed, metric);
}
