#include "view/inspector/job_causes.h"

#include <inttypes.h>

#include "query/jobs/activation.h"
#include "query/jobs/current_job.h"
#include "query/jobs/switch_out.h"

enum { MOST_PARTS = 200 };

typedef struct {
    Job job;
    Blame blame;
    Activation activation;
    bool is_activated;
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
    /* It is found, loaded and split, and each takes about a walk. */
    progress->total = 3 * track_count(entity_track(asked->process, TRACK_STATES));
    if (!entity_has_jobs(asked->process))
        job_load_interval(trace, asked->process, &asked->change, job);
    else if (!job_load_around(trace, asked->process, &asked->change, job, progress))
        return false;
    /* Nobody keeps a task from running that is blocked or suspended, or may be. */
    const Change *change = &asked->change.change;
    const bool has_causes = entity_has_jobs(asked->process) || change->to == STATE_READY ||
                            (change->marks & MARK_PREEMPTED);
    const bool is_split = !has_causes || blame_job(trace, job, &explanation->blame, progress);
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

static void add_part(Inspection *inspection, const Job *job, const BlamePart *part)
{
    const Entity *entity = part->entity;
    const Entity *by =
        part->by != NAME_NONE ? trace_named_entity(inspection->scene->trace, part->by) : NULL;
    Buffer label = {0};
    if (part->cause == CAUSE_UNKNOWN && entity != NULL)
        buffer_printf(&label, "unknown on %s", scene_name(inspection->scene, entity->name).text);
    else if (part->cause == CAUSE_ITSELF || part->cause == CAUSE_UNKNOWN)
        buffer_set(&label, part->cause == CAUSE_ITSELF ? "itself" : "no core known");
    else if (part->cause == CAUSE_PROCESS)
        buffer_printf(&label, "%s%s", scene_name(inspection->scene, entity->name).text,
                      entity == job->entity && entity_has_jobs(entity) ? " (other job)" : "");
    else if (part->cause == CAUSE_EMPTY_CORE)
        buffer_printf(&label, "empty %s", scene_name(inspection->scene, entity->name).text);
    else
        buffer_printf(&label, "%s%s%s", CAUSE_KEYS[part->cause], entity != NULL ? " " : "",
                      entity != NULL ? scene_name(inspection->scene, entity->name).text : "");
    if (entity != NULL && part->by != NAME_NONE)
        buffer_printf(&label, ", %s by %s", entity->kind == KIND_SEMAPHORE ? "held" : "set",
                      scene_name(inspection->scene, part->by).text);
    const size_t main_link = inspection->main_link;
    inspection_add_link(inspection, by != NULL ? by : entity, part->at, ORDINAL_NONE, "%s",
                        buffer_text(&label));
    inspection->links.items[inspection->links.count - 1].share = part->time;
    inspection->links.items[inspection->links.count - 1].cause = part->cause;
    if (part->cause == CAUSE_ITSELF || entity == NULL || entity->kind == KIND_CORE)
        inspection->main_link = main_link;
    buffer_free(&label);
}

static ShortText grounds_of(const Trace *trace, const Entity *task, const Change *change)
{
    const SwitchReason reason = switch_out_reason(change);
    if (change->to == STATE_TASK_SUSPENDED || change->from == STATE_TASK_SUSPENDED)
        return text_short("by a %s note", change->to == STATE_READY ? "resume" : "suspend");
    if (reason == REASON_COUNT)
        return text_short("%s",
                          task->idle ? "an idle task" : "blocked or ready: the trace can't tell");
    const SwitchEvidence seen = switch_out_evidence(trace, task, change);
    if (reason == REASON_SAME_TASK || (seen.next != NULL && seen.next->idle))
        return text_short("inferred: %s was next",
                          reason == REASON_SAME_TASK ? "it" : "an idle task");
    if (seen.own_priority < 0 || seen.next_priority < 0)
        return text_short("blocked or ready: a priority is unknown");
    if (change->to == STATE_OFF)
        return text_short("same priority next: time slice, yield or block");
    return text_short("inferred: priority %" PRId64 " followed its %" PRId64, seen.next_priority,
                      seen.own_priority);
}

static void write_off_line(Inspection *inspection, const Job *stretch, const Change *change)
{
    buffer_printf(&inspection->job_line, DIM "%s for " PLAIN "%s" DIM " (%s)",
                  entity_state_name(stretch->entity, change->to),
                  scene_length(inspection->scene, times_length(stretch->range)).text,
                  grounds_of(inspection->scene->trace, stretch->entity, change).text);
    if (change->to == STATE_BLOCKED)
        buffer_add_string(&inspection->remark,
                          DIM "The trace can't tell when it became ready again. ");
}

static void write_job_line(Inspection *inspection, const Job *job)
{
    Buffer *line = &inspection->job_line;
    const Time length = times_length(job->range);

    const char *kind = job->activated != TIME_UNKNOWN ? "response"
                       : job->started != TIME_UNKNOWN ? "gross"
                                                      : "seen for";
    buffer_printf(line, DIM "job%s: %s " STRONG "%s", entity_instance_suffix(job->instance).text,
                  job->finished ? kind : "unfinished after",
                  scene_length(inspection->scene, length).text);
    const Time deadline = deadline_rules_limit(&inspection->scene->document->deadlines,
                                               inspection->scene->trace, job->entity);
    if (deadline != TIME_UNKNOWN)
        buffer_printf(line, "%s  deadline %s", length > deadline ? ALARM : DIM,
                      scene_length(inspection->scene, deadline).text);
    buffer_printf(line, DIM "  net " PLAIN "%s" DIM "  %s",
                  scene_length(inspection->scene, job->net).text,
                  text_plural(job->preemptions, "preemption").text);
}

void job_causes_add(Inspection *inspection, const Entity *process, const Alive *change)
{
    const JobQuestion question = {process, *change};
    if (!entity_has_jobs(process) && change->change.to == STATE_RUNNING)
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
    inspection->extent = explanation->job.range;
    inspection->has_extent = true;
    if (entity_has_jobs(process))
        write_job_line(inspection, &explanation->job);
    else
        write_off_line(inspection, &explanation->job, &change->change);
    for (size_t i = 0; i < MIN(explanation->blame.count, MOST_PARTS); i++)
        add_part(inspection, &explanation->job, &explanation->blame.items[i]);
    const Event *activation = &explanation->activation.event;
    if (explanation->is_activated)
        inspection_add_link(inspection,
                            trace_named_entity(inspection->scene->trace, activation->source),
                            activation->time, explanation->activation.ordinal, "activated by %s",
                            scene_name(inspection->scene, activation->source).text);
}
