/*
 * Damage to an index file may show only in the middle of the work, on any thread, and nothing that
 * follows could be trusted. So the program starts again, and then checks index files whole.
 */
#ifndef BTFTOP_CLI_RESTART_H
#define BTFTOP_CLI_RESTART_H

#include <stdbool.h>

/* The words must last. Until restart_allow(), such damage ends the program with status 2. */
void restart_set_up(char **words);

/* For a command that has so far done nothing that it must not repeat. False on a second start. */
bool restart_allow(void);
void restart_forbid(void);

#endif
