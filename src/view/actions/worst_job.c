#include "view/actions/worst_job.h"

#include "query/figures/worst.h"
#include "view/inspector/inspector.h"
#include "view/measure.h"

typedef struct {
    Ranking ranking;
    RankedSample ranked; /* where it has got to */
} RankingWalk;

static RankingWalk *walk_of(Shell *shell)
{
    static const SlotKind WALK = {sizeof(RankingWalk), NULL};
    return document_cache(shell->document, &WALK);
}

static void step_ranking(Shell *shell, const Sample *from, bool forward)
{
    const Ranking *ranking = &walk_of(shell)->ranking;
    const Entity *entity = ranking->entity;
    Progress *progress =
        shell_begin_work(shell, "Ranking", track_count(entity_track(entity, TRACK_STATES)));
    const RankedSample found = samples_step(shell->scene.trace, ranking, from, forward, progress);
    if (shell_was_cancelled(shell))
        return;
    if (found.rank == 0) {
        if (found.count == 0)
            shell_warn(shell, "The trace tells no %s of %s", METRIC_KEYS[ranking->metric],
                       scene_name(&shell->scene, entity->name).text);
        else
            shell_warn(shell, "That was the %s of %s", forward ? "last" : "first",
                       text_count(found.count).text);
        return;
    }
    walk_of(shell)->ranked = found;
    const Focus focus = {
        .kind = FOCUS_SAMPLE, .ordinal = ORDINAL_NONE, .entity = entity->id, .sample = found};
    inspector_land(shell, focus, found.sample.range.from, entity);
    navigation_show(shell->navigation, VIEW_TIMELINE);
    shell_say(shell, "%s %s%s: %s of %s, %s; %s goes on", METRIC_KEYS[ranking->metric],
              scene_length(&shell->scene, found.sample.value).text,
              found.sample.is_unfinished ? " so far" : "", text_count(found.rank).text,
              text_count(found.count).text,
              ranking->is_narrowed      ? "among those selected"
              : ranking->smallest_first ? "shortest first"
                                        : "longest first",
              scene_key_for(&shell->scene, "worst-job").text);
}

void worst_job_begin(Shell *shell, Ranking ranking)
{
    walk_of(shell)->ranking = ranking;
    walk_of(shell)->ranked = (RankedSample){0};
    step_ranking(shell, NULL, true);
}

void worst_job_go_to_stretch(Shell *shell, const Entity *core, TimeRange range)
{
    if (range.from >= range.to) {
        shell_warn(shell, "%s has no load in a range without length",
                   scene_name(&shell->scene, core->name).text);
        return;
    }
    inspector_land(
        shell,
        (Focus){
            .kind = FOCUS_STRETCH, .ordinal = ORDINAL_NONE, .entity = core->id, .stretch = range},
        range.from, core);
    navigation_show(shell->navigation, VIEW_TIMELINE);
}

static void go_to_peak(Shell *shell, const Entity *core)
{
    const TimeRange span = trace_span(shell->scene.trace);
    const TimeRange scope = measure_scope(&shell->scene);
    shell_say(shell, "The busiest stretch of %s", scene_name(&shell->scene, core->name).text);
    worst_job_go_to_stretch(
        shell, core,
        peak_load_find(shell->scene.trace, core,
                       (TimeRange){MAX(scope.from, span.from), MIN(scope.to, span.to)})
            .range);
}

void worst_job_step(Shell *shell, Invocation call)
{
    if (shell->scene.here->view == VIEW_STATISTICS) {
        shell_view(shell)->open(shell);
        return;
    }
    const Entity *entity = rows_selected_entity(shell->rows);
    const Metric *metrics = NULL;
    if (entity != NULL && entity->kind == KIND_CORE) {
        go_to_peak(shell, entity);
        return;
    }
    if (entity != NULL && entity->kind == KIND_CALL)
        entity = trace_entity(shell->scene.trace, entity->runnable);
    if (entity != NULL && samples_metrics(entity, &metrics) == 0)
        entity = NULL;
    if (entity != NULL && entity == walk_of(shell)->ranking.entity &&
        walk_of(shell)->ranked.rank > 0 &&
        (!walk_of(shell)->ranking.is_narrowed || shell->scene.here->focus.kind == FOCUS_SAMPLE)) {
        const Sample from =
            shell->scene.here->focus.kind == FOCUS_SAMPLE &&
                    shell->scene.here->focus.entity == entity->id &&
                    shell->scene.here->focus.sample.sample.metric == walk_of(shell)->ranking.metric
                ? shell->scene.here->focus.sample.sample
                : walk_of(shell)->ranked.sample;
        step_ranking(shell, &from, call.variant == FORWARD);
        return;
    }
    Ranking ranking;
    const RangeQuestion question = document_question(shell->document, measure_scope(&shell->scene));
    background_retry(document_background(shell->document));
    const Answer statistics =
        shell_await(shell, "Computing statistics", &DOCUMENT_STATISTICS, &question);
    if (shell_was_cancelled(shell))
        return;
    if (statistics.content == NULL)
        shell_warn(shell, "Not enough memory for the statistics; try the window as the scope");
    else if (worst_choose_ranking(statistics.content, entity, &ranking))
        worst_job_begin(shell, ranking);
    else
        shell_warn(shell, "%s has no job to rank",
                   entity != NULL ? scene_name(&shell->scene, entity->name).text : "This trace");
}
