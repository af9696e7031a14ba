/* Opening two runs for one screen. */
#ifndef BTFTOP_CLI_TWO_RUNS_H
#define BTFTOP_CLI_TWO_RUNS_H

#include "cli/subcommands.h"

/* Looks at the start of both, to have them read in the finer unit. Complains on failure. */
bool two_runs_settle_unit(Arguments *arguments);

#endif
