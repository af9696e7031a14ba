#include "view/statistics/statistics_view.h"

#include "query/figures/worst.h"
#include "view/actions/stepping.h"
#include "view/actions/worst_job.h"
#include "view/statistics/cost_line.h"
#include "view/statistics/plots.h"
#include "view/statistics/sorted_table.h"
#include "view/statistics/table_drawing.h"

static const char *const SCOPE_NAMES[SCOPE_COUNT] = {"trace", "window", "range"};

/* Set on entering, until the table is there: the timeline's row is to be selected in it. */
static bool *follows_timeline(Shell *shell)
{
    static const SlotKind FOLLOWS = {sizeof(bool), NULL};
    return slots_get(&shell->states, &FOLLOWS);
}

static void enter(Shell *shell)
{
    navigation_show(shell->navigation, VIEW_STATISTICS);
    background_retry(document_background(shell->document));
}

static void enter_from_elsewhere(Shell *shell)
{
    enter(shell);
    *follows_timeline(shell) = true;
}

static void prepare(Shell *shell)
{
    sorted_table_update(shell);
    if (*follows_timeline(shell) && sorted_table_read(&shell->scene)->statistics != NULL) {
        const Row *row = rows_selected(shell->rows);
        if (row != NULL && row->is_chain &&
            sorted_table_choice(&shell->scene)->id != TABLE_REQUIREMENTS)
            sorted_table_select_chain(shell, row->chain);
        sorted_table_select_entity(shell, rows_selected_entity(shell->rows));
        *follows_timeline(shell) = false;
    }
    sorted_table_move(shell, table_drawing_height(&shell->scene), 0);
}

static void compose(Shell *shell)
{
    plots_update(shell, table_drawing_plots_rect(&shell->scene));
    cost_line_update(shell);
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
        if (tables_has_rows(sorted->assessment, id)) {
            sorted_table_show(shell, (Invocation){id, ""});
            return;
        }
    }
}

static void go_to_verdict(Shell *shell, const Verdict *verdict, TimeRange range)
{
    Ranking ranking;
    if (verdicts_ranking(verdict, range, &ranking)) {
        if (verdict->chain != NULL)
            worst_job_begin_paths(shell, sorted_table_chain(&shell->scene), ranking);
        else
            worst_job_begin(shell, ranking);
    } else if (verdict->status == VERDICT_NO_DATA) {
        shell_warn(shell, "It cannot be judged: %s", verdict->reason);
    } else if (verdict->entity->kind == KIND_CORE) {
        worst_job_go_to_stretch(shell, verdict->entity, verdict->of->peak.range);
    } else if (worst_choose_ranking(sorted_table_read(&shell->scene)->statistics, verdict->entity,
                                    &ranking)) {
        worst_job_begin(shell, ranking);
    } else {
        rows_select_entity(shell->rows, verdict->entity);
        navigation_show(shell->navigation, VIEW_TIMELINE);
    }
}

void statistics_view_show(Shell *shell, Invocation call)
{
    enter(shell);
    if (sorted_table_await(shell))
        sorted_table_show(shell, call);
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
    if (choice->plot != PLOT_NONE)
        plots_update(shell, table_drawing_plots_rect(scene));
    if (choice->plot != PLOT_NONE && plots_can_open(scene))
        plots_open(shell);
    else if (row.pair != NULL)
        stepping_begin_pair(shell, row.pair, sorted->statistics->range.from);
    else if (row.verdict != NULL)
        go_to_verdict(shell, row.verdict, sorted->statistics->range);
    else if (row.chain != NULL)
        worst_job_begin_paths(
            shell, sorted_table_chain(scene),
            (Ranking){.metric = metric,
                      .range = sorted->statistics->range,
                      .smallest_first = choice->column == COLUMN_FIGURES + FIGURE_MIN});
    else if (metric == METRIC_COUNT)
        worst_job_go_to_stretch(shell, row.entity->entity, row.entity->peak.range);
    else
        worst_job_begin(shell,
                        (Ranking){.entity = row.entity->entity,
                                  .metric = metric,
                                  .range = sorted->statistics->range,
                                  .smallest_first = choice->column == COLUMN_FIGURES + FIGURE_MIN});
}

static void step_in_time(Shell *shell, int direction)
{
    if (sorted_table_await(shell))
        plots_step(shell, table_drawing_plots_rect(&shell->scene), PLOT_COURSE, direction);
}

void statistics_view_step_bar(Shell *shell, Invocation call)
{
    enter(shell);
    if (sorted_table_await(shell))
        plots_step(shell, table_drawing_plots_rect(&shell->scene), PLOT_HISTOGRAM, call.variant);
}

static bool leave(Shell *shell)
{
    const bool had_bucket = sorted_table_choice(&shell->scene)->plot != PLOT_NONE;
    sorted_table_select_bucket(shell, PLOT_NONE, 0);
    return had_bucket;
}

static size_t count_lines(Shell *shell)
{
    sorted_table_await(shell);
    return sorted_table_read(&shell->scene)->table.rows.count;
}

static void write_line(Shell *shell, size_t index, Buffer *text)
{
    table_drawing_write_line(&shell->scene, index, text);
}

static size_t selected_line(Shell *shell)
{
    return sorted_table_choice(&shell->scene)->selected;
}

static void select_line(Shell *shell, size_t index)
{
    sorted_table_move(shell, table_drawing_height(&shell->scene), index - selected_line(shell));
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

static const char *const HINTS[] = {"open go there",
                                    "left/right sort",
                                    "next-pane table",
                                    "metric metric",
                                    "follow-cause cause",
                                    "previous-bar/next-bar bar",
                                    "previous-occurrence/next-occurrence column",
                                    "scope scope",
                                    "invert-sort invert",
                                    "leave back",
                                    NULL};

const View STATISTICS_VIEW = {
    .title = "Statistics",
    .hints = HINTS,
    .enter = enter_from_elsewhere,
    .prepare = prepare,
    .compose = compose,
    .draw = table_drawing_draw,
    .move = move,
    .move_sideways = move_sideways,
    .page_lines = page_lines,
    .open = open_selected,
    .next_pane = next_table,
    .step_in_time = step_in_time,
    .follow_cause = cost_line_follow,
    .lines = &(const ViewLines){count_lines, write_line, selected_line, select_line},
    .leave = leave,
};

const TableRow *statistics_view_selected(const Scene *scene)
{
    return sorted_table_selected(scene);
}
