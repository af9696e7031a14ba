/* Finds the members of a chain that was written down by their names. */
#ifndef BTFTOP_QUERY_CHAINS_CHAIN_LOOKUP_H
#define BTFTOP_QUERY_CHAINS_CHAIN_LOOKUP_H

#include "query/chains/chain_steps.h"
#include "query/flow/routes.h"
#include "query/rules/rules.h"

/* Set `trace`, and `progress` if there is one. */
typedef struct {
    const Trace *trace;
    Progress *progress;
    Map by_name;
    FlowGraph graph; /* made when it is first needed */
    StepFinder steps;
} ChainLookup;

typedef struct {
    Chain ways[ROUTES_MOST]; /* the shortest first; more than one only for a rule with "..." */
    size_t count;
    bool has_more;
} ChainChoices;

/* Without any, appends the cause. Only the first gap that has several routes gives choices. */
void chain_lookup_choices(ChainLookup *lookup, const ChainRule *rule, ChainChoices *choices,
                          Buffer *cause);
/* False and the cause unless there is exactly one way. */
bool chain_lookup_find(ChainLookup *lookup, const ChainRule *rule, Chain *chain, Buffer *cause);
void chain_lookup_free(ChainLookup *lookup);

#endif
