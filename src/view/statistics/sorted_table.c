#include "view/statistics/sorted_table.h"

#include <stddef.h>
#include <string.h>

#include "base/matcher.h"
#include "view/measure.h"
#include "view/statistics/old_figures.h"

typedef struct {
    TableRow row;
    TableValue value, name;
    int direction;
} SortedRow;

static void clear(void *content)
{
    SortedTable *sorted = content;
    VECTOR_FREE(&sorted->table.rows);
    buffer_free(&sorted->filter);
}

static const SlotKind CHOICE = {sizeof(TableChoice), NULL};
static const SlotKind TABLE = {sizeof(SortedTable), clear};

static TableChoice *choice_of(Shell *shell)
{
    return slots_get(&shell->states, &CHOICE);
}

static SortedTable *table_of(Shell *shell)
{
    return document_cache(shell->document, &TABLE);
}

const TableChoice *sorted_table_choice(const Scene *scene)
{
    return slots_read(scene->states, &CHOICE);
}

const SortedTable *sorted_table_read(const Scene *scene)
{
    return slots_read(&scene->document->caches, &TABLE);
}

Metric sorted_table_metric(const Scene *scene)
{
    const Table *table = &sorted_table_read(scene)->table;
    const size_t metric = sorted_table_choice(scene)->metric;
    return metric < table->metric_count ? table->metrics[metric] : METRIC_COUNT;
}

bool sorted_table_ascends(const TableChoice *choice)
{
    return (choice->column <= COLUMN_PREEMPTOR || choice->column == COLUMN_MARGIN) !=
           choice->inverted;
}

size_t sorted_table_chain(const Scene *scene)
{
    const TableRow *row = sorted_table_selected(scene);
    const ChainFigures *chain = row == NULL            ? NULL
                                : row->verdict != NULL ? row->verdict->chain
                                                       : row->chain;
    const ptrdiff_t index =
        chain != NULL ? chain - sorted_table_read(scene)->assessment->chains.items : -1;
    return index;
}

static bool stands_apart(TableRow row)
{
    return row.entity != NULL ? row.entity->entity->idle
                              : row.pair != NULL && row.pair->is_schedule_point;
}

static int compare_rows(const void *a, const void *b)
{
    const SortedRow *left = a;
    const SortedRow *right = b;
    /* Idle tasks, schedule points and unknown values stay at the bottom in either order. */
    if (stands_apart(left->row) != stands_apart(right->row))
        return stands_apart(left->row) ? 1 : -1;
    const bool both_known = left->value.kind != VALUE_UNKNOWN && right->value.kind != VALUE_UNKNOWN;
    const int order =
        tables_compare(left->value, right->value) * (both_known ? left->direction : -1);
    return order != 0 ? order : tables_compare(left->name, right->name);
}

static void sort_table(Shell *shell, bool keep_selection)
{
    TableChoice *choice = choice_of(shell);
    Table *table = &table_of(shell)->table;
    const TableRow selected = keep_selection && choice->selected < table->rows.count
                                  ? table->rows.items[choice->selected]
                                  : (TableRow){0};
    choice->plot = PLOT_NONE;
    const Metric metric = sorted_table_metric(&shell->scene);
    const int direction = sorted_table_ascends(choice) ? 1 : -1;
    VECTOR(SortedRow) sorted = {0};
    for (size_t i = 0; i < table->rows.count; i++) {
        const TableRow row = table->rows.items[i];
        VECTOR_PUSH(&sorted,
                    (SortedRow){row, tables_value(shell->scene.trace, row, choice->column, metric),
                                tables_value(shell->scene.trace, row, COLUMN_NAME, metric),
                                direction});
    }
    VECTOR_SORT(&sorted, compare_rows);
    for (size_t i = 0; i < sorted.count; i++) {
        table->rows.items[i] = sorted.items[i].row;
        if (memcmp(&sorted.items[i].row, &selected, sizeof selected) == 0)
            choice->selected = i;
    }
    VECTOR_FREE(&sorted);
}

/* A trace without activations has no response, so the view starts on what it does have. */
static void skip_empty_metrics(TableChoice *choice, const Table *table)
{
    for (size_t metric = choice->metric; metric < table->metric_count; metric++) {
        for (size_t i = 0; i < table->rows.count; i++) {
            if (tables_summary(table->rows.items[i], table->metrics[metric])->count > 0) {
                choice->metric = metric;
                return;
            }
        }
    }
}

static bool passes(const Trace *trace, const Matcher *matcher, TableRow row)
{
    return matcher_matches(matcher, tables_value(trace, row, COLUMN_NAME, METRIC_COUNT).text) ||
           ((row.pair != NULL || row.verdict != NULL) &&
            matcher_matches(matcher, tables_value(trace, row,
                                                  row.pair != NULL ? COLUMN_PREEMPTOR : COLUMN_RULE,
                                                  METRIC_COUNT)
                                         .text));
}

static void apply_filter(Shell *shell, SortedTable *sorted)
{
    Table *table = &sorted->table;
    Matcher matcher;
    size_t kept = 0;
    buffer_set(&sorted->filter, buffer_text(&shell->filters[VIEW_STATISTICS]));
    matcher_init(&matcher, buffer_text(&sorted->filter), NULL);
    do {
        for (size_t i = 0; i < table->rows.count; i++)
            if (passes(shell->scene.trace, &matcher, table->rows.items[i]))
                table->rows.items[kept++] = table->rows.items[i];
    } while (kept == 0 && matcher_split(&matcher));
    table->rows.count = kept;
    matcher_free(&matcher);
}

/* A risk is a share of a limit, which may itself differ between two runs. */
static Column first_column(const Table *table, bool has_two_runs)
{
    return table->id == TABLE_CORES                                 ? COLUMN_LOAD
           : table->id == TABLE_REQUIREMENTS                        ? COLUMN_MARGIN
           : table->id == TABLE_PREEMPTIONS                         ? COLUMN_PREEMPTIONS
           : tables_has_column(table, COLUMN_RISK) && !has_two_runs ? COLUMN_RISK
                                                                    : COLUMN_FIGURES + FIGURE_MAX;
}

static void build(Shell *shell, TableId id)
{
    TableChoice *choice = choice_of(shell);
    SortedTable *sorted = table_of(shell);
    const bool is_new = id != choice->id || sorted->table.column_count == 0;
    tables_build(shell->scene.trace, sorted->assessment, id, &sorted->table);
    if (is_new) {
        *choice =
            (TableChoice){.id = id, .column = first_column(&sorted->table, shell->old != NULL)};
        skip_empty_metrics(choice, &sorted->table);
    }
    if (!tables_has_column(&sorted->table, choice->column))
        choice->column = first_column(&sorted->table, shell->old != NULL);
    apply_filter(shell, sorted);
    sort_table(shell, false);
}

static RangeQuestion question_of(Shell *shell)
{
    const Location *here = shell->scene.here;
    if (here->scope == SCOPE_RANGE && here->measure.state == MEASURE_NONE)
        navigation_set_scope(shell->navigation, SCOPE_TRACE);
    return document_question(shell->document, measure_scope(&shell->scene));
}

static void take(Shell *shell, Answer answer)
{
    SortedTable *sorted = table_of(shell);
    const TableId id = choice_of(shell)->id;
    const bool is_new =
        answer.serial != sorted->answer.serial ||
        !span_equal(buffer_span(&sorted->filter), buffer_span(&shell->filters[VIEW_STATISTICS]));
    old_figures_update(shell);
    sorted->answer = answer;
    sorted->assessment = answer.content;
    sorted->statistics = sorted->assessment != NULL ? &sorted->assessment->statistics : NULL;
    if (answer.content == NULL)
        sorted->table.rows.count = 0;
    else if (is_new)
        build(shell, id);
}

void sorted_table_update(Shell *shell)
{
    const RangeQuestion question = question_of(shell);
    take(shell,
         background_ask(document_background(shell->document), &DOCUMENT_STATISTICS, &question));
}

bool sorted_table_await(Shell *shell)
{
    const RangeQuestion question = question_of(shell);
    take(shell, shell_await(shell, "Computing statistics", &DOCUMENT_STATISTICS, &question));
    return table_of(shell)->statistics != NULL;
}

void sorted_table_move(Shell *shell, int height, int64_t lines)
{
    TableChoice *choice = choice_of(shell);
    choice->plot = lines != 0 ? PLOT_NONE : choice->plot;
    if (table_of(shell)->statistics != NULL)
        widgets_move_in_list(&choice->selected, &choice->top, table_of(shell)->table.rows.count,
                             height, lines);
}

void sorted_table_next_metric(Shell *shell)
{
    TableChoice *choice = choice_of(shell);
    choice->metric = (choice->metric + 1) % MAX(table_of(shell)->table.metric_count, 1);
    sort_table(shell, choice->selected > 0);
}

void sorted_table_sort_by(Shell *shell, Invocation call)
{
    TableChoice *choice = choice_of(shell);
    const Column column = call.variant;
    choice->inverted = column == choice->column && !choice->inverted;
    choice->column = column;
    /* At the top the selection stays there, on whatever is now the extreme. */
    sort_table(shell, choice->selected > 0);
}

void sorted_table_show(Shell *shell, Invocation call)
{
    if (table_of(shell)->statistics == NULL)
        return;
    /* The selection keeps to what the user is looking into, unless that is just the first row. */
    const TableRow *row = sorted_table_selected(&shell->scene);
    const Entity *entity = row != NULL && row->entity != NULL &&
                                   (choice_of(shell)->selected > 0 ||
                                    row->entity->entity == rows_selected_entity(shell->rows))
                               ? row->entity->entity
                               : NULL;
    build(shell, call.variant);
    sorted_table_select_entity(shell, entity);
}

void sorted_table_select_bucket(Shell *shell, PlotId plot, int bucket)
{
    choice_of(shell)->plot = plot;
    choice_of(shell)->bucket = bucket;
}

void sorted_table_select_entity(Shell *shell, const Entity *entity)
{
    const Table *table = &table_of(shell)->table;
    TableChoice *choice = choice_of(shell);
    size_t found = SIZE_MAX;
    for (size_t i = table->rows.count; entity != NULL && i-- > 0;) {
        const TableRow row = table->rows.items[i];
        if (tables_entity(shell->scene.trace, row) == entity && found != choice->selected)
            found = i;
    }
    if (found != SIZE_MAX && found != choice->selected) {
        choice->selected = found;
        choice->plot = PLOT_NONE;
    }
}

void sorted_table_select_chain(Shell *shell, size_t index)
{
    const SortedTable *sorted = table_of(shell);
    build(shell, TABLE_CHAINS);
    for (size_t i = 0; i < sorted->table.rows.count; i++)
        if (sorted->table.rows.items[i].chain == &sorted->assessment->chains.items[index])
            choice_of(shell)->selected = i;
}

const TableRow *sorted_table_selected(const Scene *scene)
{
    const Table *table = &sorted_table_read(scene)->table;
    const size_t selected = sorted_table_choice(scene)->selected;
    return selected < table->rows.count ? &table->rows.items[selected] : NULL;
}
