#include "query/figures/columns.h"

#include <math.h>

#define IN(table) (1U << TABLE_##table)

static const struct {
    const char *key, *title;
    unsigned tables;
    bool is_optional;
} COLUMNS[COLUMN_FIGURES] = {
    [COLUMN_NAME] = {"name", "name", ~0U, false},
    [COLUMN_RULE] = {"rule", "requirement", IN(REQUIREMENTS), false},
    [COLUMN_STATUS] = {"status", "status", IN(REQUIREMENTS), false},
    [COLUMN_MEMBERS] = {"members", "members", IN(CHAINS), true},
    [COLUMN_WRITERS] = {"writers", "written by", IN(SIGNALS), true},
    [COLUMN_READERS] = {"readers", "read by", IN(SIGNALS), true},
    [COLUMN_PREEMPTOR] = {"preemptor", "preempted by", IN(PREEMPTIONS), false},
    [COLUMN_LOAD] = {"load", "load",
                     IN(PROCESSES) | IN(CORES) | IN(RUNNABLES) | IN(SEMAPHORES) | IN(INTERVALS),
                     false},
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
    [COLUMN_WRITES] = {"writes", "writes", IN(SIGNALS), true},
    [COLUMN_READS] = {"reads", "reads", IN(SIGNALS), true},
    [COLUMN_LOST_WRITES] = {"lost_writes", "lost", IN(SIGNALS), true},
    [COLUMN_LIMIT] = {"limit", "limit", IN(REQUIREMENTS), false},
    [COLUMN_WORST] = {"worst", "worst", IN(REQUIREMENTS), false},
    [COLUMN_MARGIN] = {"margin", "margin", IN(REQUIREMENTS), false},
    [COLUMN_VIOLATIONS] = {"violations", "violations", IN(REQUIREMENTS), false},
    [COLUMN_ACTIVATIONS] = {"activations", "activations", 0, true},
    [COLUMN_LOST_ACTIVATIONS] = {"lost_activations", "lost activations", 0, true},
    [COLUMN_MIGRATIONS_IN_JOBS] = {"migrations_in_jobs", "migrate in jobs", 0, true},
    [COLUMN_MIGRATIONS_BETWEEN_JOBS] = {"migrations_between_jobs", "migrate between", 0, true},
    [COLUMN_LATENESS] = {"lateness", "lateness", 0, true},
    [COLUMN_SAMPLES] = {"count", "count", ~(IN(CORES) | IN(PREEMPTIONS) | IN(REQUIREMENTS)), false},
};

const char *columns_key(Column column)
{
    return column >= COLUMN_FIGURES ? FIGURE_KEYS[column - COLUMN_FIGURES] : COLUMNS[column].key;
}

const char *columns_title(Column column)
{
    return column >= COLUMN_FIGURES ? FIGURE_KEYS[column - COLUMN_FIGURES] : COLUMNS[column].title;
}

bool columns_is_in(Column column, TableId table)
{
    return COLUMNS[MIN(column, COLUMN_SAMPLES)].tables & 1U << table;
}

bool columns_is_on_demand(Column column)
{
    return COLUMNS[MIN(column, COLUMN_SAMPLES)].tables == 0;
}

bool columns_is_optional(Column column)
{
    return COLUMNS[MIN(column, COLUMN_SAMPLES)].is_optional;
}

TableId columns_table_of(const Entity *entity)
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
    case KIND_SIGNAL:
        return TABLE_SIGNALS;
    case KIND_STIMULUS:
        return TABLE_TICKS;
    default:
        return TABLE_PROCESSES;
    }
}

TableValue columns_number(ValueKind kind, int64_t integer, bool known)
{
    return (TableValue){.kind = known ? kind : VALUE_UNKNOWN, .integer = integer};
}

TableValue columns_share(double value)
{
    return (TableValue){.kind = !isnan(value) ? VALUE_SHARE : VALUE_UNKNOWN, .share = value};
}

TableValue columns_of_summary(const Summary *summary, Column column)
{
    return column == COLUMN_SAMPLES
               ? columns_number(VALUE_COUNT, summary->count, summary->count > 0)
               : columns_number(VALUE_TIME, summary->figures[column - COLUMN_FIGURES],
                                summary->count > 0);
}

static TableValue signal_value(const EntityStatistics *of, Column column)
{
    const Buffer *names = column == COLUMN_WRITERS ? &of->writers : &of->readers;
    if (column == COLUMN_WRITERS || column == COLUMN_READERS)
        return (TableValue){.kind = names->length > 0 ? VALUE_TEXT : VALUE_UNKNOWN,
                            .text = buffer_text(names)};
    if (column == COLUMN_LOST_WRITES)
        return columns_number(VALUE_COUNT, of->use.lost_writes, of->use.is_ever_read);
    return columns_number(VALUE_COUNT, column == COLUMN_WRITES ? of->use.writes : of->use.reads,
                          column == COLUMN_WRITES || column == COLUMN_READS);
}

/* The columns that only a process has, about its limit and its priority. */
static TableValue timing_value(const EntityStatistics *of, Column column)
{
    const Summary *gaps = &of->metrics[METRIC_ACTIVATE_TO_ACTIVATE];
    const double risk = statistics_risk(of, true);
    const bool has_priorities = entity_track(of->entity, TRACK_PRESENCE) != NULL;
    switch (column) {
    case COLUMN_RISK:
        return columns_share(risk);
    case COLUMN_PERIOD:
        return columns_number(VALUE_TIME, of->period, of->period != TIME_UNKNOWN);
    case COLUMN_SLACK:
        return columns_number(
            VALUE_TIME,
            isnan(risk) ? 0
                        : times_between(statistics_worst(of, statistics_limited_metric(of), true),
                                        statistics_limit(of)),
            !isnan(risk));
    case COLUMN_JITTER:
        return columns_number(VALUE_TIME, gaps->figures[FIGURE_MAX] - gaps->figures[FIGURE_MIN],
                              gaps->count > 0);
    case COLUMN_OVERRUNS:
        return columns_number(VALUE_COUNT, of->overruns, of->period != TIME_UNKNOWN);
    case COLUMN_UNFINISHED:
        return columns_number(VALUE_COUNT, of->counts.unfinished, true);
    case COLUMN_BOOSTS:
        return columns_number(VALUE_COUNT, of->boosts, has_priorities);
    default:
        return columns_number(VALUE_TIME, of->boost_time,
                              column == COLUMN_BOOST_TIME && has_priorities);
    }
}

static TableValue on_demand_value(const EntityStatistics *of, Column column)
{
    const SampleCounts *counts = &of->counts;
    const Time worst = statistics_worst(of, statistics_limited_metric(of), true);
    const bool is_late_known = worst != TIME_UNKNOWN && of->deadline != TIME_UNKNOWN;
    switch (column) {
    case COLUMN_ACTIVATIONS:
        return columns_number(VALUE_COUNT, counts->activations, of->entity->has_activations);
    case COLUMN_LOST_ACTIVATIONS:
        return columns_number(VALUE_COUNT, of->lost_activations, of->entity->has_activations);
    case COLUMN_MIGRATIONS_IN_JOBS:
        return columns_number(VALUE_COUNT, counts->migrations - counts->migrations_at_start, true);
    case COLUMN_MIGRATIONS_BETWEEN_JOBS:
        return columns_number(VALUE_COUNT, counts->migrations_at_start, true);
    default:
        return columns_number(VALUE_TIME, is_late_known ? times_between(of->deadline, worst) : 0,
                              is_late_known);
    }
}

TableValue columns_value(const Trace *trace, const EntityStatistics *of, Column column,
                         Metric metric)
{
    const Entity *entity = of->entity;
    const bool applies = columns_is_in(column, columns_table_of(entity));
    switch (column) {
    case COLUMN_NAME:
        return (TableValue){.kind = VALUE_TEXT, .text = trace_entity_name(trace, entity)};
    case COLUMN_LOAD:
        return columns_share(statistics_load(of));
    case COLUMN_PEAK_LOAD:
        return columns_share(applies ? of->peak.load : NAN);
    case COLUMN_PEAK_AT:
        return columns_number(VALUE_MOMENT, of->peak.range.from, applies && !isnan(of->peak.load));
    case COLUMN_BUSY:
        return columns_number(VALUE_TIME, cells_load(entity, &of->total), applies);
    case COLUMN_SWITCHES:
        return columns_number(VALUE_COUNT, of->switches, applies);
    case COLUMN_OS_OVERHEAD:
        return columns_number(VALUE_TIME, of->os_overhead,
                              applies && of->os_overhead != TIME_UNKNOWN);
    case COLUMN_JOBS:
        return columns_number(VALUE_COUNT, of->counts.jobs,
                              entity->kind == KIND_RUNNABLE || applies);
    case COLUMN_PREEMPTIONS:
        return columns_number(VALUE_COUNT, of->counts.preemptions, applies);
    case COLUMN_MIGRATIONS:
        return columns_number(VALUE_COUNT, of->counts.migrations, applies);
    case COLUMN_MISSES:
        return columns_number(VALUE_COUNT, of->deadline_misses, of->deadline != TIME_UNKNOWN);
    case COLUMN_CONTENTIONS:
        return columns_number(VALUE_COUNT, of->counts.contentions,
                              applies && !entity->is_signalling);
    default:
        break;
    }
    if (column < COLUMN_SAMPLES && entity_is_process(entity))
        return (columns_is_on_demand(column) ? on_demand_value : timing_value)(of, column);
    if (column < COLUMN_SAMPLES && entity->kind == KIND_SIGNAL)
        return signal_value(of, column);
    return column >= COLUMN_SAMPLES && metric != METRIC_COUNT
               ? columns_of_summary(&of->metrics[metric], column)
               : (TableValue){.kind = VALUE_UNKNOWN};
}
