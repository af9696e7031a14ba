/* What "worst" means: of two jobs, for an entity, and in a whole trace. */
#ifndef BTFTOP_QUERY_FIGURES_WORST_H
#define BTFTOP_QUERY_FIGURES_WORST_H

#include "query/figures/ranking.h"
#include "query/figures/statistics.h"

/*
 * The longer response, or without activations the longer gross time; of equals, the earlier.
 * `worst` may have METRIC_COUNT, for none so far.
 */
bool worst_is_job_worse(const Sample *sample, const Sample *worst);

/*
 * The ranking whose first is the entity's worst. With NULL, that of the process most at risk,
 * or without limits of the one that has the worst of all. False if there is nothing to rank.
 */
bool worst_choose_ranking(const Statistics *statistics, const Entity *entity, Ranking *ranking);

#endif
