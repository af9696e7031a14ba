/* Which process has which deadline. */
#ifndef BTFTOP_QUERY_JOBS_DEADLINE_RULES_H
#define BTFTOP_QUERY_JOBS_DEADLINE_RULES_H

#include "base/glob_set.h"
#include "index/trace.h"

typedef struct {
    const char *pattern;
    TimeSpec limit;  /* not given: no deadline */
    bool is_binding; /* a requirement, which no later rule lifts */
    bool is_literal; /* the pattern is a name, and no glob */
} DeadlineRule;

/* Of those that match a process, the last counts, or a tighter binding one. All zeros is none. */
typedef struct {
    DeadlineRule *items;
    size_t count, capacity;
    GlobSet patterns;
} DeadlineRules;

/* Borrows the pattern. */
void deadline_rules_add(DeadlineRules *rules, DeadlineRule rule);
void deadline_rules_free(DeadlineRules *rules);

/* TIME_UNKNOWN if the entity has none. NULL stands for no rules. */
Time deadline_rules_limit(const DeadlineRules *rules, const Trace *trace, const Entity *entity);

/*
 * Returns false and the cause if the pattern matches no process that has jobs: a typo
 * must not pass for a trace without misses.
 */
bool deadline_rules_check_pattern(const Trace *trace, const char *pattern, Buffer *error);

#endif
