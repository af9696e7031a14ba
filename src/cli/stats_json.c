/* `stats --format json`. What the trace cannot tell is left out. doc/metrics.md has the keys. */
#include "cli/json.h"
#include "cli/subcommands.h"
#include "query/blame.h"
#include "report/tables.h"

static const char *const TABLE_KEYS[TABLE_COUNT] = {"processes",  "cores",     "runnables",
                                                    "semaphores", "intervals", "preemption_pairs"};

static void print_value(Json *json, const char *key, TableValue value)
{
    if (value.kind == VALUE_TEXT)
        json_string(json, key, value.text);
    else if (value.kind == VALUE_SHARE)
        json_number(json, key, value.share);
    else if (value.kind != VALUE_UNKNOWN)
        json_integer(json, key, value.integer);
}

static void print_metric(Json *json, Metric metric, const Summary *summary)
{
    json_open_inline(json, METRIC_KEYS[metric]);
    json_integer(json, "count", summary->count);
    for (Figure figure = 0; figure < FIGURE_COUNT; figure++) {
        if (figure == FIGURE_MEAN)
            json_number(json, FIGURE_KEYS[figure], summary_mean(summary));
        else
            json_integer(json, FIGURE_KEYS[figure], summary->figures[figure]);
    }
    if (metric == METRIC_ACTIVATE_TO_ACTIVATE)
        json_integer(json, "jitter", summary->figures[FIGURE_MAX] - summary->figures[FIGURE_MIN]);
    json_close(json, '}');
}

static void print_part(Json *json, const Trace *trace, const BlamePart *part)
{
    json_open_inline(json, NULL);
    json_string(json, "cause", CAUSE_KEYS[part->cause]);
    json_string(json, "name", part->entity != NULL ? trace_entity_name(trace, part->entity) : NULL);
    json_integer(json, "time", part->time);
    if (part->entity != NULL && part->by != NAME_NONE)
        json_string(json, part->entity->kind == KIND_SEMAPHORE ? "holder" : "setter",
                    trace_name(trace, part->by));
    json_close(json, '}');
}

static void print_worst_job(Json *json, const Trace *trace, const EntityStatistics *process)
{
    const Sample *worst = &process->worst_job;
    Job job = {0};
    Blame blame = {0};
    if (job_load(trace, process->entity, worst->range.from, worst->first_index, &job, NULL) &&
        blame_job(trace, &job, &blame, NULL)) {
        json_open(json, "worst_job", '{');
        json_integer(json, "instance", job.instance);
        json_string(json, "metric", METRIC_KEYS[worst->metric]);
        json_integer(json, "from", job.range.from);
        json_integer(json, "to", job.range.to);
        json_open(json, "parts", '[');
        for (size_t i = 0; i < blame.count; i++)
            print_part(json, trace, &blame.items[i]);
        json_close(json, ']');
        json_close(json, '}');
    }
    job_free(&job);
    VECTOR_FREE(&blame);
}

static void print_entity(Json *json, const Trace *trace, TableRow row)
{
    const EntityStatistics *statistics = row.entity;
    const Entity *entity = statistics->entity;
    json_open(json, NULL, '{');
    for (Column column = 0; column < COLUMN_SAMPLES; column++)
        print_value(json, tables_column_key(column),
                    tables_value(trace, row, column, METRIC_COUNT));
    json_string(json, "type", symbols_type(trace_symbols(trace), entity->type));
    if (!trace_has_jobs(trace, entity))
        json_integer(json, "jobs", 0);
    if (statistics->deadline != TIME_UNKNOWN)
        json_integer(json, "deadline", statistics->deadline);
    json_open_inline(json, "state_time");
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        if (statistics->total.time[state] > 0)
            json_integer(json, entity_state_name(entity, state),
                         MIN(statistics->total.time[state], INT64_MAX));
    json_close(json, '}');
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        if (statistics->metrics[metric].count > 0)
            print_metric(json, metric, &statistics->metrics[metric]);
    if (entity_is_process(entity) && statistics->counts.jobs > 0)
        print_worst_job(json, trace, statistics);
    json_close(json, '}');
}

static void print_pair(Json *json, const Trace *trace, TableRow row)
{
    json_open_inline(json, NULL);
    print_value(json, "victim", tables_value(trace, row, COLUMN_NAME, METRIC_COUNT));
    json_string(json, "preemptor",
                row.pair->preemptor != ENTITY_NONE
                    ? tables_value(trace, row, COLUMN_PREEMPTOR, METRIC_COUNT).text
                    : NULL);
    json_integer(json, "count", row.pair->count);
    print_value(json, "time", tables_value(trace, row, COLUMN_PREEMPTED_FOR, METRIC_COUNT));
    json_close(json, '}');
}

void stats_json_print(const LoadedTrace *loaded, const Statistics *statistics)
{
    const Trace *trace = loaded->trace;
    Json json = {.stream = stdout};
    Table table = {0};
    json_open(&json, NULL, '{');
    json_integer(&json, "events", statistics->events);
    json_integer(&json, "from", statistics->range.from);
    json_integer(&json, "to", statistics->range.to);
    json_string(&json, "unit", times_unit_name(trace_unit(trace)));
    json_string(&json, "dialect", DIALECT_NAMES[trace->dialect]);
    for (TableId id = 0; id < TABLE_COUNT; id++) {
        tables_build(trace, statistics, id, &table);
        json_open(&json, TABLE_KEYS[id], '[');
        for (size_t row = 0; row < table.rows.count; row++)
            (id == TABLE_PREEMPTIONS ? print_pair : print_entity)(&json, trace,
                                                                  table.rows.items[row]);
        json_close(&json, ']');
    }
    json_close(&json, '}');
    VECTOR_FREE(&table.rows);
}
