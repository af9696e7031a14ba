/* Opening two runs, which may count time in different units. */
#ifndef BTFTOP_CLI_TWO_RUNS_H
#define BTFTOP_CLI_TWO_RUNS_H

#include "cli/subcommands.h"

/* Looks at the start of both, to have them read in the finer unit. Complains on failure. */
bool two_runs_settle_unit(Arguments *arguments);
/*
 * A time without a unit is in the trace's own, so it would mean one thing in the old run and
 * another in the new. Complains, and returns false, if the units differ and a rule has such a time.
 */
bool two_runs_check_units(const Arguments *arguments, TimeUnit old, TimeUnit new);

#endif
