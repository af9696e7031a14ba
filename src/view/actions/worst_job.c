#include "view/actions/worst_job.h"

#include "query/figures/worst.h"
#include "view/inspector/inspector.h"
#include "view/measure.h"

typedef struct {
    Ranking ranking;
    size_t chain;        /* its index, if the ranking is of a chain */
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
    const size_t chain = walk_of(shell)->chain;
    const bool is_path = ranking->chain.count > 0;
    Progress *progress =
        shell_begin_work(shell, "Ranking", track_count(entity_track(entity, TRACK_STATES)));
    const RankedSample found = ranking_step(shell->scene.trace, ranking, from, forward, progress);
    if (shell_was_cancelled(shell))
        return;
    if (found.rank == 0) {
        if (found.count == 0)
            shell_warn(shell, "The %s tells no %s of %s",
                       document_names(shell->scene.document)->noun, METRIC_KEYS[ranking->metric],
                       is_path ? "this chain" : scene_name(&shell->scene, entity->name).text);
        else
            shell_warn(shell, "That was the %s of %s%s", forward ? "last" : "first",
                       text_count(found.count).text, document_so_far(shell->scene.document));
        return;
    }
    walk_of(shell)->ranked = found;
    const Focus focus = {.kind = is_path ? FOCUS_PATH : FOCUS_SAMPLE,
                         .ordinal = ORDINAL_NONE,
                         .entity = entity->id,
                         .chain = chain,
                         .sample = found};
    inspector_land(shell, focus, found.sample.range.from, is_path ? NULL : entity);
    navigation_show(shell->navigation, VIEW_TIMELINE);
    shell_say(shell, "%s %s%s%s: %s of %s%s, %s; %s goes on", METRIC_KEYS[ranking->metric],
              found.sample.is_at_most ? "at most " : "",
              scene_length(&shell->scene, found.sample.value).text,
              found.sample.is_unfinished ? " so far" : "", text_count(found.rank).text,
              text_count(found.count).text, document_so_far(shell->scene.document),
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

void worst_job_begin_paths(Shell *shell, size_t chain, Ranking ranking)
{
    if (!shell_await_verdicts(shell))
        return;
    const ChainFigures *figures = document_chain(shell->scene.document, chain);
    if (figures == NULL) {
        shell_warn(shell, "The chains are measured once the trace has been read");
    } else if (figures->chain.count == 0) {
        shell_warn(shell, "This chain cannot be measured: %s", buffer_text(&figures->remark));
    } else {
        ranking.chain = figures->chain;
        ranking.entity = figures->chain.members[0];
        walk_of(shell)->chain = chain;
        worst_job_begin(shell, ranking);
    }
}

static void step_paths(Shell *shell, size_t chain, bool forward)
{
    const RankingWalk *walk = walk_of(shell);
    const Focus *focus = &shell->scene.here->focus;
    const Sample from = focus->sample.sample;
    if (focus->kind == FOCUS_PATH && focus->chain == chain && walk->ranking.chain.count > 0 &&
        walk->chain == chain && walk->ranking.metric == from.metric)
        step_ranking(shell, &from, forward);
    else
        worst_job_begin_paths(
            shell, chain,
            (Ranking){.metric = METRIC_REACTION, .range = measure_scope(&shell->scene)});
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
    shell_say(shell, "The busiest stretch of %s%s", scene_name(&shell->scene, core->name).text,
              document_so_far(shell->scene.document));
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
    if (rows_selected(shell->rows) != NULL && rows_selected(shell->rows)->is_chain) {
        step_paths(shell, rows_selected(shell->rows)->chain, call.variant == FORWARD);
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
        walk_of(shell)->ranking.chain.count == 0 && walk_of(shell)->ranked.rank > 0 &&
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
    const Assessment *assessment =
        shell_await(shell, "Computing statistics", &DOCUMENT_STATISTICS, &question).content;
    if (shell_was_cancelled(shell))
        return;
    if (assessment == NULL)
        shell_warn(shell, "Not enough memory for the statistics; try the window as the scope");
    else if (worst_choose_ranking(&assessment->statistics, entity, &ranking))
        worst_job_begin(shell, ranking);
    else if (entity != NULL)
        shell_warn(shell, "%s has no job to rank%s", scene_name(&shell->scene, entity->name).text,
                   document_names(shell->scene.document)->proviso);
    else
        shell_warn(shell, "%s has no job to rank", document_names(shell->scene.document)->subject);
}
