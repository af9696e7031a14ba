#include "view/timeline/old_rows.h"

#include "view/timeline/core_shares.h"
#include "view/timeline/state_bars.h"

enum { LOAD_WIDTH = 5 };

static const Entity *old_entity_of(const Scene *scene, const Row *row)
{
    return row->is_paired ? pairing_old_entity(scene->pairing, row->entity) : row->gone;
}

void old_rows_update(Shell *shell, Progress *budget)
{
    const Scene *scene = &shell->scene;
    const TimelineLayout *layout = layout_read(scene);
    Axis axis = scene->here->viewport.axis;
    if (shell->old == NULL)
        return;
    axis.origin = pairing_old_time(scene->pairing, axis.origin);
    navigation_mirror(shell->old->navigation, axis,
                      pairing_old_time(scene->pairing, scene_cursor(scene)));
    core_shares_begin_frame(shell->old);
    for (size_t i = 0; i < layout->rows.count && !budget->cancelled; i++) {
        const Entity *entity = old_entity_of(scene, &layout->rows.items[i].row);
        if (entity != NULL && entity->kind == KIND_CORE)
            core_shares_fill(shell->old, entity, false, budget);
    }
}

static void draw_label(const Chart *chart, const Row *row, const Entity *entity, int line)
{
    const Scene *old = chart->scene->old;
    Pen pen = frame_pen(chart->frame, chart->layout->labels, line);
    const ShortText load = entity != NULL ? chart_load_text(old, entity) : (ShortText){""};
    const char *name = entity != NULL ? trace_entity_name(old->trace, entity)
                                      : trace_entity_name(chart->scene->trace, row->entity);
    pen.x = chart_name_column(chart, &pen, row);
    pen_text(&pen, ROLE_DIM,
             text_shorten(name, pen.right - pen.x - LOAD_WIDTH - text_width("old")).text);
    pen_text(&pen, ROLE_DIM, " old");
    if (load.text[0] != '\0')
        pen_right(&pen, ROLE_DIM, pen.right - pen.x, load.text);
}

static void bracket_job(const Chart *chart, const Axis *axis, int y)
{
    const TimeRange job = chart->inspection->old_job;
    const int columns[] = {axis_column(axis, job.from) - 1,
                           axis_column(axis, MAX(times_add(job.to, -1), job.from)) + 1};
    for (size_t end = 0; end < COUNT_OF(columns); end++)
        if (columns[end] >= 0 && columns[end] < axis->columns)
            grid_put(&chart->frame->grid, chart->layout->bars.x + columns[end], y,
                     end == 0 ? '[' : ']', chart->frame->theme.styles[ROLE_STRONG]);
}

void old_rows_draw(const Chart *chart)
{
    /* The same cells, seen through the old run's scene. */
    Frame frame = *chart->frame;
    Chart old = *chart;
    frame.scene = old.scene = chart->scene->old;
    old.frame = &frame;
    for (size_t i = 0; old.scene != NULL && i < chart->layout->rows.count; i++) {
        const PlacedRow *placed = &chart->layout->rows.items[i];
        if (!placed->row.is_paired && placed->row.gone == NULL)
            continue;
        const Entity *entity = old_entity_of(chart->scene, &placed->row);
        const Axis *axis = &old.scene->here->viewport.axis;
        const int line = placed->line - placed->row.is_paired;
        Pen pen = frame_pen(&frame, chart->layout->bars, line);
        draw_label(chart, &placed->row, entity, line);
        if (entity == NULL)
            pen_text(&pen, ROLE_DIM,
                     old.scene->document->has_finished ? " not in the old run" : "");
        else if (axis->origin > axis->trace.to ||
                 axis_start(axis, axis->columns) < axis->trace.from)
            pen_text(&pen, ROLE_DIM,
                     axis->origin > axis->trace.to ? " the old run ends before this"
                                                   : " the old run begins after this");
        else
            state_bars_draw_row(&old, &(Row){.entity = entity}, pen.y);
        if (entity != NULL && entity == chart->inspection->old_process)
            bracket_job(chart, axis, pen.y);
    }
    chart->frame->legend = frame.legend;
}
