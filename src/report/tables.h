/* The statistics as tables, for the Statistics view and for `stats` alike. */
#ifndef BTFTOP_REPORT_TABLES_H
#define BTFTOP_REPORT_TABLES_H

#include "query/rules/assessment.h"

extern const char *const TABLE_TITLES[TABLE_COUNT];

/* Optional columns follow the metrics, so that the columns before them keep their places. */
typedef enum { CSV_NOWHERE, CSV_BEFORE_METRICS, CSV_AFTER_METRICS } CsvPlace;

CsvPlace tables_csv_place(Column column);

/* Just one of them is set. */
typedef struct {
    const EntityStatistics *entity;
    const PreemptionPair *pair;
    const ChainFigures *chain;
    const Verdict *verdict;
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
bool tables_has_rows(const Assessment *assessment, TableId id);
/* Replaces the table's contents. Its rows point into the assessment. */
void tables_build(const Trace *trace, const Assessment *assessment, TableId id, Table *table);

/* Whom the row is about; NULL for a chain, and for a requirement without an entity. */
const Entity *tables_entity(const Trace *trace, TableRow row);
/* NULL for a row that has no samples of its own. */
const Summary *tables_summary(TableRow row, Metric metric);
TableValue tables_value(const Trace *trace, TableRow row, Column column, Metric metric);
/* For people: rounded, and "–" if it is unknown. Not for text. `unit` may be UNIT_COUNT. */
ShortText tables_format(const Trace *trace, TableValue value, TimeUnit unit);
/* Unknown values come first. */
int tables_compare(TableValue a, TableValue b);

#endif
