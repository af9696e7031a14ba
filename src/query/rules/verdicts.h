/* Whether each entity or chain keeps each requirement that applies to it. */
#ifndef BTFTOP_QUERY_RULES_VERDICTS_H
#define BTFTOP_QUERY_RULES_VERDICTS_H

#include "query/chains/chain_figures.h"
#include "query/figures/ranking.h"
#include "query/rules/rules.h"

typedef enum { VERDICT_MET, VERDICT_VIOLATED, VERDICT_NO_DATA, VERDICT_STATUS_COUNT } VerdictStatus;

extern const char *const VERDICT_STATUS_NAMES[VERDICT_STATUS_COUNT];

typedef struct {
    const Requirement *requirement;
    const char *name;
    /* At most one is set; neither if the requirement found nobody. */
    const Entity *entity;
    const ChainFigures *chain;
    const EntityStatistics *of; /* the entity's */
    VerdictStatus status;
    TableValue limit, worst;
    uint64_t violations; /* of a statistic or a single figure, at most 1 */
    Metric metric;       /* whose samples show it; METRIC_COUNT if none do */
    const char *reason;  /* why there is no data; else a remark on its chain, or NULL */
} Verdict;

typedef VECTOR(Verdict) Verdicts;

/* Judges by the figures alone; violations.h counts the samples. */
void verdicts_judge(const Trace *trace, Verdict *verdict);
/* Whether its violations are missed deadlines. */
bool verdicts_is_deadline(const Verdict *verdict);

/* What is left to the limit, as a share of it; negative beyond it, and NAN without data. */
double verdicts_margin(const Verdict *verdict);
/* Whose first is the worst. False if it has no samples. */
bool verdicts_ranking(const Verdict *verdict, TimeRange range, Ranking *ranking);
/* With every digit, since a rounded figure can look like its limit. */
ShortText verdicts_format(const Trace *trace, TableValue value);
/* Appends a sentence. The text comes from the trace and is not yet safe to show. */
void verdicts_add_text(const Trace *trace, const Verdict *verdict, Buffer *text);

#endif
