/* Rules that give processes their deadlines: GLOB=TIME. */
#ifndef BTFTOP_QUERY_JOBS_DEADLINE_RULES_H
#define BTFTOP_QUERY_JOBS_DEADLINE_RULES_H

#include "base/vector.h"
#include "index/trace.h"

typedef struct {
    char *pattern;
    TimeSpec limit; /* not given: no deadline */
} DeadlineRule;

/* Of the rules that match a process, the last counts. All zeros is none. It owns the patterns. */
typedef VECTOR(DeadlineRule) DeadlineRules;

/* These two return false and a sentence for a bad rule. */
bool deadline_rules_parse(DeadlineRules *rules, Span text, Buffer *error);
bool deadline_rules_load(DeadlineRules *rules, const char *path, Buffer *error);
void deadline_rules_add(DeadlineRules *rules, Span pattern, TimeSpec limit);
void deadline_rules_free(DeadlineRules *rules);

/* TIME_UNKNOWN if the entity has none. NULL stands for no rules. */
Time deadline_rules_limit(const DeadlineRules *rules, const Trace *trace, const Entity *entity);

/*
 * Returns false and the cause if the pattern, or a rule's, matches no process that has jobs: a typo
 * must not pass for a trace without misses.
 */
bool deadline_rules_check_pattern(const Trace *trace, const char *pattern, Buffer *error);
bool deadline_rules_check(const DeadlineRules *rules, const Trace *trace, Buffer *error);

#endif
