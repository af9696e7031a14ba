/* What Tab offers for chains and rules at the prompt. */
#ifndef BTFTOP_VIEW_ACTIONS_RULE_COMPLETION_H
#define BTFTOP_VIEW_ACTIONS_RULE_COMPLETION_H

#include "query/rules/rule_syntax.h"
#include "view/shell.h"

/* All zeros is empty. */
typedef struct {
    RuleWords words;
    size_t start; /* of what they replace in the line */
    Rules keeper; /* of the words that were made up */
} RuleCandidates;

/* All that may stand there, whatever has been typed of it. False if the line is no such command. */
bool rule_completion_collect(Shell *shell, const char *line, RuleCandidates *candidates);
/* Whether they are whole lines, which replace the typed one. */
static inline bool rule_completion_are_lines(const RuleCandidates *candidates)
{
    return candidates->start == 0;
}
void rule_completion_free(RuleCandidates *candidates);

#endif
