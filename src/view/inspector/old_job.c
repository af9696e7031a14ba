#include "view/inspector/old_job.h"

#include <string.h>

#include "report/cause_text.h"

static bool is_same(const void *earlier, UNUSED const void *answer, const void *question)
{
    const CounterpartQuestion *before = earlier;
    const CounterpartQuestion *now = question;
    return before->process == now->process && before->instance == now->instance &&
           before->near == now->near;
}

static bool find(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const CounterpartQuestion *asked = question;
    progress->total = track_count(entity_track(asked->process, TRACK_STATES));
    return counterpart_of_job(trace, asked, answer, progress);
}

static void clear(void *answer)
{
    counterpart_free(answer);
}

const Inquiry OLD_JOB = {
    sizeof(CounterpartQuestion), sizeof(Counterpart), is_same, find, clear, NULL};

/* The parts are matched by what they are called. One that is gone gets a link without time. */
static void add_shares(Inspection *inspection, const Counterpart *old)
{
    const Scene *scene = inspection->scene;
    Buffer text = {0};
    for (size_t i = 0; i < MIN(old->blame.count, INSPECTION_MOST_CAUSES); i++) {
        const BlamePart *part = &old->blame.items[i];
        cause_text(scene->old->trace, old->job.entity, part, &text);
        const FittedText label = text_shorten(buffer_text(&text), INSPECTION_CAUSE_WIDTH);
        size_t index = 0;
        while (index < inspection->links.count &&
               inspection->links.items[index].share != TIME_UNKNOWN &&
               strcmp(inspection->links.items[index].label.text, label.text) != 0)
            index++;
        if (index == inspection->links.count ||
            inspection->links.items[index].share == TIME_UNKNOWN) {
            const Link gone = {.label = label,
                               .entity = pairing_new_entity(scene->pairing, part->entity),
                               .at = scene_cursor(scene),
                               .focus = {.kind = FOCUS_CAUSE, .ordinal = ORDINAL_NONE},
                               .cause = CAUSE_UNKNOWN};
            VECTOR_PUSH(&inspection->links, gone);
            Link *place = &inspection->links.items[index];
            memmove(place + 1, place, (inspection->links.count - 1 - index) * sizeof *place);
            *place = gone;
            inspection->main_link +=
                inspection->main_link != LINK_NONE && inspection->main_link >= index;
        }
        inspection->links.items[index].old_share += part->time;
    }
    buffer_free(&text);
}

static void add_verdict(Inspection *inspection, const Counterpart *old)
{
    const Scene *scene = inspection->scene;
    const Time extra =
        times_between(times_length(old->job.range), times_length(inspection->job->range));
    const Link *most = NULL;
    Time most_change = 0;
    Buffer *line = &inspection->comparison;
    for (size_t i = 0; i < inspection->links.count; i++) {
        const Link *link = &inspection->links.items[i];
        const Time change = link->share == TIME_UNKNOWN ? 0
                            : extra > 0                 ? link->share - link->old_share
                                                        : link->old_share - link->share;
        most = change > most_change ? link : most;
        most_change = MAX(most_change, change);
    }
    buffer_printf(line, "%s%s %s " STRONG "%s" PLAIN,
                  old->has_same_number ? "Old job"
                                       : "The old run has no job of this number; its nearest,",
                  entity_instance_suffix(old->job.instance).text,
                  old->job.finished ? "took" : "is unfinished after",
                  scene_length(scene, times_length(old->job.range)).text);
    if (!old->job.finished || !inspection->job->finished)
        return;
    if (extra == 0)
        buffer_add_string(line, ", the same");
    else
        buffer_printf(line, "; this one takes %s%s %s" PLAIN, extra > 0 ? ALARM : STRONG,
                      scene_length(scene, extra > 0 ? extra : -extra).text,
                      extra > 0 ? "more" : "less");
    if (extra != 0 && most != NULL)
        buffer_printf(line, ". The largest part of that: " STRONG "%s" PLAIN ", %s",
                      most->label.text, scene_length(scene, most_change).text);
}

void old_job_add(Inspection *inspection, Background *old_background)
{
    const Scene *scene = inspection->scene;
    const Job *job = inspection->job;
    if (job == NULL)
        return;
    const CounterpartQuestion question = {pairing_old_entity(scene->pairing, job->entity),
                                          entity_written_instance(job->instance),
                                          pairing_old_time(scene->pairing, job->range.from)};
    if (!scene->old->document->has_finished || question.process == NULL) {
        buffer_add_string(&inspection->comparison, scene->old->document->has_finished
                                                       ? DIM "The old run has no such job"
                                                       : DIM "The old run is still being read");
        return;
    }
    const Answer answer = background_ask(old_background, &OLD_JOB, &question);
    const Counterpart *old = answer.content;
    if (answer.is_pending)
        inspection->pending_counterpart = question;
    if (old == NULL || old->job.entity == NULL)
        return;
    inspection->old_process = question.process;
    inspection->old_job = old->job.range;
    add_shares(inspection, old);
    add_verdict(inspection, old);
}
