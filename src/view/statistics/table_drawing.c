#include "view/statistics/table_drawing.h"

#include <limits.h>
#include <math.h>

#include "view/statistics/cost_line.h"
#include "view/statistics/old_figures.h"
#include "view/statistics/plots.h"
#include "view/statistics/sorted_table.h"

enum {
    HEAD_LINES = 3,
    LEAST_NAME_WIDTH = 12,
    MOST_NAME_WIDTH = 40,
    GAP = 2,
    CONTRAST_WIDTH = 8,
    SHORT_TITLE = 5,
    GAUGE_WIDTH = 20,
    MOST_PLOT_LINES = 30
};

/* Where the screen is too narrow, these go first, unless the table is sorted by them. */
static const Column EXPENDABLE[] = {COLUMN_FIGURES + FIGURE_SUM,
                                    COLUMN_MEMBERS,
                                    COLUMN_READERS,
                                    COLUMN_WRITERS,
                                    COLUMN_JOBS,
                                    COLUMN_FIGURES + FIGURE_P50,
                                    COLUMN_MIGRATIONS,
                                    COLUMN_JITTER,
                                    COLUMN_FIGURES + FIGURE_P99,
                                    COLUMN_UNFINISHED,
                                    COLUMN_OS_OVERHEAD,
                                    COLUMN_FIGURES + FIGURE_MIN,
                                    COLUMN_SLACK,
                                    COLUMN_BOOST_TIME,
                                    COLUMN_PREEMPTIONS,
                                    COLUMN_SAMPLES,
                                    COLUMN_FIGURES + FIGURE_MEAN,
                                    COLUMN_BOOSTS,
                                    COLUMN_LOAD,
                                    COLUMN_PERIOD,
                                    COLUMN_PEAK_AT,
                                    COLUMN_READS,
                                    COLUMN_LIMIT,
                                    COLUMN_VIOLATIONS};

static int plots_height(const Scene *scene)
{
    const int body = scene->body.height;
    const int spare =
        body - HEAD_LINES - MIN(sorted_table_read(scene)->table.rows.count, INT16_MAX) - 1;
    if (sorted_table_read(scene)->table.id == TABLE_PREEMPTIONS || body < 14)
        return 0;
    return MIN(MAX(body / 3, spare - 1), MOST_PLOT_LINES);
}

static bool has_line_below_rows(const Scene *scene)
{
    const TableId id = sorted_table_read(scene)->table.id;
    return (id == TABLE_PROCESSES || id == TABLE_CHAINS || id == TABLE_REQUIREMENTS ||
            id == TABLE_SIGNALS) &&
           plots_height(scene) > 0;
}

int table_drawing_height(const Scene *scene)
{
    return MAX(scene->body.height - HEAD_LINES - plots_height(scene) - has_line_below_rows(scene),
               0);
}

static const char *scope_name(const Scene *scene)
{
    const char *const names[SCOPE_COUNT] = {document_names(scene->document)->extent,
                                            "visible window", "measured range"};
    return names[scene->here->scope];
}

static void draw_choices(Frame *frame)
{
    const SortedTable *sorted = sorted_table_read(frame->scene);
    Pen pen = frame_pen(frame, frame->scene->body, 0);
    int width = 0;
    for (TableId id = 0; id < TABLE_COUNT; id++)
        width += tables_has_rows(sorted->assessment, id) ? text_width(TABLE_TITLES[id]) + 3 : 0;
    for (TableId id = 0; id < TABLE_COUNT; id++) {
        const int start = pen.x + 1;
        const int letters = width > pen.right && id != sorted->table.id ? SHORT_TITLE : INT_MAX;
        if (id != sorted->table.id && !tables_has_rows(sorted->assessment, id))
            continue;
        pen.x++;
        const bool bracketed = id == sorted->table.id && frame->is_plain_text;
        pen_printf(&pen, id == sorted->table.id ? ROLE_BRAND : ROLE_DIM,
                   bracketed ? "[%.*s]" : " %.*s ", letters, TABLE_TITLES[id]);
        frame_add_hotspot(frame, (Rect){start, pen.y, pen.x - start, 1}, sorted_table_show, id);
    }
    const TimeRange range = sorted->statistics->range;
    pen = frame_pen(frame, frame->scene->body, 1);
    pen.x++;
    if (sorted->table.metric_count > 0)
        pen_printf(&pen, ROLE_HEADING, "%s ", METRIC_KEYS[sorted_table_metric(frame->scene)]);
    pen_printf(&pen, ROLE_DIM, "in the %s, %s to %s", scope_name(frame->scene),
               scene_moment(frame->scene, range.from).text,
               scene_moment(frame->scene, range.to).text);
    if (trace_infers_jobs(frame->scene->trace))
        pen_text(&pen, ROLE_DIM, "; jobs are inferred");
}

static FittedText cell_text(const Scene *scene, size_t row, Column column)
{
    const SortedTable *sorted = sorted_table_read(scene);
    const PreemptionPair *pair = sorted->table.rows.items[row].pair;
    if (column == COLUMN_PREEMPTOR && pair != NULL && pair->is_schedule_point)
        return (FittedText){"(schedule point)"};
    const TableValue value = tables_value(scene->trace, sorted->table.rows.items[row], column,
                                          sorted_table_metric(scene));
    return text_shorten(
        value.kind == VALUE_TEXT
            ? value.text
            : tables_format(scene->trace, value, scene_option(scene, OPTION_UNIT)).text,
        MOST_NAME_WIDTH);
}

/* With two runs, the old figure and the change stand around this one; else it is COLUMN_COUNT. */
static Column compared_column(const Scene *scene)
{
    const Table *table = &sorted_table_read(scene)->table;
    const Column sorted = sorted_table_choice(scene)->column;
    if (scene->old == NULL)
        return COLUMN_COUNT;
    if (table->id == TABLE_REQUIREMENTS)
        return COLUMN_WORST;
    if (sorted > COLUMN_PREEMPTOR)
        return sorted;
    return table->metric_count > 0    ? COLUMN_FIGURES + FIGURE_MAX
           : table->id == TABLE_CORES ? COLUMN_LOAD
                                      : COLUMN_PREEMPTIONS;
}

typedef struct {
    ShortText old, change;
    bool has_grown;
} Contrast;

static Contrast contrast_of(const Scene *scene, size_t row, Column column)
{
    if (row == SIZE_MAX)
        return (Contrast){{"old"}, {"change"}, false};
    const TableRow new_row = sorted_table_read(scene)->table.rows.items[row];
    TableRow old_row;
    const TableValue value =
        tables_value(scene->trace, new_row, column, sorted_table_metric(scene));
    const TableValue old =
        old_figures_row(scene, new_row, &old_row)
            ? tables_value(scene->old->trace, old_row, column, sorted_table_metric(scene))
            : (TableValue){.kind = VALUE_UNKNOWN};
    const double before = old.kind == VALUE_SHARE ? old.share : old.integer;
    const double now = value.kind == VALUE_SHARE ? value.share : value.integer;
    Contrast contrast = {
        tables_format(scene->trace, old, scene_option(scene, OPTION_UNIT)), {"–"}, false};
    if (old_figures_read(scene) == NULL)
        contrast.old = (ShortText){"…"};
    if (old.kind == VALUE_UNKNOWN || value.kind == VALUE_UNKNOWN || value.kind == VALUE_MOMENT)
        return contrast;
    contrast.change = now == before ? text_short("same")
                      : before == 0 ? text_short("from 0")
                                    : text_short("%+.1f%%", 100 * (now - before) / fabs(before));
    /* Counts and sums also grow with the length of a run. */
    contrast.has_grown = now > before && value.kind != VALUE_COUNT &&
                         column != COLUMN_FIGURES + FIGURE_SUM && column != COLUMN_SLACK &&
                         column != COLUMN_BUSY && new_row.verdict == NULL;
    return contrast;
}

/* A width of 0 leaves a column out. */
static void fit_columns(const Frame *frame, size_t end, int widths[COLUMN_COUNT])
{
    const SortedTable *sorted = sorted_table_read(frame->scene);
    const TableChoice *choice = sorted_table_choice(frame->scene);
    const Column compared = compared_column(frame->scene);
    int total = compared != COLUMN_COUNT ? 2 * (CONTRAST_WIDTH + GAP) : 0;
    for (size_t i = 0; i < sorted->table.column_count; i++) {
        const Column column = sorted->table.columns[i];
        widths[column] = text_width(columns_title(column)) + (column == choice->column);
        for (size_t row = choice->top; row < end; row++)
            widths[column] =
                MAX(widths[column], text_width(cell_text(frame->scene, row, column).text));
        total += widths[column] + GAP;
    }
    for (size_t i = 0; i < COUNT_OF(EXPENDABLE) && total > frame->grid.width; i++) {
        if (EXPENDABLE[i] != choice->column && EXPENDABLE[i] != compared &&
            widths[EXPENDABLE[i]] > 0) {
            total -= widths[EXPENDABLE[i]] + GAP;
            widths[EXPENDABLE[i]] = 0;
        }
        const int spare_in_names = MAX(widths[COLUMN_NAME] - LEAST_NAME_WIDTH * 3 / 2, 0);
        if (total > frame->grid.width && total - spare_in_names <= frame->grid.width) {
            widths[COLUMN_NAME] -= total - frame->grid.width;
            return;
        }
    }
}

static bool is_alarming(TableRow row, Column column)
{
    const EntityStatistics *of = row.entity;
    if (row.verdict != NULL)
        return row.verdict->status != VERDICT_MET &&
               (column == COLUMN_STATUS || column == COLUMN_MARGIN);
    if (of == NULL)
        return false;
    return column == COLUMN_MISSES ? of->deadline_misses > 0
           : column == COLUMN_OVERRUNS
               ? of->overruns > 0
               : (column == COLUMN_RISK || column == COLUMN_SLACK) && statistics_risk(of, true) > 1;
}

static void draw_line(Frame *frame, Pen pen, const int widths[COLUMN_COUNT], size_t row)
{
    const SortedTable *sorted = sorted_table_read(frame->scene);
    const TableChoice *choice = sorted_table_choice(frame->scene);
    const bool is_heading = row == SIZE_MAX;
    pen.x++;
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        if (widths[column] == 0)
            continue;
        const bool is_sorted = column == choice->column;
        const bool ascending = sorted_table_ascends(choice);
        const ShortText title = text_short("%s%s", columns_title(column),
                                           !is_sorted  ? ""
                                           : ascending ? "↑"
                                                       : "↓");
        const FittedText text = is_heading ? text_shorten(title.text, widths[column])
                                           : cell_text(frame->scene, row, column);
        Role role = is_heading ? (is_sorted ? ROLE_ACCENT : ROLE_DIM)
                               : (is_sorted ? ROLE_STRONG : ROLE_TEXT);
        if (!is_heading && is_alarming(sorted->table.rows.items[row], column))
            role = ROLE_ERROR;
        const bool is_compared = column == compared_column(frame->scene);
        const Contrast contrast =
            is_compared ? contrast_of(frame->scene, row, column) : (Contrast){.has_grown = false};
        if (is_compared) {
            pen_right(&pen, ROLE_DIM, CONTRAST_WIDTH, contrast.old.text);
            pen.x += GAP;
        }
        if (is_heading)
            frame_add_hotspot(frame, (Rect){pen.x - 1, pen.y, widths[column] + GAP, 1},
                              sorted_table_sort_by, column);
        (column <= COLUMN_PREEMPTOR ? pen_left : pen_right)(&pen, role, widths[column], text.text);
        pen.x += GAP;
        if (is_compared) {
            pen_right(&pen,
                      contrast.has_grown ? ROLE_WARNING
                      : is_heading       ? ROLE_DIM
                                         : ROLE_TEXT,
                      CONTRAST_WIDTH, contrast.change.text);
            pen.x += GAP;
        }
    }
}

Rect table_drawing_plots_rect(const Scene *scene)
{
    const int height = sorted_table_read(scene)->table.rows.count > 0 ? plots_height(scene) : 0;
    return (Rect){0, scene->body.y + scene->body.height - height, scene->body.width, height};
}

static void draw_absence(Frame *frame, Answer answer)
{
    Pen pen = frame_pen(frame, frame->scene->body, 1);
    if (answer.has_failed) {
        pen_printf(&pen, ROLE_WARNING,
                   " Not enough memory for the statistics; %s tries a smaller scope",
                   scene_key_for(frame->scene, "scope").text);
        return;
    }
    pen_text(&pen, ROLE_TEXT, " Computing statistics ");
    widgets_draw_gauge(&pen, GAUGE_WIDTH, answer.fraction);
}

/* What the columns may have had to cut short or leave out. */
static void draw_remark(Frame *frame, Pen pen)
{
    const TableRow *row = sorted_table_selected(frame->scene);
    Buffer text = {0};
    if (row == NULL)
        return;
    if (row->verdict != NULL)
        verdicts_add_text(frame->scene->trace, row->verdict, &text);
    else if (row->chain != NULL)
        buffer_set(&text, buffer_text(row->chain->remark.length > 0 ? &row->chain->remark
                                                                    : &row->chain->members));
    else
        buffer_printf(
            &text, "written by %s; read by %s",
            row->entity->writers.length > 0 ? buffer_text(&row->entity->writers) : "nobody known",
            row->entity->readers.length > 0 ? buffer_text(&row->entity->readers) : "nobody known");
    pen.x++;
    pen_text(&pen, ROLE_DIM, text_shorten(buffer_text(&text), pen.right - pen.x).text);
    buffer_free(&text);
}

void table_drawing_draw(Frame *frame)
{
    const Scene *scene = frame->scene;
    const SortedTable *sorted = sorted_table_read(scene);
    const TableChoice *choice = sorted_table_choice(scene);
    const size_t end = MIN(sorted->table.rows.count, choice->top + table_drawing_height(scene));
    int widths[COLUMN_COUNT] = {0};
    if (sorted->statistics == NULL) {
        draw_absence(frame, sorted->answer);
        return;
    }
    draw_choices(frame);
    fit_columns(frame, end, widths);
    draw_line(frame, frame_pen(frame, scene->body, HEAD_LINES - 1), widths, SIZE_MAX);
    for (size_t row = choice->top; row < end; row++) {
        const Pen pen = frame_pen(frame, scene->body, HEAD_LINES + row - choice->top);
        frame_draw_list_line(frame, pen, row, choice->selected);
        draw_line(frame, pen, widths, row);
        const Entity *entity = tables_entity(scene->trace, sorted->table.rows.items[row]);
        if (entity != NULL && entity_is_process(entity) && !entity->idle &&
            frame->theme.palette_size > 0)
            grid_put(pen.grid, pen.x, pen.y, glyphs_get(pen.grid->glyphs, GLYPH_SWATCH),
                     frame_process_style(frame, entity));
    }
    if (has_line_below_rows(scene))
        (sorted->table.id == TABLE_PROCESSES ? cost_line_draw : draw_remark)(
            frame, frame_pen(frame, scene->body, scene->body.height - plots_height(scene) - 1));
    Pen pen = frame_pen(frame, scene->body, HEAD_LINES);
    if (sorted->table.rows.count == 0 && sorted->filter.length > 0)
        pen_text(&pen, ROLE_DIM, " None is left by the filter.");
    else if (sorted->table.rows.count == 0)
        pen_printf(&pen, ROLE_DIM, " The %s has none.",
                   scene->here->scope == SCOPE_TRACE ? document_names(scene->document)->noun
                                                     : scope_name(scene));
    else if (plots_height(scene) > 0)
        plots_draw(frame, table_drawing_plots_rect(scene));
}

void table_drawing_write_line(const Scene *scene, size_t row, Buffer *text)
{
    const Table *table = &sorted_table_read(scene)->table;
    buffer_truncate(text, 0);
    for (size_t i = 0; i < table->column_count; i++) {
        const Column column = table->columns[i];
        const FittedText cell = row != SIZE_MAX
                                    ? cell_text(scene, row, column)
                                    : text_shorten(columns_title(column), MOST_NAME_WIDTH);
        const int padding =
            MAX((column <= COLUMN_PREEMPTOR ? 2 : 1) * LEAST_NAME_WIDTH - text_width(cell.text), 1);
        buffer_printf(text, "%*s%s%*s", column <= COLUMN_PREEMPTOR ? 0 : padding, "", cell.text,
                      column <= COLUMN_PREEMPTOR ? padding : 0, "");
    }
    if (row == SIZE_MAX && table->metric_count > 0)
        buffer_printf(text, "  (%s)", METRIC_KEYS[sorted_table_metric(scene)]);
}
