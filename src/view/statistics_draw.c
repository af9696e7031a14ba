/* Draws the Statistics view's table. */
#include "view/drawing.h"

enum { HEAD_LINES = 3, LEAST_NAME_WIDTH = 12, MOST_NAME_WIDTH = 40, GAP = 2 };

/* Where the screen is too narrow, these go first, unless the table is sorted by them. */
static const Column EXPENDABLE[] = {COLUMN_FIGURES + FIGURE_SUM,  COLUMN_JOBS,
                                    COLUMN_FIGURES + FIGURE_P50,  COLUMN_MIGRATIONS,
                                    COLUMN_FIGURES + FIGURE_P99,  COLUMN_PREEMPTIONS,
                                    COLUMN_FIGURES + FIGURE_MEAN, COLUMN_SAMPLES,
                                    COLUMN_FIGURES + FIGURE_MIN};

Metric statistics_draw_metric(const StatisticsState *state)
{
    return state->metric < state->table.metric_count ? state->table.metrics[state->metric]
                                                     : METRIC_COUNT;
}

static int plots_height(const Viewer *viewer)
{
    const int body = viewer->layout.body.height;
    const int spare = body - HEAD_LINES - MIN(viewer->statistics.table.rows.count, INT16_MAX) - 1;
    if (viewer->statistics.table.metric_count == 0 || body < 14)
        return 0;
    return MIN(MAX(body / 3, spare), 18);
}

int statistics_draw_table_height(const Viewer *viewer)
{
    return MAX(viewer->layout.body.height - HEAD_LINES - plots_height(viewer), 0);
}

static void draw_choices(Viewer *viewer)
{
    const StatisticsState *state = &viewer->statistics;
    Pen pen = viewer_pen(viewer, viewer->layout.body, 0);
    for (TableId id = 0; id < TABLE_COUNT; id++) {
        const int start = pen.x + 1;
        if (id != state->table.id && !tables_has_rows(&state->statistics, id))
            continue;
        pen.x++;
        const bool bracketed = id == state->table.id && viewer->setup.is_plain_text;
        pen_printf(&pen, id == state->table.id ? ROLE_BRAND : ROLE_DIM, bracketed ? "[%s]" : " %s ",
                   TABLE_TITLES[id]);
        viewer_add_hotspot(viewer, (Rect){start, pen.y, pen.x - start, 1}, SPOT_TABLE, id);
    }
    const TimeRange range = state->statistics.range;
    static const char *const SCOPES[SCOPE_COUNT] = {"whole trace", "visible window",
                                                    "measured range"};
    pen = viewer_pen(viewer, viewer->layout.body, 1);
    pen.x++;
    if (state->table.metric_count > 0)
        pen_printf(&pen, ROLE_HEADING, "%s ", METRIC_KEYS[statistics_draw_metric(state)]);
    pen_printf(&pen, ROLE_DIM, "in the %s, %s to %s", SCOPES[state->scope],
               viewer_moment(viewer, range.from).text, viewer_moment(viewer, range.to).text);
}

static FittedText cell_text(const Viewer *viewer, size_t row, Column column)
{
    const StatisticsState *state = &viewer->statistics;
    const TableValue value = tables_value(viewer->trace, state->table.rows.items[row], column,
                                          statistics_draw_metric(state));
    return text_shorten(
        value.kind == VALUE_TEXT
            ? value.text
            : tables_format(viewer->trace, value, viewer_option(viewer, OPTION_UNIT)).text,
        MOST_NAME_WIDTH);
}

/* A width of 0 leaves a column out. */
static void fit_columns(const Viewer *viewer, size_t end, int widths[COLUMN_COUNT])
{
    const StatisticsState *state = &viewer->statistics;
    int total = 0;
    for (size_t i = 0; i < state->table.column_count; i++) {
        const Column column = state->table.columns[i];
        widths[column] = text_width(tables_column_title(column)) + (column == state->column);
        for (size_t row = state->top; row < end; row++)
            widths[column] = MAX(widths[column], text_width(cell_text(viewer, row, column).text));
        total += widths[column] + GAP;
    }
    for (size_t i = 0; i < COUNT_OF(EXPENDABLE) && total > viewer->grid.width; i++) {
        if (EXPENDABLE[i] != state->column && widths[EXPENDABLE[i]] > 0) {
            total -= widths[EXPENDABLE[i]] + GAP;
            widths[EXPENDABLE[i]] = 0;
        }
        const int spare_in_names = MAX(widths[COLUMN_NAME] - LEAST_NAME_WIDTH * 3 / 2, 0);
        if (total > viewer->grid.width && total - spare_in_names <= viewer->grid.width) {
            widths[COLUMN_NAME] -= total - viewer->grid.width;
            return;
        }
    }
}

static void draw_line(Viewer *viewer, Pen pen, const int widths[COLUMN_COUNT], size_t row)
{
    const StatisticsState *state = &viewer->statistics;
    const bool is_heading = row == SIZE_MAX;
    pen.x++;
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        if (widths[column] == 0)
            continue;
        const bool sorted = column == state->column;
        const bool ascending = (column <= COLUMN_PREEMPTOR) != state->inverted;
        const ShortText title = text_short("%s%s", tables_column_title(column),
                                           !sorted     ? ""
                                           : ascending ? "↑"
                                                       : "↓");
        const FittedText text =
            is_heading ? text_shorten(title.text, widths[column]) : cell_text(viewer, row, column);
        Role role =
            is_heading ? (sorted ? ROLE_ACCENT : ROLE_DIM) : (sorted ? ROLE_STRONG : ROLE_TEXT);
        if (!is_heading && column == COLUMN_MISSES &&
            state->table.rows.items[row].entity->deadline_misses > 0)
            role = ROLE_ERROR;
        if (is_heading)
            viewer_add_hotspot(viewer, (Rect){pen.x - 1, pen.y, widths[column] + GAP, 1},
                               SPOT_COLUMN, column);
        (column <= COLUMN_PREEMPTOR ? pen_left : pen_right)(&pen, role, widths[column], text.text);
        pen.x += GAP;
    }
}

void statistics_draw(Viewer *viewer)
{
    const StatisticsState *state = &viewer->statistics;
    const Rect body = viewer->layout.body;
    const size_t end =
        MIN(state->table.rows.count, state->top + statistics_draw_table_height(viewer));
    int widths[COLUMN_COUNT] = {0};
    draw_choices(viewer);
    fit_columns(viewer, end, widths);
    draw_line(viewer, viewer_pen(viewer, body, HEAD_LINES - 1), widths, SIZE_MAX);
    for (size_t row = state->top; row < end; row++) {
        const Pen pen = viewer_pen(viewer, body, HEAD_LINES + row - state->top);
        screen_draw_list_line(viewer, pen, row, state->selected);
        draw_line(viewer, pen, widths, row);
    }
    Pen pen = viewer_pen(viewer, body, HEAD_LINES);
    if (state->has_failed)
        pen_printf(&pen, ROLE_DIM, " Not computed; %s tries again.",
                   viewer_key_for(viewer, "statistics").text);
    else if (state->table.rows.count == 0)
        pen_text(&pen, ROLE_DIM, " The trace has none.");
    else if (plots_height(viewer) > 0)
        statistics_plots_draw(viewer,
                              (Rect){0, body.y + body.height - plots_height(viewer), body.width,
                                     plots_height(viewer)},
                              state->table.rows.items[state->selected].entity,
                              statistics_draw_metric(state));
}
