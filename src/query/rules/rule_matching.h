/* Whom each requirement applies to. */
#ifndef BTFTOP_QUERY_RULES_RULE_MATCHING_H
#define BTFTOP_QUERY_RULES_RULE_MATCHING_H

#include "query/catalog.h"
#include "query/rules/verdicts.h"

/* Set the first three; there is one of the chains for each of the rules'. */
typedef struct {
    const Trace *trace;
    const Rules *rules;
    const ChainFigures *chains;
    Catalog catalog;
    Map by_name;
    Map deadlines; /* for each process, which plain deadline is in force */
} RuleMatching;

/*
 * Appends an open verdict for each entity and chain, or one without either if it finds nobody.
 * Returns false in that case.
 */
bool rule_matching_add(RuleMatching *matching, const Requirement *requirement, Verdicts *verdicts);
/* Appends why it found nobody. */
void rule_matching_explain(const RuleMatching *matching, const Requirement *requirement,
                           Buffer *cause);
void rule_matching_free(RuleMatching *matching);

#endif
