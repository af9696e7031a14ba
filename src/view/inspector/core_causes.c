#include "view/inspector/core_causes.h"

#include "query/figures/peak_load.h"

static bool is_same_stretch(const void *earlier, UNUSED const void *answer, const void *question)
{
    const StretchQuestion *before = earlier;
    const StretchQuestion *now = question;
    return before->core == now->core && times_equal(before->range, now->range);
}

static bool explain(const Trace *trace, const void *question, void *answer, Progress *progress)
{
    const StretchQuestion *asked = question;
    progress->total = cells_total(entity_track(asked->core, TRACK_STATES), asked->range).changes;
    return blame_core(trace, asked->core, asked->range, answer, progress);
}

const Inquiry CORE_CAUSES = {
    sizeof(StretchQuestion), sizeof(Blame), is_same_stretch, explain, blame_clear,
    background_always_final};

void core_causes_add(Inspection *inspection, const Entity *core, TimeRange range)
{
    const StretchQuestion question = {core, range};
    const Answer answer = background_ask(inspection->background, &CORE_CAUSES, &question);
    inspection_add_evidence(inspection, core);
    if (answer.is_pending)
        inspection->pending_stretch = question;
    buffer_printf(&inspection->job_line, DIM "who had %s%s",
                  scene_name(inspection->scene, core->name).text,
                  answer.content != NULL ? ""
                  : answer.has_failed    ? ": not enough memory"
                                         : ": working it out");
    if (answer.content != NULL)
        inspection_add_causes(inspection, NULL, answer.content);
}

void core_causes_describe(Inspection *inspection, const Entity *core, TimeRange range)
{
    const Scene *scene = inspection->scene;
    buffer_printf(&inspection->headline,
                  STRONG "%s" PLAIN " is " STRONG "%.1f%%" PLAIN " busy for %s; %.1f%% overall",
                  scene_name(scene, core->name).text, 100 * peak_load_over(core, range).load,
                  scene_length(scene, times_length(range)).text,
                  100 * peak_load_over(core, trace_span(scene->trace)).load);
    inspection_add_span(inspection, core, range);
    core_causes_add(inspection, core, range);
}
