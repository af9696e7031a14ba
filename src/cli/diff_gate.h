/* What `diff` says of its gate, in any format: what it judged, and what it passed over. */
#ifndef BTFTOP_CLI_DIFF_GATE_H
#define BTFTOP_CLI_DIFF_GATE_H

#include "cli/diff_report.h"
#include "cli/json.h"

/* A line for each reason why something was not judged, each after the prefix. */
void diff_gate_print_omissions(const DiffReport *report, FILE *stream, const char *prefix);
/* One line: how many regressions there are, or that nothing was gated. */
void diff_gate_print_outcome(const DiffReport *report, FILE *stream, const char *prefix);
/* The keys `gated`, `not_gated_because`, `violated` and `not_judged`. */
void diff_gate_print_json(const DiffReport *report, Json *json);

#endif
