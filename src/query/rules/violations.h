/* The single samples that break a requirement, counted and listed as findings. */
#ifndef BTFTOP_QUERY_RULES_VIOLATIONS_H
#define BTFTOP_QUERY_RULES_VIOLATIONS_H

#include "query/findings/finding_set.h"
#include "query/rules/verdicts.h"

typedef struct {
    Finding finding;
    const Verdict *verdict;
    Sample sample; /* its metric is METRIC_COUNT if no sample shows it */
} Violation;

/* All zeros is none. The violations are in the order of the first list. */
typedef struct {
    VECTOR(Violation) violations;
    FindingList lists[RULE_FINDING_COUNT];
    Arena arena;
} RuleFindings;

/*
 * Counts for the verdicts that judge each sample, in one walk for each entity or chain. Unless
 * `findings` is NULL, also lists all that is violated, except missed deadlines.
 */
void violations_find(const Trace *trace, const Statistics *statistics, const RunStore *store,
                     Verdicts *verdicts, RuleFindings *findings, Progress *progress);
/* Adds one that has no place in the trace. */
void violations_remark(RuleFindings *findings, FindingCode code, const char *format, ...)
    PRINTF_LIKE(3, 4);
void violations_free(RuleFindings *findings);

#endif
