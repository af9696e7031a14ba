#include "report/html_tables.h"

#include "base/quoting.h"

enum { MOST_ROWS = 100, NAME_WIDTH = 120 };

typedef struct {
    TableRow row;
    TableValue value;
    size_t position;
    int direction;
} RankedRow;

void html_tables_write_text(FILE *stream, const char *element, const char *text)
{
    fprintf(stream, "<%s>", element);
    quoting_write_xml(stream, text);
    fprintf(stream, "</%s>\n", element);
}

static int compare_rows(const void *a, const void *b)
{
    const RankedRow *left = a;
    const RankedRow *right = b;
    const int order = tables_compare(left->value, right->value) * left->direction;
    return order != 0 ? order : COMPARE(left->position, right->position);
}

static bool is_alarming(TableRow row, Column column, TableValue value)
{
    if (row.verdict != NULL)
        return column == COLUMN_STATUS && row.verdict->status != VERDICT_MET;
    return column == COLUMN_RISK ? value.share > 1
                                 : (column == COLUMN_OVERRUNS || column == COLUMN_MISSES) &&
                                       value.kind == VALUE_COUNT && value.integer > 0;
}

static void write_cell(FILE *stream, const Trace *trace, TableRow row, Column column, Metric metric)
{
    const TableValue value = tables_value(trace, row, column, metric);
    fprintf(stream, "<td%s", is_alarming(row, column, value) ? " class=\"bad\"" : "");
    if (column <= COLUMN_PREEMPTOR)
        fputs(" style=\"text-align:left\"", stream);
    if (column == COLUMN_LOAD && value.kind == VALUE_SHARE)
        fprintf(stream,
                " style=\"background:linear-gradient(90deg,#cfe3f5 %.0f%%,#0000 0);min-width:7em\"",
                100 * MIN(value.share, 1));
    fputc('>', stream);
    quoting_write_xml(stream, value.kind == VALUE_TEXT
                                  ? text_shorten(value.text, NAME_WIDTH).text
                                  : tables_format(trace, value, UNIT_COUNT).text);
    fputs("</td>", stream);
}

/* Of each metric that someone has, the mean and the greatest. */
static void write_line(FILE *stream, const Trace *trace, const Table *table, const bool *has_metric,
                       const TableRow *row)
{
    fputs("<tr>", stream);
    for (size_t i = 0; i < table->column_count && table->columns[i] < COLUMN_SAMPLES; i++) {
        if (row != NULL)
            write_cell(stream, trace, *row, table->columns[i], METRIC_COUNT);
        else
            fprintf(stream, "<th%s>%s</th>",
                    table->columns[i] <= COLUMN_PREEMPTOR ? " style=\"text-align:left\"" : "",
                    columns_title(table->columns[i]));
    }
    for (size_t i = 0; i < table->metric_count; i++) {
        const Metric metric = table->metrics[i];
        if (has_metric[metric] && row == NULL)
            fprintf(stream, "<th>%s<br/>mean</th><th><br/>max</th>", METRIC_KEYS[metric]);
        if (!has_metric[metric] || row == NULL)
            continue;
        write_cell(stream, trace, *row, COLUMN_FIGURES + FIGURE_MEAN, metric);
        write_cell(stream, trace, *row, COLUMN_FIGURES + FIGURE_MAX, metric);
    }
    fputs("</tr>\n", stream);
}

static Column ranking_column(const Table *table)
{
    static const Column TELLING[] = {COLUMN_MARGIN, COLUMN_RISK, COLUMN_LOAD, COLUMN_LOST_WRITES,
                                     COLUMN_PREEMPTIONS};
    for (size_t i = 0; i < COUNT_OF(TELLING); i++)
        if (tables_has_column(table, TELLING[i]))
            return TELLING[i];
    return COLUMN_SAMPLES;
}

void html_tables_write(FILE *stream, const Trace *trace, const Assessment *assessment, TableId id)
{
    Table table = {0};
    VECTOR(RankedRow) ranked = {0};
    bool has_metric[METRIC_COUNT] = {0};
    tables_build(trace, assessment, id, &table);
    const Column column = ranking_column(&table);
    for (size_t i = 0; i < table.rows.count; i++) {
        const TableRow row = table.rows.items[i];
        VECTOR_PUSH(&ranked, (RankedRow){row, tables_value(trace, row, column, METRIC_COUNT), i,
                                         column == COLUMN_MARGIN ? 1 : -1});
        /* The gaps between jobs would double the width of the table. */
        for (size_t metric = 0;
             metric < MIN(table.metric_count, id == TABLE_RUNNABLES ? 2 : METRIC_COUNT_OF_JOBS);
             metric++)
            has_metric[table.metrics[metric]] |=
                tables_summary(row, table.metrics[metric])->count > 0;
    }
    VECTOR_SORT(&ranked, compare_rows);
    if (ranked.count > 0) {
        html_tables_write_text(stream, "h2", TABLE_TITLES[id]);
        fputs("<div class=\"wide\"><table>\n", stream);
        write_line(stream, trace, &table, has_metric, NULL);
        for (size_t i = 0; i < MIN(ranked.count, MOST_ROWS); i++)
            write_line(stream, trace, &table, has_metric, &ranked.items[i].row);
        fputs("</table></div>\n", stream);
    }
    if (ranked.count > MOST_ROWS)
        fprintf(stream, "<p class=\"dim\">And %s; btftop stats has them all.</p>\n",
                text_plural(ranked.count - MOST_ROWS, "more row").text);
    VECTOR_FREE(&ranked);
    VECTOR_FREE(&table.rows);
}
