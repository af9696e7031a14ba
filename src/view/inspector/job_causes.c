#include "view/inspector/job_causes.h"

#include <inttypes.h>

#include "query/jobs/activation.h"
#include "query/jobs/current_job.h"
#include "query/jobs/switch_out.h"

typedef struct {
    Job job;
    Blame blame;
    Activation activation;
    bool is_activated;
    const Entity *core; /* that it first had */
} Explanation;

static bool is_same_job(const void *earlier, const void *answer, const void *question)
{
    const JobQuestion *before = earlier;
    const JobQuestion *now = question;
    const Explanation *explanation = answer;
    if (before->process != now->process ||
        before->change.change.instance != now->change.change.instance)
        return false;
    /* A number may be used again, so only the answer tells which job it was. */
    return explanation == NULL ||
           (now->change.index >= explanation->job.first_index &&
            (now->change.index <= explanation->job.last_index || !explanation->job.finished));
}

static bool explain(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const JobQuestion *asked = question;
    Explanation *explanation = answer;
    Job *job = &explanation->job;
    /* Finding the job, loading it and splitting its time can each pass over the whole list. */
    progress->total = 3 * track_count(entity_track(asked->process, TRACK_STATES));
    if (!job_load_around(trace, asked->process, &asked->change, job, progress))
        return false;
    const bool is_split = blame_job(trace, job, &explanation->blame, progress);
    for (size_t i = job->changes.count; i-- > 0;)
        if (explanation->core == NULL || state_is_on_core(job->changes.items[i].to))
            explanation->core = trace_entity(trace, job->changes.items[i].peer);
    VECTOR_FREE(&job->changes);
    explanation->is_activated = activation_of_job(trace, job, &explanation->activation, progress);
    return is_split;
}

static void clear_explanation(void *answer)
{
    Explanation *explanation = answer;
    job_free(&explanation->job);
    VECTOR_FREE(&explanation->blame);
}

static bool is_finished(const void *answer)
{
    const Explanation *explanation = answer;
    return explanation->job.finished;
}

const Inquiry JOB_CAUSES = {sizeof(JobQuestion), sizeof(Explanation), is_same_job, explain,
                            clear_explanation,   is_finished};

bool job_causes_find(const Inspection *inspection, const Entity *entity, const int64_t *instance,
                     Alive *found, uint64_t *others)
{
    Progress budget = {.budget = FRAME_BUDGET};
    return current_job_at(entity, scene_cursor(inspection->scene), instance, found, others,
                          &budget);
}

static void write_job_line(Inspection *inspection, const Job *job)
{
    Buffer *line = &inspection->job_line;
    const Time length = times_length(job->range);
    const char *kind = job->activated != TIME_UNKNOWN ? "response"
                       : job->started != TIME_UNKNOWN ? "gross"
                                                      : "seen for";
    buffer_printf(
        line, DIM "%sjob%s: %s %s" STRONG "%s", job->entity->has_inferred_jobs ? "inferred " : "",
        entity_instance_suffix(job->instance).text, job->finished ? kind : "unfinished after",
        job->is_undated && job->finished ? "at most " : "",
        scene_length(inspection->scene, length).text);
    if (inspection->limit != TIME_UNKNOWN)
        buffer_printf(line, "%s  %s %s", length > inspection->limit ? ALARM : DIM,
                      inspection->limit_is_deadline ? "deadline" : "period",
                      scene_length(inspection->scene, inspection->limit).text);
    buffer_printf(line, DIM "  net " PLAIN "%s" DIM "  %s",
                  scene_length(inspection->scene, job->net).text,
                  text_plural(job->preemptions, "preemption").text);
}

void job_causes_link_wake(Inspection *inspection, const Activation *wake, const char *lead)
{
    const Scene *scene = inspection->scene;
    const Entity *cause = wake->by != NULL ? wake->by : wake->through;
    if (cause == NULL)
        return;
    inspection_add_link(inspection, cause, wake->event.time, wake->ordinal, "%s %s %s", lead,
                        wake->by != NULL || cause->is_tick ? "by" : "through",
                        scene_name(scene, cause->name).text);
    if (wake->by != NULL) {
        inspection_add_evidence(inspection, wake->through);
        inspection_add_evidence(inspection, wake->by);
    }
}

void job_causes_add(Inspection *inspection, const Entity *process, const Alive *change)
{
    const JobQuestion question = {process, *change};
    /* The runs of an idle task that has only switches are no jobs. */
    if (process->has_inferred_jobs && process->idle)
        return;
    const Answer answer = background_ask(inspection->background, &JOB_CAUSES, &question);
    const Explanation *explanation = answer.content;
    if (answer.is_pending)
        inspection->pending = question;
    if (explanation == NULL) {
        if (answer.has_failed)
            buffer_add_string(&inspection->job_line,
                              CAUTION "Not enough memory to explain this job");
        else
            buffer_printf(&inspection->job_line, DIM "Explaining the job: %.0f%%",
                          MIN(100 * answer.fraction, 99));
        return;
    }
    inspection->job = &explanation->job;
    inspection->extent = explanation->job.range;
    inspection->has_extent = true;
    if (inspection->bracketed == NULL || (inspection->bracketed == process &&
                                          inspection->bracket.from == explanation->job.range.from))
        inspection->limit =
            document_limit(inspection->scene->document, process, &inspection->limit_is_deadline);
    inspection_bracket(inspection, process, explanation->job.range);
    inspection_add_evidence(inspection, explanation->core);
    inspection_add_evidence(inspection, process);
    write_job_line(inspection, &explanation->job);
    inspection_add_causes(inspection, process, &explanation->blame);
    const Event *activation = &explanation->activation.event;
    if (explanation->is_activated && process->has_inferred_jobs) {
        /* While it has yet to start, what woke it tells more than who has the core. */
        if (change->change.to == STATE_ACTIVE && explanation->activation.by != NULL)
            inspection->main_link = LINK_NONE;
        job_causes_link_wake(inspection, &explanation->activation, "woken");
    } else if (explanation->is_activated)
        inspection_add_link(inspection,
                            trace_named_entity(inspection->scene->trace, activation->source),
                            activation->time, explanation->activation.ordinal, "activated by %s",
                            scene_name(inspection->scene, activation->source).text);
}

void job_causes_add_at(Inspection *inspection, const Entity *process, Time time, uint64_t index)
{
    TrackCursor cursor;
    intervals_open(&cursor, entity_track(process, TRACK_STATES), time, index);
    if (track_has_next(&cursor))
        job_causes_add(inspection, process, &(Alive){cursor.next, cursor.index});
}

void job_causes_add_current(Inspection *inspection, const Entity *entity, const int64_t *instance)
{
    Alive change;
    uint64_t others = 0;
    if (entity != NULL && entity_is_process(entity) &&
        job_causes_find(inspection, entity, instance, &change, &others))
        job_causes_add(inspection, entity, &change);
}
