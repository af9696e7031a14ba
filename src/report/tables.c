#include "report/tables.h"

#include <math.h>
#include <string.h>

#include "query/chart/ruler.h"

const char *const TABLE_TITLES[TABLE_COUNT] = {
    "Tasks", "Cores",   "Runnables",   "Semaphores", "Intervals",
    "Ticks", "Signals", "Preemptions", "Chains",     "Requirements"};

CsvPlace tables_csv_place(Column column)
{
    if (columns_is_on_demand(column) ||
        (column != COLUMN_NAME && columns_is_in(column, TABLE_REQUIREMENTS)))
        return CSV_NOWHERE;
    return columns_is_optional(column) && column != COLUMN_MISSES ? CSV_AFTER_METRICS
                                                                  : CSV_BEFORE_METRICS;
}

bool tables_has_column(const Table *table, Column column)
{
    for (size_t i = 0; i < table->column_count; i++)
        if (table->columns[i] == column)
            return true;
    return false;
}

bool tables_has_rows(const Assessment *assessment, TableId id)
{
    const Statistics *statistics = &assessment->statistics;
    if (id == TABLE_CHAINS || id == TABLE_REQUIREMENTS)
        return (id == TABLE_CHAINS ? assessment->chains.count : assessment->verdicts.count) > 0;
    for (size_t i = 0; i < statistics->entities.count; i++)
        if (columns_table_of(statistics->entities.items[i].entity) == id)
            return true;
    return id == TABLE_PREEMPTIONS && statistics->pairs.count > 0;
}

static void add_metrics(const Entity *entity, Table *table)
{
    const Metric *metrics = NULL;
    const size_t count = samples_metrics(entity, &metrics);
    for (size_t i = 0; i < count; i++) {
        size_t known = 0;
        while (known < table->metric_count && table->metrics[known] != metrics[i])
            known++;
        if (known == table->metric_count)
            table->metrics[table->metric_count++] = metrics[i];
    }
}

static bool is_known_in(const Trace *trace, const Table *table, Column column)
{
    for (size_t i = 0; i < table->rows.count; i++)
        if (tables_value(trace, table->rows.items[i], column, METRIC_COUNT).kind != VALUE_UNKNOWN)
            return true;
    return false;
}

void tables_build(const Trace *trace, const Assessment *assessment, TableId id, Table *table)
{
    const Statistics *statistics = &assessment->statistics;
    table->id = id;
    table->rows.count = table->column_count = table->metric_count = 0;
    for (size_t i = 0; id == TABLE_CHAINS && i < assessment->chains.count; i++)
        VECTOR_PUSH(&table->rows, (TableRow){.chain = &assessment->chains.items[i]});
    for (size_t i = 0; id == TABLE_CHAINS && i < CHAIN_METRIC_COUNT; i++)
        table->metrics[table->metric_count++] = CHAIN_METRICS[i];
    for (size_t i = 0; id == TABLE_REQUIREMENTS && i < assessment->verdicts.count; i++)
        VECTOR_PUSH(&table->rows, (TableRow){.verdict = &assessment->verdicts.items[i]});
    for (size_t i = 0; id == TABLE_PREEMPTIONS && i < statistics->pairs.count; i++)
        VECTOR_PUSH(&table->rows, (TableRow){.pair = &statistics->pairs.items[i]});
    for (size_t i = 0; i < statistics->entities.count; i++) {
        const EntityStatistics *entity = &statistics->entities.items[i];
        if (columns_table_of(entity->entity) != id)
            continue;
        VECTOR_PUSH(&table->rows, (TableRow){.entity = entity});
        add_metrics(entity->entity, table);
    }
    for (Column column = 0; column < COLUMN_COUNT; column++)
        if (columns_is_in(column, id) &&
            (!columns_is_optional(column) || is_known_in(trace, table, column)))
            table->columns[table->column_count++] = column;
}

static TableValue text(const char *content)
{
    return (TableValue){.kind = VALUE_TEXT, .text = content};
}

static TableValue name_of(const Trace *trace, EntityId entity)
{
    return text(entity != ENTITY_NONE ? trace_entity_name(trace, trace_entity(trace, entity))
                                      : "(nobody)");
}

static TableValue pair_value(const Trace *trace, const PreemptionPair *pair, Column column)
{
    if (column == COLUMN_NAME || column == COLUMN_PREEMPTOR)
        return name_of(trace, column == COLUMN_NAME ? pair->victim : pair->preemptor);
    if (column == COLUMN_PREEMPTIONS)
        return columns_number(VALUE_COUNT, pair->count, true);
    return columns_number(VALUE_TIME, pair->time,
                          column == COLUMN_PREEMPTED_FOR && pair->preemptor != ENTITY_NONE);
}

static TableValue chain_value(const ChainFigures *chain, Column column, Metric metric)
{
    if (column == COLUMN_NAME)
        return text(chain->rule->name);
    if (column == COLUMN_MEMBERS && strcmp(chain->rule->name, buffer_text(&chain->members)) != 0)
        return text(buffer_text(&chain->members));
    return column >= COLUMN_SAMPLES && metric != METRIC_COUNT
               ? columns_of_summary(&chain->metrics[metric], column)
               : (TableValue){.kind = VALUE_UNKNOWN};
}

static TableValue verdict_value(const Verdict *verdict, Column column)
{
    switch (column) {
    case COLUMN_NAME:
        return text(verdict->name);
    case COLUMN_RULE:
        return text(verdict->requirement->condition);
    case COLUMN_STATUS:
        return text(VERDICT_STATUS_NAMES[verdict->status]);
    case COLUMN_LIMIT:
        return verdict->limit;
    case COLUMN_WORST:
        return verdict->worst;
    case COLUMN_MARGIN:
        return columns_share(verdicts_margin(verdict));
    default:
        return columns_number(VALUE_COUNT, verdict->violations,
                              column == COLUMN_VIOLATIONS && verdict->status != VERDICT_NO_DATA);
    }
}

const Entity *tables_entity(const Trace *trace, TableRow row)
{
    if (row.pair != NULL)
        return trace_entity(trace, row.pair->victim);
    return row.entity != NULL    ? row.entity->entity
           : row.verdict != NULL ? row.verdict->entity
                                 : NULL;
}

const Summary *tables_summary(TableRow row, Metric metric)
{
    return row.chain != NULL    ? &row.chain->metrics[metric]
           : row.entity != NULL ? &row.entity->metrics[metric]
                                : NULL;
}

TableValue tables_value(const Trace *trace, TableRow row, Column column, Metric metric)
{
    if (row.pair != NULL)
        return pair_value(trace, row.pair, column);
    if (row.chain != NULL)
        return chain_value(row.chain, column, metric);
    return row.verdict != NULL ? verdict_value(row.verdict, column)
                               : columns_value(trace, row.entity, column, metric);
}

ShortText tables_format(const Trace *trace, TableValue value, TimeUnit unit)
{
    switch (value.kind) {
    case VALUE_COUNT:
        return text_count(value.integer);
    case VALUE_TIME:
        return ruler_format_length(
            (TimeDisplay){.trace_unit = trace_unit(trace), .fixed_unit = unit}, value.integer);
    case VALUE_MOMENT:
        return ruler_format_moment(
            (TimeDisplay){.trace_unit = trace_unit(trace), .fixed_unit = unit}, value.integer);
    case VALUE_SHARE:
        return value.share > 0 && value.share < 0.0005 ? text_short("<0.1%%")
                                                       : text_short("%.1f%%", 100 * value.share);
    default:
        return text_short("–");
    }
}

int tables_compare(TableValue a, TableValue b)
{
    if (a.kind != b.kind)
        return COMPARE(a.kind, b.kind);
    if (a.kind == VALUE_TEXT)
        return text_compare_natural(a.text, b.text);
    return a.kind == VALUE_SHARE     ? COMPARE(a.share, b.share)
           : a.kind == VALUE_UNKNOWN ? 0
                                     : COMPARE(a.integer, b.integer);
}
