/* `diff` for people: what changed, and then what followed. */
#ifndef BTFTOP_CLI_DIFF_TEXT_H
#define BTFTOP_CLI_DIFF_TEXT_H

#include "cli/subcommands.h"
#include "query/comparison/explanation.h"

typedef struct {
    const LoadedTrace *old, *new;
    const Comparison *comparison;
    const RunExplanation *explanation;
    double limit;
} DiffReport;

void diff_text_print(const DiffReport *report);

#endif
