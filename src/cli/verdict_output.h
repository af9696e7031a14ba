/* The verdicts on the requirements, as JSON and as JUnit test cases. */
#ifndef BTFTOP_CLI_VERDICT_OUTPUT_H
#define BTFTOP_CLI_VERDICT_OUTPUT_H

#include "cli/json.h"
#include "cli/subcommands.h"

/* The member `requirements`. */
void verdict_output_json(Json *json, const LoadedTrace *loaded);
/* `others` has a line for everything else that fails the check; it becomes one more test case. */
void verdict_output_junit(const LoadedTrace *loaded, Span others);

#endif
