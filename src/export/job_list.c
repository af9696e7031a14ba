/* Every job as a row of CSV. */
#include <inttypes.h>

#include "base/quoting.h"
#include "export/export.h"
#include "query/catalog.h"
#include "query/events/change_line.h"
#include "query/figures/samples.h"

typedef struct {
    const Export *export;
    FILE *out;
    const Entity *process;
    EventReader reader;
    /* A job's samples come one after another. */
    Sample job;
    Time values[METRIC_COUNT_OF_JOBS];
    bool has_job;
    Progress walk;
} Writer;

static void write_time(const Writer *writer, Time time)
{
    fputc(',', writer->out);
    if (time != TIME_UNKNOWN)
        fprintf(writer->out, "%" PRId64, time);
}

static void write_job(Writer *writer)
{
    const Trace *trace = writer->export->trace;
    const Sample *job = &writer->job;
    const Time *values = writer->values;
    const Entity *core =
        values[METRIC_GROSS] != TIME_UNKNOWN ? trace_entity(trace, job->peer) : NULL;
    quoting_write_csv(writer->out, trace_entity_name(trace, writer->process));
    fprintf(writer->out, ",%" PRId64 ",", entity_written_instance(job->instance));
    quoting_write_csv(writer->out, core != NULL ? trace_entity_name(trace, core) : "");
    write_time(writer, values[METRIC_RESPONSE] != TIME_UNKNOWN ? job->range.from : TIME_UNKNOWN);
    write_time(writer, values[METRIC_GROSS] != TIME_UNKNOWN
                           ? times_add(job->range.to, -values[METRIC_GROSS])
                           : TIME_UNKNOWN);
    write_time(writer, job->is_unfinished ? TIME_UNKNOWN : job->range.to);
    fprintf(writer->out, ",%" PRIu64,
            change_line_of_birth(trace, &writer->reader, writer->process, job->instance,
                                 job->range.from));
    /* What an unfinished job has so far would pass for its result in a plot. */
    for (Metric metric = 0; metric < METRIC_COUNT_OF_JOBS; metric++)
        write_time(writer, !job->is_unfinished || (metric == METRIC_START_DELAY &&
                                                   values[METRIC_GROSS] != TIME_UNKNOWN)
                               ? values[metric]
                               : TIME_UNKNOWN);
    fprintf(writer->out, ",%s\n", times_unit_name(trace_unit(trace)));
    writer->has_job = false;
    writer->walk.cancelled = !export_goes_on(writer->export, writer->out);
}

static void take_sample(void *context, const Sample *sample)
{
    Writer *writer = context;
    if (sample->metric >= METRIC_COUNT_OF_JOBS)
        return;
    if (writer->has_job && sample->first_index != writer->job.first_index)
        write_job(writer);
    for (Metric metric = 0; !writer->has_job && metric < METRIC_COUNT_OF_JOBS; metric++)
        writer->values[metric] = TIME_UNKNOWN;
    writer->has_job = true;
    writer->job = *sample;
    writer->values[sample->metric] = sample->value;
}

void job_list_write(const Export *export, FILE *stream)
{
    Writer writer = {.export = export, .out = stream};
    Catalog catalog = {0};
    fputs("name,instance,core,activated,started,ended,line", stream);
    for (Metric metric = 0; metric < METRIC_COUNT_OF_JOBS; metric++)
        fprintf(stream, ",%s", METRIC_KEYS[metric]);
    fputs(",unit\n", stream);
    event_store_open(&writer.reader, &export->trace->events);
    catalog_list(export->trace, &catalog);
    for (size_t i = 0; i < catalog.count && !writer.walk.cancelled; i++) {
        writer.process = catalog.items[i].entity;
        if (entity_is_process(writer.process) && entity_has_jobs(writer.process))
            samples_walk(export->trace, writer.process, export->range, take_sample, &writer,
                         &writer.walk);
        if (writer.has_job)
            write_job(&writer);
    }
    VECTOR_FREE(&catalog);
}
