/* Making and forgetting chains, requirements and deadlines. */
#ifndef BTFTOP_VIEW_ACTIONS_RULING_H
#define BTFTOP_VIEW_ACTIONS_RULING_H

#include "query/chains/chain_lookup.h"
#include "view/shell.h"

/* Without an argument, the first two show their tables; `ruling_chain` takes the picked rows
 * instead, if there are any. */
ActionRun ruling_chain, ruling_require, ruling_deadline, ruling_forget;
/* Adds the selected row to a chain in the making; picking its last member again ends it. */
ActionRun ruling_pick;
/* False if nothing was picked. */
bool ruling_cancel_picking(Shell *shell);

/* The ways that a chain's rule may mean. False if following the data was cancelled. */
bool ruling_find_ways(Shell *shell, const ChainRule *rule, ChainChoices *choices, Buffer *cause);
/* Appends the line that makes that way a chain, under the rule's name if it has one. */
void ruling_write_way(const Trace *trace, const ChainRule *rule, const Chain *way, Buffer *line);

#endif
