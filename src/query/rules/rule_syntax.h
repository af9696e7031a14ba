/* Reading and writing rules as text. doc/requirements.md has the grammar. */
#ifndef BTFTOP_QUERY_RULES_RULE_SYNTAX_H
#define BTFTOP_QUERY_RULES_RULE_SYNTAX_H

#include "query/rules/rules.h"

/* Set the first three. A parser that returns false appends its cause to `error`. */
typedef struct {
    Rules *rules;
    Origin origin;
    Buffer *error;
    const char *place;
} RuleReader;

typedef bool RuleParser(const RuleReader *reader, Span text);

/* "NAME = A > B", "GLOB METRIC <= LIMIT" and "GLOB=TIME". */
RuleParser rule_syntax_chain, rule_syntax_requirement, rule_syntax_deadline;
/* Also takes "GLOB=" and "GLOB=none". */
RuleParser rule_syntax_liftable_deadline;
/* A line of a requirements file: a requirement, or one of the others after its word. */
RuleParser rule_syntax_line;
/* A file of such lines, or of deadlines alone. One without any rule is refused. */
bool rule_syntax_load(Rules *rules, const char *path, bool has_only_deadlines, Buffer *error);

/* These two append the line that gives the same rule. */
void rule_syntax_write_chain(const ChainRule *chain, Buffer *line);
void rule_syntax_write_requirement(const Requirement *requirement, Buffer *line);
/* Appends such a line to a requirements file, so that no # in a name begins a comment. */
void rule_syntax_add_to_file(const char *rule, Buffer *file);

typedef VECTOR(const char *) RuleWords;

/* Appends what may stand as a metric, or as a statistic. */
void rule_syntax_list_metrics(RuleWords *words);
void rule_syntax_list_statistics(RuleWords *words);

/* VALUE_UNKNOWN if nothing can be required of that column. */
ValueKind rule_syntax_limit_kind(Column column);
/* Whether its limit may. */
bool rule_syntax_may_be_negative(const Requirement *requirement);

#endif
