#include "report/tables.h"

#include <math.h>

#include "query/chart/ruler.h"

const char *const TABLE_TITLES[TABLE_COUNT] = {"Tasks",     "Cores", "Runnables",  "Semaphores",
                                               "Intervals", "Ticks", "Preemptions"};

#define IN(table) (1U << TABLE_##table)

static const struct {
    const char *key, *title;
    unsigned tables;
    bool is_optional; /* left out of a table in which no row has it */
} COLUMNS[COLUMN_FIGURES] = {
    [COLUMN_NAME] = {"name", "name", ~0U, false},
    [COLUMN_PREEMPTOR] = {"preemptor", "preempted by", IN(PREEMPTIONS), false},
    [COLUMN_LOAD] = {"load", "load", ~(IN(PREEMPTIONS) | IN(TICKS)), false},
    [COLUMN_PEAK_LOAD] = {"peak_load", "peak", IN(CORES), true},
    [COLUMN_PEAK_AT] = {"peak_from", "peak at", IN(CORES), true},
    [COLUMN_RISK] = {"risk", "risk", IN(PROCESSES), true},
    [COLUMN_PERIOD] = {"period", "period", IN(PROCESSES), true},
    [COLUMN_SLACK] = {"slack", "slack", IN(PROCESSES), true},
    [COLUMN_JITTER] = {"jitter", "jitter", IN(PROCESSES), true},
    [COLUMN_OVERRUNS] = {"overruns", "overruns", IN(PROCESSES), true},
    [COLUMN_UNFINISHED] = {"unfinished", "unfinished", IN(PROCESSES), true},
    [COLUMN_BOOSTS] = {"boosts", "boosts", IN(PROCESSES), true},
    [COLUMN_BOOST_TIME] = {"boost_time", "boosted", IN(PROCESSES), true},
    [COLUMN_BUSY] = {"busy", "busy", IN(CORES), false},
    [COLUMN_SWITCHES] = {"switches", "switches", IN(CORES), false},
    [COLUMN_OS_OVERHEAD] = {"os_overhead", "OS overhead", IN(CORES), false},
    [COLUMN_JOBS] = {"jobs", "jobs", IN(PROCESSES), false},
    [COLUMN_PREEMPTIONS] = {"preemptions", "preempt", IN(PROCESSES) | IN(CORES) | IN(PREEMPTIONS),
                            false},
    [COLUMN_MIGRATIONS] = {"migrations", "migrate", IN(PROCESSES), false},
    [COLUMN_MISSES] = {"deadline_misses", "missed", IN(PROCESSES), true},
    [COLUMN_CONTENTIONS] = {"contentions", "contended", IN(SEMAPHORES), false},
    [COLUMN_PREEMPTED_FOR] = {"time", "for", IN(PREEMPTIONS), false},
    [COLUMN_SAMPLES] = {"count", "count", ~(IN(CORES) | IN(PREEMPTIONS)), false},
};

const char *tables_column_key(Column column)
{
    return column >= COLUMN_FIGURES ? FIGURE_KEYS[column - COLUMN_FIGURES] : COLUMNS[column].key;
}

const char *tables_column_title(Column column)
{
    return column >= COLUMN_FIGURES ? FIGURE_KEYS[column - COLUMN_FIGURES] : COLUMNS[column].title;
}

bool tables_column_is_last_in_csv(Column column)
{
    return column < COLUMN_SAMPLES && COLUMNS[column].is_optional && column != COLUMN_MISSES;
}

bool tables_has_column(const Table *table, Column column)
{
    for (size_t i = 0; i < table->column_count; i++)
        if (table->columns[i] == column)
            return true;
    return false;
}

static TableId table_of(const Entity *entity)
{
    switch (entity->kind) {
    case KIND_CORE:
        return TABLE_CORES;
    case KIND_RUNNABLE:
        return TABLE_RUNNABLES;
    case KIND_SEMAPHORE:
        return TABLE_SEMAPHORES;
    case KIND_INTERVAL:
        return TABLE_INTERVALS;
    case KIND_STIMULUS:
        return TABLE_TICKS;
    default:
        return TABLE_PROCESSES;
    }
}

bool tables_has_rows(const Statistics *statistics, TableId id)
{
    for (size_t i = 0; i < statistics->entities.count; i++)
        if (table_of(statistics->entities.items[i].entity) == id)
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

void tables_build(const Trace *trace, const Statistics *statistics, TableId id, Table *table)
{
    table->id = id;
    table->rows.count = table->column_count = table->metric_count = 0;
    for (size_t i = 0; id == TABLE_PREEMPTIONS && i < statistics->pairs.count; i++)
        VECTOR_PUSH(&table->rows, (TableRow){.pair = &statistics->pairs.items[i]});
    for (size_t i = 0; i < statistics->entities.count; i++) {
        const EntityStatistics *entity = &statistics->entities.items[i];
        if (table_of(entity->entity) != id)
            continue;
        VECTOR_PUSH(&table->rows, (TableRow){.entity = entity});
        add_metrics(entity->entity, table);
    }
    for (Column column = 0; column < COLUMN_COUNT; column++)
        if ((COLUMNS[MIN(column, COLUMN_SAMPLES)].tables & 1U << id) &&
            (!COLUMNS[MIN(column, COLUMN_SAMPLES)].is_optional ||
             is_known_in(trace, table, column)))
            table->columns[table->column_count++] = column;
}

static TableValue text_value(const Trace *trace, EntityId entity)
{
    return (TableValue){.kind = VALUE_TEXT,
                        .text = entity != ENTITY_NONE
                                    ? trace_entity_name(trace, trace_entity(trace, entity))
                                    : "(nobody)"};
}

static TableValue number(ValueKind kind, int64_t integer, bool known)
{
    return (TableValue){.kind = known ? kind : VALUE_UNKNOWN, .integer = integer};
}

static TableValue pair_value(const Trace *trace, const PreemptionPair *pair, Column column)
{
    if (column == COLUMN_NAME || column == COLUMN_PREEMPTOR)
        return text_value(trace, column == COLUMN_NAME ? pair->victim : pair->preemptor);
    if (column == COLUMN_PREEMPTIONS)
        return number(VALUE_COUNT, pair->count, true);
    return number(VALUE_TIME, pair->time,
                  column == COLUMN_PREEMPTED_FOR && pair->preemptor != ENTITY_NONE);
}

static TableValue share(double value)
{
    return (TableValue){.kind = !isnan(value) ? VALUE_SHARE : VALUE_UNKNOWN, .share = value};
}

/* The columns that only a process has, about its limit and its priority. */
static TableValue timing_value(const EntityStatistics *of, Column column)
{
    const Summary *gaps = &of->metrics[METRIC_ACTIVATE_TO_ACTIVATE];
    const double risk = statistics_risk(of, true);
    switch (column) {
    case COLUMN_RISK:
        return share(risk);
    case COLUMN_PERIOD:
        return number(VALUE_TIME, of->period, of->period != TIME_UNKNOWN);
    case COLUMN_SLACK:
        return number(VALUE_TIME,
                      isnan(risk)
                          ? 0
                          : times_between(statistics_worst(of, statistics_limited_metric(of), true),
                                          statistics_limit(of)),
                      !isnan(risk));
    case COLUMN_JITTER:
        return number(VALUE_TIME, gaps->figures[FIGURE_MAX] - gaps->figures[FIGURE_MIN],
                      gaps->count > 0);
    case COLUMN_OVERRUNS:
        return number(VALUE_COUNT, of->overruns, of->period != TIME_UNKNOWN);
    case COLUMN_UNFINISHED:
        return number(VALUE_COUNT, of->counts.unfinished, entity_has_jobs(of->entity));
    case COLUMN_BOOSTS:
        return number(VALUE_COUNT, of->boosts, of->entity->is_switched);
    default:
        return number(VALUE_TIME, of->boost_time,
                      column == COLUMN_BOOST_TIME && of->entity->is_switched);
    }
}

TableValue tables_value(const Trace *trace, TableRow row, Column column, Metric metric)
{
    if (row.pair != NULL)
        return pair_value(trace, row.pair, column);
    const EntityStatistics *of = row.entity;
    const Entity *entity = of->entity;
    const bool applies = COLUMNS[MIN(column, COLUMN_SAMPLES)].tables & 1U << table_of(entity);
    switch (column) {
    case COLUMN_NAME:
        return text_value(trace, entity->id);
    case COLUMN_LOAD:
        return share(statistics_load(of));
    case COLUMN_PEAK_LOAD:
        return share(applies ? of->peak.load : NAN);
    case COLUMN_PEAK_AT:
        return number(VALUE_MOMENT, of->peak.range.from, applies && !isnan(of->peak.load));
    case COLUMN_BUSY:
        return number(VALUE_TIME, cells_load(entity, &of->total), applies);
    case COLUMN_SWITCHES:
        return number(VALUE_COUNT, of->switches, applies);
    case COLUMN_OS_OVERHEAD:
        return number(VALUE_TIME, of->os_overhead, applies && of->os_overhead != TIME_UNKNOWN);
    case COLUMN_JOBS:
        return number(VALUE_COUNT, of->counts.jobs,
                      entity->kind == KIND_RUNNABLE || (applies && entity_has_jobs(entity)));
    case COLUMN_PREEMPTIONS:
        return number(VALUE_COUNT, of->counts.preemptions, applies);
    case COLUMN_MIGRATIONS:
        return number(VALUE_COUNT, of->counts.migrations, applies);
    case COLUMN_MISSES:
        return number(VALUE_COUNT, of->deadline_misses, of->deadline != TIME_UNKNOWN);
    case COLUMN_CONTENTIONS:
        return number(VALUE_COUNT, of->counts.contentions,
                      applies && statistics_knows_contention(trace, of));
    default:
        break;
    }
    if (column < COLUMN_SAMPLES && entity_is_process(entity))
        return timing_value(of, column);
    if (column < COLUMN_SAMPLES || metric == METRIC_COUNT || of->metrics[metric].count == 0)
        return (TableValue){.kind = VALUE_UNKNOWN};
    const Summary *summary = &of->metrics[metric];
    return column == COLUMN_SAMPLES
               ? number(VALUE_COUNT, summary->count, true)
               : number(VALUE_TIME, summary->figures[column - COLUMN_FIGURES], true);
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
