/* The worst job, and following its causes. */
#include "view/commands.h"
#include "view/drawing.h"

static void step_ranking(Viewer *viewer, const Sample *from, bool forward)
{
    const Ranking *ranking = &viewer->ranking;
    const Entity *entity = ranking->entity;
    Progress *progress =
        viewer_begin_work(viewer, "Ranking", track_count(entity_track(entity, TRACK_STATES)));
    const RankedSample found = samples_step(viewer->trace, ranking, from, forward, progress);
    if (viewer_was_cancelled(viewer))
        return;
    if (found.rank == 0) {
        if (found.count == 0)
            viewer_warn(viewer, "The trace tells no %s of %s", METRIC_KEYS[ranking->metric],
                        viewer_name(viewer, entity->name).text);
        else
            viewer_warn(viewer, "That was the %s of %s", forward ? "last" : "first",
                        text_count(found.count).text);
        return;
    }
    viewer->ranked = found;
    const Focus focus = {
        .kind = FOCUS_SAMPLE, .ordinal = ORDINAL_NONE, .entity = entity->id, .sample = found};
    navigate_jump(viewer, focus, found.sample.range.from, 0);
    viewer->view = VIEW_TIMELINE;
    viewport_fit(&viewer->viewport, found.sample.range);
    rows_select_entity(&viewer->rows, entity);
    viewer_say(viewer, "%s %s: %s of %s, %s; %s goes on", METRIC_KEYS[ranking->metric],
               viewer_length(viewer, found.sample.value).text, text_count(found.rank).text,
               text_count(found.count).text,
               ranking->smallest_first ? "shortest first" : "longest first",
               viewer_key_for(viewer, "worst-job").text);
}

void answers_begin_ranking(Viewer *viewer, Ranking ranking)
{
    viewer->ranking = ranking;
    viewer->ranked = (RankedSample){0};
    step_ranking(viewer, NULL, true);
}

/* What being late means for an entity: the first of these that it has samples of. */
static const Metric LATENESS[] = {METRIC_RESPONSE, METRIC_OFF_CORE, METRIC_GROSS,
                                  METRIC_WAIT,     METRIC_HOLD,     METRIC_DURATION};

/* With no entity, the process that has the worst sample of all. */
static bool choose_ranking(Viewer *viewer, const Entity *entity, Ranking *ranking)
{
    const Statistics *statistics = &viewer->statistics.statistics;
    for (size_t i = 0; i < COUNT_OF(LATENESS); i++) {
        Time worst = -1;
        for (size_t row = 0; row < statistics->entities.count; row++) {
            const EntityStatistics *each = &statistics->entities.items[row];
            const Summary *summary = &each->metrics[LATENESS[i]];
            const bool wanted = entity != NULL
                                    ? each->entity == entity
                                    : entity_is_process(each->entity) && !each->entity->idle;
            if (wanted && summary->count > 0 && summary->figures[FIGURE_MAX] > worst) {
                worst = summary->figures[FIGURE_MAX];
                *ranking = (Ranking){each->entity, LATENESS[i], statistics->range, false};
            }
        }
        if (worst >= 0)
            return true;
    }
    return false;
}

void answers_worst(Viewer *viewer, Invocation call)
{
    if (viewer->view == VIEW_STATISTICS) {
        STATISTICS_VIEW.open(viewer);
        return;
    }
    const Entity *entity = rows_selected_entity(&viewer->rows);
    const Metric *metrics = NULL;
    if (entity != NULL && entity->kind == KIND_CALL)
        entity = trace_entity(viewer->trace, entity->runnable);
    if (entity != NULL && samples_metrics(viewer->trace, entity, &metrics) == 0)
        entity = NULL;
    if (entity != NULL && entity == viewer->ranking.entity && viewer->ranked.rank > 0) {
        const Sample from = viewer->focus.kind == FOCUS_SAMPLE &&
                                    viewer->focus.entity == entity->id &&
                                    viewer->focus.sample.sample.metric == viewer->ranking.metric
                                ? viewer->focus.sample.sample
                                : viewer->ranked.sample;
        step_ranking(viewer, &from, call.variant == FORWARD);
        return;
    }
    Ranking ranking;
    viewer->statistics.has_failed = false;
    if (!statistics_view_refresh(viewer))
        return;
    if (choose_ranking(viewer, entity, &ranking))
        answers_begin_ranking(viewer, ranking);
    else
        viewer_warn(viewer, "%s has no finished job to rank",
                    entity != NULL ? viewer_name(viewer, entity->name).text : "This trace");
}

void answers_follow_link(Viewer *viewer, size_t index)
{
    if (index >= viewer->inspection.links.count) {
        viewer_warn(viewer, "Nothing to follow here");
        return;
    }
    const Link link = viewer->inspection.links.items[index];
    const Focus focus = {.kind = link.ordinal != ORDINAL_NONE ? FOCUS_EVENT : FOCUS_NONE,
                         .ordinal = link.ordinal};
    navigate_jump(viewer, focus, link.at, 0);
    viewer->view = VIEW_TIMELINE;
    viewer->timeline.inspector_has_keys = false;
    rows_select_entity(&viewer->rows, link.entity);
    viewer_say(viewer, "Followed %s; %s goes back", link.label.text,
               viewer_key_for(viewer, "back").text);
}

void answers_follow_cause(Viewer *viewer, UNUSED Invocation call)
{
    inspection_update(viewer);
    answers_follow_link(viewer, viewer->timeline.inspector_has_keys ? viewer->timeline.selected_link
                                                                    : viewer->inspection.main_link);
}
