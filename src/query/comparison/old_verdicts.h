/* The old run's verdict that stands for one of the new run. */
#ifndef BTFTOP_QUERY_COMPARISON_OLD_VERDICTS_H
#define BTFTOP_QUERY_COMPARISON_OLD_VERDICTS_H

#include "query/rules/verdicts.h"

/* For old_verdicts_find(). The caller frees it. */
Map old_verdicts_number(const Verdicts *old);
/* One that found nobody pairs with one of any kind. NULL if the old run has none. */
const Verdict *old_verdicts_find(const Verdicts *old, const Map *numbers, const Verdict *new);

#endif
