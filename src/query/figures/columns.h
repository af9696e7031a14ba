/* The figures of the statistics by their names, for the tables and for requirements. */
#ifndef BTFTOP_QUERY_FIGURES_COLUMNS_H
#define BTFTOP_QUERY_FIGURES_COLUMNS_H

#include "query/figures/statistics.h"

typedef enum {
    TABLE_PROCESSES,
    TABLE_CORES,
    TABLE_RUNNABLES,
    TABLE_SEMAPHORES,
    TABLE_INTERVALS,
    TABLE_TICKS,
    TABLE_SIGNALS,
    TABLE_PREEMPTIONS,
    TABLE_CHAINS,
    TABLE_REQUIREMENTS,
    TABLE_COUNT
} TableId;

typedef enum {
    COLUMN_NAME,
    COLUMN_RULE,
    COLUMN_STATUS,
    COLUMN_MEMBERS,
    COLUMN_WRITERS,
    COLUMN_READERS,
    COLUMN_PREEMPTOR, /* the last that holds text */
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
    COLUMN_WRITES,
    COLUMN_READS,
    COLUMN_LOST_WRITES,
    COLUMN_LIMIT,
    COLUMN_WORST,
    COLUMN_MARGIN,
    COLUMN_VIOLATIONS,
    /* These are in no table, and only requirements name them. */
    COLUMN_ACTIVATIONS,
    COLUMN_LOST_ACTIVATIONS,
    COLUMN_MIGRATIONS_IN_JOBS,
    COLUMN_MIGRATIONS_BETWEEN_JOBS,
    COLUMN_LATENESS, /* of the worst job: its response minus the deadline */
    /* Of one metric: the count, then each Figure. */
    COLUMN_SAMPLES,
    COLUMN_FIGURES,
    COLUMN_COUNT = COLUMN_FIGURES + FIGURE_COUNT
} Column;

/* The key in JSON and CSV, and a heading. */
const char *columns_key(Column column);
const char *columns_title(Column column);
/* The figures of a metric count as one, COLUMN_SAMPLES. */
bool columns_is_in(Column column, TableId table);
/* A figure of processes that no table shows. */
bool columns_is_on_demand(Column column);
/* Left out of a table in which no row has it. */
bool columns_is_optional(Column column);
TableId columns_table_of(const Entity *entity);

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

/* These two are unknown if the value is. */
TableValue columns_number(ValueKind kind, int64_t integer, bool known);
TableValue columns_share(double value);
/* The count or a figure; unknown without samples. */
TableValue columns_of_summary(const Summary *summary, Column column);
/* The metric may be METRIC_COUNT. */
TableValue columns_value(const Trace *trace, const EntityStatistics *of, Column column,
                         Metric metric);

#endif
