#include "view/inspector/chain_description.h"

#include "report/path_text.h"

enum { NAME_WIDTH = 120, REMARK_WIDTH = 300 };

static bool is_same_path(const void *earlier, UNUSED const void *answer, const void *question)
{
    const PathQuestion *before = earlier;
    const PathQuestion *now = question;
    return chain_equal(&before->chain, &now->chain) &&
           before->sample.metric == now->sample.metric &&
           before->sample.first_index == now->sample.first_index &&
           times_equal(before->sample.range, now->sample.range);
}

static bool split(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const PathQuestion *asked = question;
    return path_parts_split(trace, &asked->chain, &asked->sample, answer, progress);
}

static void clear(void *answer)
{
    path_parts_free(answer);
}

const Inquiry PATH_PARTS = {sizeof(PathQuestion),   sizeof(PathParts), is_same_path, split, clear,
                            background_always_final};

static void add_name(Inspection *inspection, size_t index)
{
    buffer_printf(&inspection->headline, STRONG "%s" PLAIN,
                  text_shorten(inspection->scene->document->chains.items[index].name,
                               inspection->scene->body.width / 3)
                      .text);
}

void chain_description_add_row(Inspection *inspection, size_t index)
{
    const Scene *scene = inspection->scene;
    const ChainFigures *chain = document_chain(scene->document, index);
    add_name(inspection, index);
    if (chain == NULL) {
        buffer_add_string(&inspection->headline, scene->document->assessing.is_pending
                                                     ? " is being measured"
                                                     : " is measured once the trace has been read");
        return;
    }
    if (chain->chain.count > 0 && chain->reactions.count == 0)
        buffer_printf(&inspection->headline, ": no path ends within the %s",
                      document_names(scene->document)->noun);
    else
        buffer_add_string(&inspection->headline,
                          chain->chain.count == 0 ? " cannot be measured" : ": worst");
    for (size_t i = 0; i < CHAIN_METRIC_COUNT && chain->reactions.count > 0; i++) {
        const Time worst = chain_figures_worst(chain, CHAIN_METRICS[i]);
        const Time limit =
            assessment_limit(scene->document->assessment, chain, NULL, CHAIN_METRICS[i]);
        if (worst != TIME_UNKNOWN)
            buffer_printf(&inspection->headline, "%s %s %s%s" PLAIN, i > 0 ? "," : "",
                          METRIC_KEYS[CHAIN_METRICS[i]],
                          limit != TIME_UNKNOWN && worst > limit ? ALARM : STRONG,
                          scene_length(scene, worst).text);
    }
    if (chain->reactions.count > 0)
        buffer_printf(&inspection->details, DIM "%s; " STRONG "%s" DIM " goes to the worst",
                      text_plural(chain->metrics[METRIC_REACTION].count, "reaction").text,
                      scene_key_for(scene, "worst-job").text);
    if (chain->remark.length > 0)
        buffer_printf(chain->reactions.count > 0 ? &inspection->remark : &inspection->details,
                      CAUTION "%s", text_shorten(buffer_text(&chain->remark), REMARK_WIDTH).text);
    for (size_t i = 0; i < chain->chain.count && chain->remark.length == 0; i++)
        inspection_add_link(inspection, chain->chain.members[i], scene_cursor(scene), ORDINAL_NONE,
                            "%s %s", ENTITY_KINDS[chain->chain.members[i]->kind].noun,
                            scene_name(scene, chain->chain.members[i]->name).text);
}

/* A gap leads to the process that was waited for, and a cause to whoever took the time. */
static void link_share(Inspection *inspection, const PathPart *part, const BlamePart *cause)
{
    const Trace *trace = inspection->scene->trace;
    const PathParts *path = inspection->path;
    const PathPart *run = part->is_gap && part + 1 < path->items + path->count ? part + 1 : part;
    const Entity *by =
        cause != NULL && cause->by != NAME_NONE ? trace_named_entity(trace, cause->by) : NULL;
    const Entity *target = by != NULL                               ? by
                           : cause != NULL && cause->entity != NULL ? cause->entity
                           : run->process != NULL                   ? run->process
                                                                    : run->member;
    Buffer label = {0};
    path_text(trace, part, cause, &label);
    inspection_add_link(inspection, target, cause != NULL ? cause->at : run->range.from,
                        ORDINAL_NONE, "%s", text_shorten(buffer_text(&label), NAME_WIDTH).text);
    Link *link = &inspection->links.items[inspection->links.count - 1];
    link->share = cause != NULL ? cause->time : times_length(part->range);
    link->cause = cause != NULL ? cause->cause : CAUSE_UNKNOWN;
    if (link->share > inspection->links.items[inspection->main_link].share)
        inspection->main_link = inspection->links.count - 1;
    buffer_free(&label);
}

void chain_description_add_parts(Inspection *inspection, size_t index, const Sample *sample)
{
    const Scene *scene = inspection->scene;
    const ChainFigures *chain = document_chain(scene->document, index);
    if (chain == NULL || chain->chain.count == 0)
        return;
    const PathQuestion question = {chain->chain, *sample};
    const Answer answer = background_ask(inspection->background, &PATH_PARTS, &question);
    Time waited = 0;
    inspection->chain = index;
    inspection->path = answer.content;
    inspection->limit = assessment_limit(scene->document->assessment, chain, NULL, sample->metric);
    inspection_add_span(inspection, chain->chain.members[0], sample->range);
    if (answer.is_pending)
        inspection->pending_path = question;
    if (inspection->path == NULL) {
        buffer_printf(&inspection->job_line, "%s%s", answer.has_failed ? CAUTION : DIM,
                      answer.has_failed ? "This path cannot be explained" : "Explaining the path");
        return;
    }
    for (size_t i = 0; i < inspection->path->count; i++) {
        const PathPart *part = &inspection->path->items[i];
        waited += part->is_gap ? times_length(part->range) : 0;
        for (size_t cause = 0; cause < part->causes.count; cause++)
            link_share(inspection, part, &part->causes.items[cause]);
        if (part->is_gap)
            link_share(inspection, part, NULL);
    }
    buffer_printf(&inspection->job_line,
                  DIM "path: " STRONG "%s" DIM " in members, " STRONG "%s" DIM " between them",
                  scene_length(scene, sample->value - waited).text,
                  scene_length(scene, waited).text);
}

void chain_description_add_path(Inspection *inspection, size_t index, const RankedSample *ranked)
{
    add_name(inspection, index);
    buffer_printf(
        &inspection->headline, ": %s " STRONG "%s" PLAIN "%s, number %s of %s",
        METRIC_KEYS[ranked->sample.metric],
        times_format_exact(ranked->sample.value, trace_unit(inspection->scene->trace)).text,
        ranked->sample.is_unfinished ? " so far" : "", text_count(ranked->rank).text,
        text_count(ranked->count).text);
    chain_description_add_parts(inspection, index, &ranked->sample);
}
