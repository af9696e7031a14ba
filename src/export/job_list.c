/* Every job as a row of CSV. */
#include <inttypes.h>

#include "base/quoting.h"
#include "export/export.h"
#include "query/catalog.h"
#include "query/events/change_line.h"
#include "query/figures/samples.h"
#include "query/jobs/job_walk.h"

static void write_time(FILE *out, Time time)
{
    fputc(',', out);
    if (time != TIME_UNKNOWN)
        fprintf(out, "%" PRId64, time);
}

static Time between(Time from, Time to)
{
    return from != TIME_UNKNOWN && to != TIME_UNKNOWN ? times_between(from, to) : TIME_UNKNOWN;
}

static void write_job(const Trace *trace, const Entity *process, const WalkedJob *job,
                      LineFinder *lines, FILE *out)
{
    const Life *life = &job->life;
    const Entity *core =
        life->started != TIME_UNKNOWN ? trace_entity(trace, life->latest.peer) : NULL;
    /* What an unfinished job has so far would pass for its result in a plot. */
    const Time ended = job_walk_has_ended(job) ? life->latest.time : TIME_UNKNOWN;
    const Time gross = between(life->started, ended);
    quoting_write_csv(out, trace_entity_name(trace, process));
    fprintf(out, ",%" PRId64 ",", entity_written_instance(life->latest.instance));
    quoting_write_csv(out, core != NULL ? trace_entity_name(trace, core) : "");
    write_time(out, life->activated);
    write_time(out, life->started);
    write_time(out, ended);
    fprintf(out, ",%" PRIu64,
            change_line_of_birth(lines, process, life->latest.instance, life->born));
    write_time(out, between(life->activated, ended));
    write_time(out, between(life->activated, life->started));
    write_time(out, gross);
    write_time(out, gross != TIME_UNKNOWN ? life_net(life, ended) : TIME_UNKNOWN);
    fprintf(out, ",%s\n", times_unit_name(trace_unit(trace)));
}

static void write_jobs_of(const Export *export, const Entity *process, LineFinder *lines, FILE *out)
{
    const bool lists_open_jobs = trace_ends_with(export->trace, export->range);
    JobWalk walk;
    job_walk_open(&walk, export->trace, process, export->range, JOB_WALK_WITHOUT_PAST, NULL);
    for (const WalkedJob *job = NULL;
         export_goes_on(export, out) && (job = job_walk_next(&walk)) != NULL;)
        if (job_walk_saw_birth(job) && (job_walk_has_ended(job) || lists_open_jobs) &&
            !job_walk_is_spoiled(&walk, job))
            write_job(export->trace, process, job, lines, out);
    job_walk_close(&walk);
}

void job_list_write(const Export *export, FILE *stream)
{
    Catalog catalog = {0};
    LineFinder lines;
    change_line_open(&lines, export->trace);
    fputs("name,instance,core,activated,started,ended,line", stream);
    for (Metric metric = 0; metric < METRIC_COUNT_OF_JOBS; metric++)
        fprintf(stream, ",%s", METRIC_KEYS[metric]);
    fputs(",unit\n", stream);

    catalog_list(export->trace, &catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        const Entity *process = catalog.items[i].entity;
        if (entity_is_process(process))
            write_jobs_of(export, process, &lines, stream);
    }
    VECTOR_FREE(&catalog);
    change_line_close(&lines);
}
