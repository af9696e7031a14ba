/* `stats`, as text and as CSV. */
#include <inttypes.h>

#include "base/quoting.h"
#include "cli/subcommands.h"
#include "cli/text_table.h"
#include "index/unknown_time.h"
#include "report/cause_text.h"
#include "report/path_text.h"
#include "report/tables.h"

enum { MOST_PAIRS_AS_TEXT = 20 };

static void add_value(TextTable *text, const Trace *trace, TableValue value)
{
    text_table_add(text, value.kind == VALUE_TEXT ? value.text
                                                  : tables_format(trace, value, UNIT_COUNT).text);
}

/* With a metric, its figures; without, the columns that belong to none. */
static void print_part(const Trace *trace, const char *title, const Table *table, Metric metric)
{
    const size_t rows = table->id == TABLE_PREEMPTIONS ? MIN(table->rows.count, MOST_PAIRS_AS_TEXT)
                                                       : table->rows.count;
    Column columns[COLUMN_COUNT] = {0};
    TextTable text = {0};
    for (size_t i = 0; i < table->column_count; i++)
        if (table->columns[i] == COLUMN_NAME ||
            (table->columns[i] >= COLUMN_SAMPLES) == (metric != METRIC_COUNT))
            columns[text.columns++] = table->columns[i];
    while (text.left_columns < text.columns && columns[text.left_columns] <= COLUMN_PREEMPTOR)
        text.left_columns++;
    printf("\n%s%s%s\n", title, metric != METRIC_COUNT ? ": " : "",
           metric != METRIC_COUNT ? METRIC_KEYS[metric] : "");
    for (size_t i = 0; i < text.columns; i++)
        text_table_add(&text, columns_title(columns[i]));
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < text.columns; i++)
            add_value(&text, trace,
                      tables_value(trace, table->rows.items[row], columns[i], metric));
    text_table_flush(&text, stdout);
    if (rows < table->rows.count)
        printf("  and %s, which CSV and JSON have\n",
               text_plural(table->rows.count - rows, "rarer pair").text);
}

static void print_pairs(const Trace *trace, const Table *pairs)
{
    Table part = *pairs;
    for (part.rows.count = 0; part.rows.count < pairs->rows.count &&
                              !pairs->rows.items[part.rows.count].pair->is_schedule_point;)
        part.rows.count++;
    if (part.rows.count > 0)
        print_part(trace, TABLE_TITLES[TABLE_PREEMPTIONS], &part, METRIC_COUNT);
    if (part.rows.count == pairs->rows.count)
        return;
    part.rows.items += part.rows.count;
    part.rows.count = pairs->rows.count - part.rows.count;
    print_part(trace, "Schedule points: it was next itself, after a gap", &part, METRIC_COUNT);
}

static void print_costs(const Trace *trace, const Table *processes)
{
    static const char *const TITLES[] = {"name", "cause", "for", "of its time"};
    TextTable text = {.columns = COUNT_OF(TITLES), .left_columns = 2};
    Buffer label = {0};
    for (size_t row = 0; row < processes->rows.count; row++) {
        const EntityStatistics *process = processes->rows.items[row].entity;
        const BlamePart *part = blame_main_culprit(&process->causes);
        if (part == NULL)
            continue;
        if (text.cells.count == 0)
            puts("\nTasks: who costs it most");
        for (size_t i = text.cells.count; i < COUNT_OF(TITLES); i++)
            text_table_add(&text, TITLES[i]);
        cause_text(trace, process->entity, part, &label);
        text_table_add(&text, trace_entity_name(trace, process->entity));
        text_table_add(&text, buffer_text(&label));
        add_value(&text, trace, (TableValue){.kind = VALUE_TIME, .integer = part->time});
        add_value(&text, trace,
                  (TableValue){.kind = VALUE_SHARE,
                               .share = 1.0 * part->time / blame_total(&process->causes)});
    }
    text_table_flush(&text, stdout);
    buffer_free(&label);
}

static void print_worst_path(const Trace *trace, const ChainFigures *chain)
{
    TextTable text = {.columns = 2, .left_columns = 1};
    PathParts parts = {0};
    Buffer label = {0};
    const Sample *worst = chain_figures_worst_path(chain);
    if (worst != NULL && path_parts_split(trace, &chain->chain, worst, &parts, NULL)) {
        putchar('\n');
        text_print_line(stdout, "Worst reaction of %s: %s%s, from %s", chain->rule->name,
                        times_format(worst->value, trace_unit(trace)).text,
                        worst->is_unfinished ? " so far" : "",
                        times_format_exact(worst->range.from, trace_unit(trace)).text);
    }
    for (size_t i = 0; i < parts.count; i++) {
        const PathPart *part = &parts.items[i];
        for (size_t cause = 0; cause < MAX(part->causes.count, 1); cause++) {
            const BlamePart *share = cause < part->causes.count ? &part->causes.items[cause] : NULL;
            path_text(trace, part, share, &label);
            text_table_add(&text, buffer_text(&label));
            add_value(&text, trace,
                      columns_number(VALUE_TIME,
                                     share != NULL ? share->time : times_length(part->range),
                                     true));
        }
    }
    text_table_flush(&text, stdout);
    buffer_free(&label);
    path_parts_free(&parts);
}

static void print_remarks(const LoadedTrace *loaded)
{
    static const FindingCode CODES[] = {FINDING_NO_DATA, FINDING_RULE_NOTE};
    for (size_t code = 0; code < COUNT_OF(CODES); code++) {
        const FindingList *list = finding_set_list(loaded->findings, CODES[code]);
        if (findings_kept(list) > 0)
            printf("\n%s\n", FINDING_INFO[CODES[code]].title);
        for (size_t i = 0; i < findings_kept(list); i++)
            text_print_line(stdout, "  %s", findings_at(list, i)->message);
    }
}

static bool has_samples(const Table *table, Metric metric)
{
    for (size_t i = 0; i < table->rows.count; i++)
        if (tables_summary(table->rows.items[i], metric)->count > 0)
            return true;
    return false;
}

/* Where all that a table has besides its metrics is the names, that part is left out. */
static void print_table(const Trace *trace, const Table *table)
{
    if (table->rows.count == 0)
        return;
    if (table->column_count > 1 && table->columns[1] < COLUMN_SAMPLES)
        print_part(trace, TABLE_TITLES[table->id], table, METRIC_COUNT);
    if (table->id == TABLE_PROCESSES)
        print_costs(trace, table);
    for (size_t metric = 0; metric < table->metric_count; metric++)
        if (table->id != TABLE_SIGNALS || has_samples(table, table->metrics[metric]))
            print_part(trace, TABLE_TITLES[table->id], table, table->metrics[metric]);
}

static TableValue unknown_time(const Trace *trace, const EntityStatistics *statistics)
{
    const Time time =
        statistics != NULL ? unknown_time_total(statistics->entity, trace_span(trace)) : 0;
    return columns_number(VALUE_TIME, time, time > 0);
}

static void print_unknown(const Trace *trace, const Statistics *statistics)
{
    TextTable text = {.columns = 2, .left_columns = 1};
    for (size_t i = 0; i < statistics->entities.count; i++) {
        const EntityStatistics *entity = &statistics->entities.items[i];
        const TableValue unknown = unknown_time(trace, entity);
        if (unknown.kind == VALUE_UNKNOWN)
            continue;
        if (text.cells.count == 0)
            puts("\nUnknown, since events were lost; the figures are of the other time");
        text_table_add(&text, trace_entity_name(trace, entity->entity));
        add_value(&text, trace, unknown);
    }
    text_table_flush(&text, stdout);
}

static void print_text(const LoadedTrace *loaded)
{
    const Statistics *statistics = &loaded->assessment.statistics;
    static const TableId ORDER[] = {TABLE_CORES,      TABLE_PROCESSES, TABLE_RUNNABLES,
                                    TABLE_SEMAPHORES, TABLE_INTERVALS, TABLE_TICKS,
                                    TABLE_SIGNALS};
    const Trace *trace = loaded->trace;
    Table table = {0};
    text_print_line(stdout, "%s: %s from %s to %s", loaded->name,
                    text_plural(statistics->events, "event").text,
                    times_format_exact(statistics->range.from, trace_unit(trace)).text,
                    times_format_exact(statistics->range.to, trace_unit(trace)).text);
    print_unknown(trace, statistics);
    for (size_t i = 0; i < COUNT_OF(ORDER); i++) {
        tables_build(trace, &loaded->assessment, ORDER[i], &table);
        print_table(trace, &table);
    }
    tables_build(trace, &loaded->assessment, TABLE_PREEMPTIONS, &table);
    print_pairs(trace, &table);
    tables_build(trace, &loaded->assessment, TABLE_CHAINS, &table);
    print_table(trace, &table);
    for (size_t i = 0; i < loaded->assessment.chains.count; i++)
        print_worst_path(trace, &loaded->assessment.chains.items[i]);
    tables_build(trace, &loaded->assessment, TABLE_REQUIREMENTS, &table);
    print_table(trace, &table);
    print_remarks(loaded);
    VECTOR_FREE(&table.rows);
}

static void print_field(TableValue value)
{
    putchar(',');
    if (value.kind == VALUE_TEXT)
        quoting_write_csv(stdout, value.text);
    else if (value.kind == VALUE_SHARE)
        printf("%.9f", value.share);
    else if (value.kind != VALUE_UNKNOWN)
        printf("%" PRId64, value.integer);
}

/* A mean is a fraction, with the digits that it has in JSON. */
static void print_figure(const Trace *trace, TableRow row, Column column, Metric metric)
{
    const TableValue value = tables_value(trace, row, column, metric);
    if (column == COLUMN_FIGURES + FIGURE_MEAN && value.kind != VALUE_UNKNOWN)
        printf(",%.15g", summary_mean(tables_summary(row, metric)));
    else
        print_field(value);
}

static void print_csv_header(void)
{
    fputs("kind", stdout);
    for (Column column = 0; column < COLUMN_SAMPLES; column++)
        if (tables_csv_place(column) == CSV_BEFORE_METRICS)
            printf(",%s", columns_key(column));
    fputs(",unit", stdout);
    for (Metric metric = 0; metric < METRIC_COUNT_OF_USUAL; metric++)
        for (Column column = COLUMN_SAMPLES; column < COLUMN_COUNT; column++)
            printf(",%s_%s", METRIC_KEYS[metric], columns_key(column));
    for (Column column = 0; column < COLUMN_SAMPLES; column++)
        if (tables_csv_place(column) == CSV_AFTER_METRICS)
            printf(",%s", columns_key(column));
    puts(",unknown");
}

static void print_csv_row(const Trace *trace, TableRow row)
{
    fputs(row.chain != NULL    ? "chain"
          : row.entity == NULL ? "preemption"
                               : ENTITY_KINDS[row.entity->entity->kind].noun,
          stdout);
    for (Column column = 0; column < COLUMN_SAMPLES; column++)
        if (tables_csv_place(column) == CSV_BEFORE_METRICS)
            print_field(tables_value(trace, row, column, METRIC_COUNT));
    printf(",%s", times_unit_name(trace_unit(trace)));
    for (Metric metric = 0; metric < METRIC_COUNT_OF_USUAL; metric++)
        for (Column column = COLUMN_SAMPLES; column < COLUMN_COUNT; column++)
            print_figure(trace, row, column, metric);
    for (Column column = 0; column < COLUMN_SAMPLES; column++)
        if (tables_csv_place(column) == CSV_AFTER_METRICS)
            print_field(tables_value(trace, row, column, METRIC_COUNT));
    print_field(unknown_time(trace, row.entity));
    putchar('\n');
}

static void print_csv(const LoadedTrace *loaded)
{
    const Statistics *statistics = &loaded->assessment.statistics;
    print_csv_header();
    for (size_t i = 0; i < statistics->entities.count; i++)
        if (statistics->entities.items[i].entity->kind != KIND_SIGNAL)
            print_csv_row(loaded->trace, (TableRow){.entity = &statistics->entities.items[i]});
    for (size_t i = 0; i < statistics->pairs.count; i++)
        print_csv_row(loaded->trace, (TableRow){.pair = &statistics->pairs.items[i]});
    for (size_t i = 0; i < statistics->entities.count; i++)
        if (statistics->entities.items[i].entity->kind == KIND_SIGNAL)
            print_csv_row(loaded->trace, (TableRow){.entity = &statistics->entities.items[i]});
    for (size_t i = 0; i < loaded->assessment.chains.count; i++)
        print_csv_row(loaded->trace, (TableRow){.chain = &loaded->assessment.chains.items[i]});
}

ExitStatus stats_run(const Arguments *arguments)
{
    static void (*const PRINTERS[FORMAT_COUNT])(const LoadedTrace *) = {print_text, print_csv,
                                                                        stats_json_print};
    LoadedTrace loaded;
    /* A gap in a chain is filled from the flow of data in the whole trace. */
    if (!subcommands_load(arguments, arguments->traces[0], LOAD_SORTING_PIPE, &loaded))
        return EXIT_TROUBLE;
    const bool measured = subcommands_measure(&loaded, arguments->format != FORMAT_CSV);
    if (measured)
        PRINTERS[arguments->format](&loaded);
    subcommands_unload(&loaded);
    return measured ? EXIT_FINE : EXIT_TROUBLE;
}
