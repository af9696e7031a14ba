/* The statistics as tables, for the Statistics view and for `stats` alike. */
#ifndef BTFTOP_REPORT_TABLES_H
#define BTFTOP_REPORT_TABLES_H

#include "query/figures/statistics.h"

typedef enum {
    TABLE_PROCESSES,
    TABLE_CORES,
    TABLE_RUNNABLES,
    TABLE_SEMAPHORES,
    TABLE_INTERVALS,
    TABLE_TICKS,
    TABLE_PREEMPTIONS,
    TABLE_COUNT
} TableId;

extern const char *const TABLE_TITLES[TABLE_COUNT];

typedef enum {
    COLUMN_NAME,
    COLUMN_PREEMPTOR,
    COLUMN_LOAD,
    COLUMN_PEAK_LOAD,
    COLUMN_PEAK_AT,
    COLUMN_RISK,
    COLUMN_PERIOD,
    COLUMN_SLACK,
    COLUMN_JITTER,
    COLUMN_OVERRUNS,
    COLUMN_UNFINISHED,
    COLUMN_BUSY,
    COLUMN_SWITCHES,
    COLUMN_OS_OVERHEAD,
    COLUMN_JOBS,
    COLUMN_PREEMPTIONS,
    COLUMN_MIGRATIONS,
    COLUMN_BOOSTS,
    COLUMN_BOOST_TIME,
    COLUMN_MISSES,
    COLUMN_CONTENTIONS,
    COLUMN_PREEMPTED_FOR,
    /* Of one metric: the count, then each Figure. */
    COLUMN_SAMPLES,
    COLUMN_FIGURES,
    COLUMN_COUNT = COLUMN_FIGURES + FIGURE_COUNT
} Column;

/* The key in JSON and CSV, and a heading. */
const char *tables_column_key(Column column);
const char *tables_column_title(Column column);
/* In CSV it follows the metrics, so that the columns before them keep their places. */
bool tables_column_is_last_in_csv(Column column);

/* Either `entity` or `pair` is set. */
typedef struct {
    const EntityStatistics *entity;
    const PreemptionPair *pair;
} TableRow;

typedef struct {
    TableId id;
    VECTOR(TableRow) rows;
    Column columns[COLUMN_COUNT];
    size_t column_count;
    Metric metrics[METRIC_COUNT]; /* those that some row can have */
    size_t metric_count;
} Table;

bool tables_has_column(const Table *table, Column column);
bool tables_has_rows(const Statistics *statistics, TableId id);
/* Replaces the table's contents. Its rows point into the statistics. */
void tables_build(const Trace *trace, const Statistics *statistics, TableId id, Table *table);

typedef enum {
    VALUE_UNKNOWN,
    VALUE_TEXT,
    VALUE_COUNT,
    VALUE_TIME,
    VALUE_MOMENT,
    VALUE_SHARE
} ValueKind;

typedef struct {
    ValueKind kind;
    const char *text;
    int64_t integer;
    double share;
} TableValue;

TableValue tables_value(const Trace *trace, TableRow row, Column column, Metric metric);
/* For people: rounded, and "–" if it is unknown. Not for text. `unit` may be UNIT_COUNT. */
ShortText tables_format(const Trace *trace, TableValue value, TimeUnit unit);
/* Unknown values come first. */
int tables_compare(TableValue a, TableValue b);

#endif
