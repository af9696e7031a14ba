/* `stats --format json`. What the trace cannot tell is left out. doc/metrics.md has the keys. */
#include <math.h>

#include "cli/json.h"
#include "cli/subcommands.h"
#include "cli/verdict_output.h"
#include "index/unknown_time.h"
#include "query/chains/path_parts.h"
#include "query/jobs/blame.h"
#include "report/tables.h"

static const char *const TABLE_KEYS[TABLE_PREEMPTIONS] = {
    "processes", "cores", "runnables", "semaphores", "intervals", "ticks", "signals"};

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

static void print_parts(Json *json, const char *key, const Trace *trace, const Blame *blame)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < blame->count; i++)
        print_part(json, trace, &blame->items[i]);
    json_close(json, ']');
}

static void print_worst_job(Json *json, const Trace *trace, Crowds *crowds,
                            const EntityStatistics *process)
{
    const Sample *worst = &process->worst_job;
    Job job = {0};
    Blame blame = {0};
    if (job_load(trace, process->entity, worst->range.from, worst->first_index, &job, NULL) &&
        blame_job_among(crowds, trace, &job, &blame, NULL)) {
        json_open(json, "worst_job", '{');
        json_integer(json, "instance", entity_written_instance(job.instance));
        json_string(json, "metric", METRIC_KEYS[worst->metric]);
        if (worst->is_at_most)
            json_boolean(json, "at_most", true);
        json_integer(json, "from", job.range.from);
        json_integer(json, "to", job.range.to);
        print_parts(json, "parts", trace, &blame);
        json_close(json, '}');
    }
    job_free(&job);
    VECTOR_FREE(&blame);
}

static void print_time(Json *json, const char *key, uint64_t time)
{
    if (time > 0)
        json_integer(json, key, MIN(time, INT64_MAX));
}

static void print_state_time(Json *json, const EntityStatistics *statistics)
{
    json_open_inline(json, "state_time");
    for (State state = STATE_ACTIVE; state < STATE_COUNT; state++)
        print_time(json, entity_state_name(statistics->entity, state),
                   statistics->total.time[state]);
    json_close(json, '}');
}

static void print_switches(Json *json, const EntityStatistics *task)
{
    const uint64_t *in_jobs = task->total.time;
    const uint64_t *presence = task->presence.time;
    const uint64_t off =
        presence[STATE_PRESENT] + presence[STATE_TASK_SUSPENDED] - in_jobs[STATE_RUNNING];
    const uint64_t awake = off - presence[STATE_TASK_SUSPENDED];
    /* Late jobs wait side by side, and a new task waits before it is first seen on a core. */
    const uint64_t waited = in_jobs[STATE_READY] + in_jobs[STATE_ACTIVE];
    const uint64_t ready =
        task->entity->idle
            ? awake
            : MIN(waited - MIN(presence[STATE_NEW] + task->counts.queued_time, waited), awake);
    json_boolean(json, "inferred", true);
    json_integer(json, "unplaced_wakes", task->counts.undated_activations);
    json_open_inline(json, "off_time");
    print_time(json, "ready", ready);
    print_time(json, "blocked", awake - ready);
    print_time(json, "suspended", presence[STATE_TASK_SUSPENDED]);
    json_close(json, '}');
    json_open_inline(json, "state_time");
    print_time(json, "running", task->total.time[STATE_RUNNING]);
    print_time(json, "off", off);
    json_close(json, '}');
    json_open_inline(json, "switch_outs");
    for (SwitchReason reason = 0; reason < REASON_COUNT; reason++)
        json_integer(json, SWITCH_REASON_KEYS[reason], task->counts.switch_outs[reason]);
    json_close(json, '}');
}

static void print_accessors(Json *json, const char *key, const Trace *trace,
                            const Accessors *accessors)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < accessors->count; i++)
        if (accessors->items[i].first.by != NAME_NONE)
            json_string(json, NULL, trace_name(trace, accessors->items[i].first.by));
    json_close(json, ']');
}

static void print_entity(Json *json, const Trace *trace, Crowds *crowds, TableRow row)
{
    const EntityStatistics *statistics = row.entity;
    const Entity *entity = statistics->entity;
    json_open(json, NULL, '{');
    for (Column column = 0; column < COLUMN_SAMPLES; column++)
        if (column != COLUMN_WRITERS && column != COLUMN_READERS && !columns_is_on_demand(column))
            print_value(json, columns_key(column), tables_value(trace, row, column, METRIC_COUNT));
    json_string(json, "type", symbols_type(trace_symbols(trace), entity->type));

    if (statistics->deadline != TIME_UNKNOWN)
        json_integer(json, "deadline", statistics->deadline);
    if (entity->kind == KIND_CORE && !isnan(statistics->peak.load))
        json_integer(json, "peak_to", statistics->peak.range.to);
    print_time(json, "unknown", unknown_time_total(entity, trace_span(trace)));
    if (entity->is_signalling)
        json_boolean(json, "signal", true);
    if (entity->kind == KIND_SIGNAL) {
        print_accessors(json, columns_key(COLUMN_WRITERS), trace, &statistics->use.writers);
        print_accessors(json, columns_key(COLUMN_READERS), trace, &statistics->use.readers);
    } else if (!entity->is_tick)
        (entity->has_inferred_jobs ? print_switches : print_state_time)(json, statistics);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        if (statistics->metrics[metric].count > 0)
            print_metric(json, metric, &statistics->metrics[metric]);
    if (entity_is_process(entity) && statistics->counts.jobs > 0)
        print_worst_job(json, trace, crowds, statistics);
    if (statistics->causes.count > 0)
        print_parts(json, "causes", trace, &statistics->causes);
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
    if (row.pair->is_schedule_point)
        json_boolean(json, "schedule_point", true);
    json_integer(json, "count", row.pair->count);
    print_value(json, "time", tables_value(trace, row, COLUMN_PREEMPTED_FOR, METRIC_COUNT));
    json_close(json, '}');
}

static void print_path_part(Json *json, const Trace *trace, const PathPart *part)
{
    if (part->causes.count > 0)
        json_open(json, NULL, '{');
    else
        json_open_inline(json, NULL);
    json_string(json, "kind", part->is_gap ? "gap" : "run");
    json_string(json, "name", trace_entity_name(trace, part->member));
    if (!part->is_gap && part->instance != INSTANCE_NONE)
        json_integer(json, "instance", entity_written_instance(part->instance));
    json_integer(json, "from", part->range.from);
    json_integer(json, "to", part->range.to);
    json_integer(json, "time", times_length(part->range));
    if (part->causes.count > 0)
        print_parts(json, "causes", trace, &part->causes);
    json_close(json, '}');
}

static void print_path(Json *json, const char *key, const Trace *trace, const Chain *chain,
                       const Sample *sample)
{
    PathParts parts = {0};
    if (path_parts_split(trace, chain, sample, &parts, NULL)) {
        json_open(json, key, '{');
        json_integer(json, "from", sample->range.from);
        json_integer(json, "to", sample->range.to);
        json_open(json, "parts", '[');
        for (size_t i = 0; i < parts.count; i++)
            print_path_part(json, trace, &parts.items[i]);
        json_close(json, ']');
        json_close(json, '}');
    }
    path_parts_free(&parts);
}

static void print_chain(Json *json, const Trace *trace, const ChainFigures *chain)
{
    const Sample *worst = chain_figures_worst_path(chain);
    json_open(json, NULL, '{');
    json_string(json, "name", chain->rule->name);
    json_open(json, "members", '[');
    for (size_t i = 0; i < chain->chain.count; i++)
        json_string(json, NULL, trace_entity_name(trace, chain->chain.members[i]));
    for (size_t i = 0; chain->chain.count == 0 && i < chain->rule->member_count; i++)
        json_string(json, NULL, chain->rule->members[i].name.text);
    json_close(json, ']');
    if (chain->remark.length > 0)
        json_string(json, "note", buffer_text(&chain->remark));
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        if (chain->metrics[metric].count > 0)
            print_metric(json, metric, &chain->metrics[metric]);
    if (chain->metrics[METRIC_REACTION].count > 0)
        print_path(json, "worst", trace, &chain->chain, &chain->worst);
    if (worst != NULL && worst->is_unfinished)
        print_path(json, "open", trace, &chain->chain, worst);
    json_close(json, '}');
}

void stats_json_print(const LoadedTrace *loaded)
{
    const Statistics *statistics = &loaded->assessment.statistics;
    const Trace *trace = loaded->trace;
    Json json = {.stream = stdout};
    Table table = {0};
    Crowds crowds;
    crowds_init(&crowds, trace_span(trace));
    json_open(&json, NULL, '{');
    json_boolean(&json, "trusted", finding_set_distrust(trace) == NULL);
    json_integer(&json, "events", statistics->events);
    json_integer(&json, "from", statistics->range.from);
    json_integer(&json, "to", statistics->range.to);
    json_string(&json, "unit", times_unit_name(trace_unit(trace)));
    json_string(&json, "dialect", DIALECT_NAMES[trace->dialect]);
    for (TableId id = 0; id < TABLE_PREEMPTIONS; id++) {
        tables_build(trace, &loaded->assessment, id, &table);
        json_open(&json, TABLE_KEYS[id], '[');
        for (size_t row = 0; row < table.rows.count; row++)
            print_entity(&json, trace, &crowds, table.rows.items[row]);
        json_close(&json, ']');
    }
    json_open(&json, "preemption_pairs", '[');
    for (size_t i = 0; i < statistics->pairs.count; i++)
        print_pair(&json, trace, (TableRow){.pair = &statistics->pairs.items[i]});
    json_close(&json, ']');
    json_open(&json, "chains", '[');
    for (size_t i = 0; i < loaded->assessment.chains.count; i++)
        print_chain(&json, trace, &loaded->assessment.chains.items[i]);
    json_close(&json, ']');
    verdict_output_json(&json, loaded);
    json_close(&json, '}');
    VECTOR_FREE(&table.rows);
    crowds_free(&crowds);
}
