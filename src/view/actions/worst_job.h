/* Stepping through a ranking of jobs, from the worst on. */
#ifndef BTFTOP_VIEW_ACTIONS_WORST_JOB_H
#define BTFTOP_VIEW_ACTIONS_WORST_JOB_H

#include "view/shell.h"

/* The variant is a direction. */
ActionRun worst_job_step;
/* Goes to the first of a ranking, which that action then steps through. */
void worst_job_begin(Shell *shell, Ranking ranking);
/* The same for the chain with that index, which it puts into the ranking. */
void worst_job_begin_paths(Shell *shell, size_t chain, Ranking ranking);

void worst_job_go_to_stretch(Shell *shell, const Entity *core, TimeRange range);

#endif
