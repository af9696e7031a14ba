/* The statistics of a range, with the chains' figures and the verdicts on the requirements. */
#ifndef BTFTOP_QUERY_RULES_ASSESSMENT_H
#define BTFTOP_QUERY_RULES_ASSESSMENT_H

#include "query/rules/violations.h"

/* All zeros is empty. It points into the rules. */
typedef struct {
    Statistics statistics;
    VECTOR(ChainFigures) chains; /* one for each of the rules' */
    Verdicts verdicts;           /* in the order of the requirements */
    RuleFindings findings;
} Assessment;

typedef struct {
    const Rules *rules;
    TimeRange range;
    bool with_causes;
    bool is_for_findings; /* lists those, and measures only the entities that have a requirement */
} AssessmentRequest;

/* Replaces the contents. False if it was cancelled or memory ran out. */
bool assessment_make(const Trace *trace, const AssessmentRequest *request, Assessment *assessment,
                     Progress *progress);
void assessment_free(Assessment *assessment);
/* The tightest bound on every sample of a chain or an entity (the other NULL), or TIME_UNKNOWN. */
Time assessment_limit(const Assessment *assessment, const ChainFigures *chain, const Entity *entity,
                      Metric metric);

/*
 * Returns false and the cause if a rule of that origin finds nobody, so that a typo cannot pass for
 * a healthy trace. Following the data through a gap walks every signal, so it may be left out.
 */
bool assessment_check(const Trace *trace, const Rules *rules, Origin origin, bool follows_gaps,
                      Buffer *error);

#endif
