/* Whom each requirement applies to. */
#ifndef BTFTOP_QUERY_RULES_RULE_MATCHING_H
#define BTFTOP_QUERY_RULES_RULE_MATCHING_H

#include "query/catalog.h"
#include "query/rules/verdicts.h"

/* An entity or a chain that a requirement applies to. */
typedef struct {
    size_t requirement;
    size_t spelling; /* of the requirement's name, as rules_spelling() counts */
    size_t subject;  /* its place in the catalog; the chains come after those */
} RuleMatch;

/* Set the first four; there is one of the chains for each of the rules'. */
typedef struct {
    const Trace *trace;
    const Rules *rules;
    const ChainFigures *chains;
    Progress *progress; /* may be NULL */
    bool is_prepared;
    Catalog catalog;
    VECTOR(RuleMatch) matches; /* sorted */
    Map deadlines;             /* for each process, which plain deadline is in force */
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
