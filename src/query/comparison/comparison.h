/* Two runs side by side. Loads and rates make traces of different lengths comparable. */
#ifndef BTFTOP_QUERY_COMPARISON_COMPARISON_H
#define BTFTOP_QUERY_COMPARISON_COMPARISON_H

#include "query/comparison/differences.h"

/*
 * With a finite `limit`, in percent, these are regressions: a worst time of a process or a chain,
 * or a core's load, that grew by more; a lapse; and a requirement that was met and no longer is, or
 * is violated worse. An unfinished job counts with its age. False if it was cancelled.
 */
bool comparison_make(Run old, Run new, double limit, Comparison *comparison, Progress *progress);
void comparison_free(Comparison *comparison);

#endif
