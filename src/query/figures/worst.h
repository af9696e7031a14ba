/* What "worst" means for an entity, and in a whole trace. */
#ifndef BTFTOP_QUERY_FIGURES_WORST_H
#define BTFTOP_QUERY_FIGURES_WORST_H

#include "query/figures/ranking.h"
#include "query/figures/statistics.h"

/*
 * The ranking whose first is the entity's worst. With NULL, that of the process most at risk,
 * or without limits of the one that has the worst of all. False if there is nothing to rank.
 */
bool worst_choose_ranking(const Statistics *statistics, const Entity *entity, Ranking *ranking);

#endif
