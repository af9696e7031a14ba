#include "view/timeline/bar_overlays.h"

#include "query/jobs/holders.h"

enum { LEAST_NAME_CELLS = 3 };

static bool is_held_throughout(const Cell *cell)
{
    return cell->span > 0 && cell->changes == 0 && cell->time[STATE_HOLDING] == cell->span;
}

static void draw_holder(const Chart *chart, NameId name, int x, int y, int width)
{
    const Theme *theme = &chart->frame->theme;
    const Entity *holder = trace_named_entity(chart->scene->trace, name);
    const bool is_process = holder != NULL && entity_is_process(holder);
    const Style own =
        is_process ? frame_process_style(chart->frame, holder) : theme->styles[ROLE_HELD];
    const FittedText label = text_shorten(
        is_process ? labels_shorten(&chart->scene->document->labels, holder->id, width).text
                   : trace_name(chart->scene->trace, name),
        width);
    for (int column = x; column < x + width && theme->runs_in_own_color && theme->palette_size > 0;
         column++) {
        GridCell *cell = grid_at(&chart->frame->grid, column, y);
        if (cell != NULL && cell->character == glyphs_get(chart->frame->grid.glyphs, GLYPH_RUNNING))
            cell->style.foreground = own.foreground;
    }
    grid_text(&chart->frame->grid, x, y, x + width, span_of(label.text),
              chart_name_style(chart, own));
}

void bar_overlays_name_holders(const Chart *chart, const Entity *semaphore, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    Holders holders = {.users = entity_track(semaphore, TRACK_USERS)};
    Progress budget = {.budget = FRAME_BUDGET};
    if (holders.users == NULL)
        return;
    chart_summarize(chart, holders.users, axis, chart->cells, NULL);
    for (int column = 0, end = 0; column < axis->columns; column = end + 1) {
        for (end = column; end < axis->columns && is_held_throughout(&chart->cells[end]);)
            end++;
        if (end - column < LEAST_NAME_CELLS)
            continue;
        holders_seek(&holders, MAX(axis_start(axis, column), axis->trace.from), &budget);
        const Change *holder =
            budget.cancelled ? NULL : holders_latest(&holders, NAME_NONE, INT64_MIN);
        if (holder != NULL)
            draw_holder(chart, holder->peer, chart->layout->bars.x + column, y, end - column);
    }
    holders_free(&holders);
}

bool bar_overlays_mark_boosts(const Chart *chart, const Entity *task, int y)
{
    const Axis *axis = &chart->scene->here->viewport.axis;
    const Track *priorities = entity_track(task, TRACK_PRIORITY);
    Frame *frame = chart->frame;
    bool has_any = false;
    if (cells_total(priorities, viewport_window(&chart->scene->here->viewport))
            .time[STATE_BOOSTED] == 0)
        return false;
    chart_summarize(chart, priorities, axis, chart->cells, NULL);
    for (int column = 0; column < axis->columns; column++) {
        GridCell *cell = grid_at(&frame->grid, chart->layout->bars.x + column, y);
        if (cell == NULL || chart->cells[column].time[STATE_BOOSTED] == 0)
            continue;
        const Cell *before = &chart->cells[MAX(column - 1, 0)];
        if (!has_any || before->time[STATE_BOOSTED] == 0 ||
            (before->time[STATE_BOOSTED] < before->span &&
             chart->cells[column].time[STATE_OFF] > 0))
            cell->character = glyphs_get(frame->grid.glyphs, GLYPH_BOOST);
        /* A bar keeps its task's colour, and gets a cap. */
        const bool is_bar = cell->character == U'▆' || cell->character == U'▅';
        *(is_bar && frame->theme.can_tint ? &cell->style.background : &cell->style.foreground) =
            frame->theme.styles[ROLE_TAG].foreground;
        cell->style.attributes |= frame->theme.palette_size == 0 ? ATTRIBUTE_UNDERLINE : 0;
        has_any = true;
    }
    return has_any;
}
