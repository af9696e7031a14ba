/* The Statistics view: what is shown, in which order, and for which scope. */
#include "view/commands.h"
#include "view/drawing.h"

/* While a trace is being read, at most one part in this many goes to its statistics. */
enum { REFRESH_REST_FACTOR = 10, LEAST_REFRESH_MS = 500 };

static const char *const SCOPE_NAMES[SCOPE_COUNT] = {"trace", "window", "range"};

typedef struct {
    TableRow row;
    TableValue value, name;
    int direction;
} SortedRow;

void statistics_view_forget(StatisticsState *state)
{
    statistics_free(&state->statistics);
    VECTOR_FREE(&state->table.rows);
    VECTOR_FREE(&state->plots.histogram);
    VECTOR_FREE(&state->plots.peaks);
    state->table.column_count = state->table.metric_count = 0;
    state->is_current = state->has_failed = state->plots.is_valid = false;
}

static bool is_idle(TableRow row)
{
    return row.entity != NULL && row.entity->entity->idle;
}

static int compare_rows(const void *a, const void *b)
{
    const SortedRow *left = a;
    const SortedRow *right = b;
    /* Idle tasks and what is unknown stay at the bottom, whichever way the rest goes. */
    if (is_idle(left->row) != is_idle(right->row))
        return is_idle(left->row) ? 1 : -1;
    const bool both_known = left->value.kind != VALUE_UNKNOWN && right->value.kind != VALUE_UNKNOWN;
    const int order =
        tables_compare(left->value, right->value) * (both_known ? left->direction : -1);
    return order != 0 ? order : tables_compare(left->name, right->name);
}

static void sort_table(Viewer *viewer, bool keep_selection)
{
    StatisticsState *state = &viewer->statistics;
    Table *table = &state->table;
    const TableRow selected = keep_selection && state->selected < table->rows.count
                                  ? table->rows.items[state->selected]
                                  : (TableRow){0};
    const Metric metric = statistics_draw_metric(state);
    const int direction = (state->column <= COLUMN_PREEMPTOR) != state->inverted ? 1 : -1;
    VECTOR(SortedRow) sorted = {0};
    for (size_t i = 0; i < table->rows.count; i++) {
        const TableRow row = table->rows.items[i];
        VECTOR_PUSH(&sorted,
                    (SortedRow){row, tables_value(viewer->trace, row, state->column, metric),
                                tables_value(viewer->trace, row, COLUMN_NAME, metric), direction});
    }
    VECTOR_SORT(&sorted, compare_rows);
    for (size_t i = 0; i < sorted.count; i++) {
        table->rows.items[i] = sorted.items[i].row;
        if (sorted.items[i].row.entity == selected.entity &&
            sorted.items[i].row.pair == selected.pair)
            state->selected = i;
    }
    VECTOR_FREE(&sorted);
}

static size_t column_position(const StatisticsState *state)
{
    size_t position = 0;
    while (position < state->table.column_count && state->table.columns[position] != state->column)
        position++;
    return position;
}

/* A trace without activations has no response, so the view starts on what it does have. */
static void skip_empty_metrics(StatisticsState *state)
{
    for (size_t metric = state->metric; metric < state->table.metric_count; metric++) {
        for (size_t i = 0; i < state->table.rows.count; i++) {
            if (state->table.rows.items[i].entity->metrics[state->table.metrics[metric]].count >
                0) {
                state->metric = metric;
                return;
            }
        }
    }
}

static void build_table(Viewer *viewer, TableId id)
{
    StatisticsState *state = &viewer->statistics;
    const bool is_new = id != state->table.id || state->table.column_count == 0;
    tables_build(viewer->trace, &state->statistics, id, &state->table);
    if (is_new) {
        state->metric = state->selected = state->top = 0;
        state->inverted = false;
        state->column = id == TABLE_CORES         ? COLUMN_LOAD
                        : id == TABLE_PREEMPTIONS ? COLUMN_PREEMPTIONS
                                                  : COLUMN_FIGURES + FIGURE_MAX;
        skip_empty_metrics(state);
    }
    sort_table(viewer, false);
}

static TimeRange scope_range(Viewer *viewer)
{
    StatisticsState *state = &viewer->statistics;
    if (state->scope == SCOPE_RANGE && viewer->measure.state == MEASURE_NONE)
        state->scope = SCOPE_TRACE;
    if (state->scope == SCOPE_TRACE)
        return viewer->viewport.axis.trace;
    return state->scope == SCOPE_WINDOW ? viewport_window(&viewer->viewport)
                                        : measure_range(viewer);
}

bool statistics_view_refresh(Viewer *viewer)
{
    StatisticsState *state = &viewer->statistics;
    const TimeRange range = scope_range(viewer);
    const uint64_t events = trace_event_count(viewer->trace);
    const int64_t start = times_clock_ms();
    const bool same = events == state->trace_events && range.from == state->statistics.range.from &&
                      range.to == state->statistics.range.to;
    const bool may_wait =
        events != state->trace_events && !viewer->has_finished && start < state->next_refresh_ms;
    if (state->has_failed || (state->is_current && (same || may_wait)))
        return !state->has_failed;
    state->table.rows.count = 0;
    state->plots.is_valid = false;
    state->is_current = statistics_compute(viewer->trace, range, &state->statistics,
                                           viewer_begin_work(viewer, "Computing statistics", 0));
    state->has_failed = !state->is_current;
    state->trace_events = events;
    state->next_refresh_ms =
        start + MAX((times_clock_ms() - start) * REFRESH_REST_FACTOR, LEAST_REFRESH_MS);
    if (state->has_failed && !viewer_was_cancelled(viewer))
        viewer_warn(viewer, "Not enough memory for the statistics; try the window as the scope");
    build_table(viewer, state->table.id);
    return state->is_current;
}

static void move(Viewer *viewer, int64_t lines)
{
    StatisticsState *state = &viewer->statistics;
    screen_move_in_list(&state->selected, &state->top, state->table.rows.count,
                        statistics_draw_table_height(viewer), lines);
}

static void prepare(Viewer *viewer)
{
    statistics_view_refresh(viewer);
    move(viewer, 0);
}

void statistics_view_sort_by(Viewer *viewer, Column column)
{
    StatisticsState *state = &viewer->statistics;
    state->inverted = column == state->column && !state->inverted;
    state->column = column;
    /* At the top the selection stays there, on whatever is now the extreme. */
    sort_table(viewer, state->selected > 0);
}

void statistics_view_show_table(Viewer *viewer, TableId table)
{
    build_table(viewer, table);
}

static void move_sideways(Viewer *viewer, int direction)
{
    const StatisticsState *state = &viewer->statistics;
    const size_t position = column_position(state) + direction;
    if (position < state->table.column_count)
        statistics_view_sort_by(viewer, state->table.columns[position]);
}

static void next_table(Viewer *viewer, int direction)
{
    const StatisticsState *state = &viewer->statistics;
    for (int step = 1; step < TABLE_COUNT; step++) {
        const TableId id = (state->table.id + TABLE_COUNT + step * direction) % TABLE_COUNT;
        if (tables_has_rows(&state->statistics, id)) {
            build_table(viewer, id);
            return;
        }
    }
}

static void open_selected(Viewer *viewer)
{
    const StatisticsState *state = &viewer->statistics;
    if (state->selected >= state->table.rows.count)
        return;
    const TableRow row = state->table.rows.items[state->selected];
    const Metric metric = statistics_draw_metric(state);
    if (metric != METRIC_COUNT) {
        answers_begin_ranking(viewer, (Ranking){row.entity->entity, metric, state->statistics.range,
                                                state->column == COLUMN_FIGURES + FIGURE_MIN});
        return;
    }
    places_remember(viewer, places_here(viewer));
    viewer->view = VIEW_TIMELINE;
    viewer->focus_is_behind = true;
    rows_select_entity(&viewer->rows, row.pair != NULL
                                          ? trace_entity(viewer->trace, row.pair->victim)
                                          : row.entity->entity);
}

static StatisticsState *shown_state(Viewer *viewer)
{
    viewer->view = VIEW_STATISTICS;
    viewer->statistics.has_failed = false;
    return &viewer->statistics;
}

void statistics_view_next_metric(Viewer *viewer, UNUSED Invocation call)
{
    StatisticsState *state = shown_state(viewer);
    statistics_view_refresh(viewer);
    state->metric = (state->metric + 1) % MAX(state->table.metric_count, 1);
    sort_table(viewer, state->selected > 0);
}

void statistics_view_next_scope(Viewer *viewer, Invocation call)
{
    StatisticsState *state = shown_state(viewer);
    const Scope scopes = viewer->measure.state != MEASURE_NONE ? SCOPE_COUNT : SCOPE_RANGE;
    const Scope scope = call.argument[0] != '\0'
                            ? span_choose(span_of(call.argument), SCOPE_NAMES, scopes)
                            : (state->scope + 1) % scopes;
    if (scope == scopes) {
        viewer_warn(viewer, "Bad scope '%s': expected trace, window, or range once one is measured",
                    call.argument);
        return;
    }
    state->scope = scope;
    state->is_current = false;
}

void statistics_view_invert(Viewer *viewer, UNUSED Invocation call)
{
    const StatisticsState *state = shown_state(viewer);
    statistics_view_refresh(viewer);
    statistics_view_sort_by(viewer, state->column);
}

static const char *const HINTS[] = {
    "open worst job", "left/right sort",    "next-pane table", "metric metric",
    "scope scope",    "invert-sort invert", "leave back",      NULL};

const View STATISTICS_VIEW = {"Statistics", HINTS,         prepare,       statistics_draw,
                              move,         move_sideways, open_selected, next_table};
