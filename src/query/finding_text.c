#include "query/finding_text.h"

#include "query/job.h"

enum { MOST_JOB_CHANGES = 20000 };

static void add_response(const Trace *trace, const Finding *miss, Buffer *text)
{
    Job job = {0};
    Progress budget = {.budget = MOST_JOB_CHANGES};
    if (job_load_instance(trace, trace_entity(trace, miss->entity), miss->instance, miss->since,
                          &job, &budget))
        buffer_printf(text, job.finished ? ": it took %s" : ": it is unfinished after %s",
                      times_format(times_length(job.range), trace_unit(trace)).text);
    job_free(&job);
}

void finding_text(const Trace *trace, const Finding *finding, Buffer *text)
{
    buffer_set(text, finding->message);
    if (finding->code == FINDING_DEADLINE)
        add_response(trace, finding, text);
    else if (finding->code == FINDING_TIME_ORDER)
        buffer_printf(text, "; that happens at %s, and the events are sorted by time",
                      text_plural(trace->file->lines_out_of_order, "line").text);
}
