/* What `diff` has found, for each of its formats to print. */
#ifndef BTFTOP_CLI_DIFF_REPORT_H
#define BTFTOP_CLI_DIFF_REPORT_H

#include "cli/subcommands.h"
#include "query/comparison/explanation.h"

typedef struct {
    const LoadedTrace *old, *new;
    const Comparison *comparison;
    const RunExplanation *explanation;
    double limit;
} DiffReport;

#endif
