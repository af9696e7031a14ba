#include "view/statistics/statistics_view.h"

#include "view/actions/worst_job.h"
#include "view/statistics/plots.h"
#include "view/statistics/sorted_table.h"
#include "view/statistics/table_drawing.h"

static const char *const SCOPE_NAMES[SCOPE_COUNT] = {"trace", "window", "range"};

static void enter(Shell *shell)
{
    navigation_show(shell->navigation, VIEW_STATISTICS);
    background_retry(document_background(shell->document));
}

static void prepare(Shell *shell)
{
    sorted_table_update(shell);
    sorted_table_move(shell, table_drawing_height(&shell->scene), 0);
}

static void compose(Shell *shell)
{
    const Rect rect = table_drawing_plots_rect(&shell->scene);
    if (rect.height > 0)
        plots_update(shell, rect);
}

static int page_lines(Shell *shell)
{
    sorted_table_await(shell);
    return table_drawing_height(&shell->scene);
}

static void move(Shell *shell, int64_t lines)
{
    if (sorted_table_await(shell))
        sorted_table_move(shell, table_drawing_height(&shell->scene), lines);
}

static void move_sideways(Shell *shell, int direction)
{
    if (!sorted_table_await(shell))
        return;
    const Table *table = &sorted_table_read(&shell->scene)->table;
    size_t position = 0;
    while (position < table->column_count &&
           table->columns[position] != sorted_table_choice(&shell->scene)->column)
        position++;
    position += direction;
    if (position < table->column_count)
        sorted_table_sort_by(shell, (Invocation){table->columns[position], ""});
}

static void next_table(Shell *shell, int direction)
{
    if (!sorted_table_await(shell))
        return;
    const SortedTable *sorted = sorted_table_read(&shell->scene);
    for (int step = 1; step < TABLE_COUNT; step++) {
        const TableId id = (sorted->table.id + TABLE_COUNT + step * direction) % TABLE_COUNT;
        if (tables_has_rows(sorted->statistics, id)) {
            sorted_table_show(shell, (Invocation){id, ""});
            return;
        }
    }
}

static void open_selected(Shell *shell)
{
    const Scene *scene = &shell->scene;
    const SortedTable *sorted = sorted_table_read(scene);
    const TableChoice *choice = sorted_table_choice(scene);
    if (!sorted_table_await(shell) || choice->selected >= sorted->table.rows.count)
        return;
    const TableRow row = sorted->table.rows.items[choice->selected];
    const Metric metric = sorted_table_metric(scene);
    if (metric != METRIC_COUNT) {
        worst_job_begin(shell, (Ranking){row.entity->entity, metric, sorted->statistics->range,
                                         choice->column == COLUMN_FIGURES + FIGURE_MIN});
        return;
    }
    navigation_remember(shell->navigation);
    navigation_show(shell->navigation, VIEW_TIMELINE);
    navigation_leave_focus_behind(shell->navigation);
    rows_select_entity(shell->rows, row.pair != NULL ? trace_entity(scene->trace, row.pair->victim)
                                                     : row.entity->entity);
}

void statistics_view_next_metric(Shell *shell, UNUSED Invocation call)
{
    enter(shell);
    if (sorted_table_await(shell))
        sorted_table_next_metric(shell);
}

void statistics_view_next_scope(Shell *shell, Invocation call)
{
    const Location *here = shell->scene.here;
    const Scope scopes = here->measure.state != MEASURE_NONE ? SCOPE_COUNT : SCOPE_RANGE;
    const Scope scope = call.argument[0] != '\0'
                            ? span_choose(span_of(call.argument), SCOPE_NAMES, scopes)
                            : (here->scope + 1) % scopes;
    enter(shell);
    if (scope != scopes)
        navigation_set_scope(shell->navigation, scope);
    else
        shell_warn(shell, "Bad scope '%s': expected trace, window, or range once one is measured",
                   call.argument);
}

void statistics_view_invert(Shell *shell, UNUSED Invocation call)
{
    enter(shell);
    if (sorted_table_await(shell))
        sorted_table_sort_by(shell, (Invocation){sorted_table_choice(&shell->scene)->column, ""});
}

static const char *const HINTS[] = {
    "open worst job", "left/right sort",    "next-pane table", "metric metric",
    "scope scope",    "invert-sort invert", "leave back",      NULL};

const View STATISTICS_VIEW = {
    .title = "Statistics",
    .hints = HINTS,
    .enter = enter,
    .prepare = prepare,
    .compose = compose,
    .draw = table_drawing_draw,
    .move = move,
    .move_sideways = move_sideways,
    .page_lines = page_lines,
    .open = open_selected,
    .next_pane = next_table,
};
