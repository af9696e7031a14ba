#include "query/figures/worst.h"

/* What being late means for an entity: the first of these that it has samples of. */
static const Metric LATENESS[] = {
    METRIC_RESPONSE, METRIC_READY_TO_RUNNING, METRIC_GROSS,        METRIC_SLICE,    METRIC_WAIT,
    METRIC_HOLD,     METRIC_DURATION,         METRIC_GIVE_TO_TAKE, METRIC_TICK_GAP, METRIC_AGE};

static const EntityStatistics *most_at_risk(const Statistics *statistics)
{
    const EntityStatistics *found = NULL;
    double greatest = -1;
    for (size_t row = 0; row < statistics->entities.count; row++) {
        const double risk = statistics_risk(&statistics->entities.items[row], false);
        if (risk > greatest) {
            greatest = risk;
            found = &statistics->entities.items[row];
        }
    }
    return found;
}

bool worst_choose_ranking(const Statistics *statistics, const Entity *entity, Ranking *ranking)
{
    if (statistics->entities.items == NULL)
        return false;
    const EntityStatistics *at_risk = entity == NULL ? most_at_risk(statistics) : NULL;
    if (at_risk != NULL) {
        *ranking = (Ranking){.entity = at_risk->entity,
                             .metric = statistics_limited_metric(at_risk),
                             .range = statistics->range};
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(LATENESS); i++) {
        Time worst = -1;
        for (size_t row = 0; row < statistics->entities.count; row++) {
            const EntityStatistics *each = &statistics->entities.items[row];
            const Time greatest = statistics_worst(each, LATENESS[i], false);
            const bool wanted = entity != NULL
                                    ? each->entity == entity
                                    : entity_is_process(each->entity) && !each->entity->idle;
            if (wanted && greatest > worst) {
                worst = greatest;
                *ranking = (Ranking){
                    .entity = each->entity, .metric = LATENESS[i], .range = statistics->range};
            }
        }
        if (worst >= 0)
            return true;
    }
    return false;
}
