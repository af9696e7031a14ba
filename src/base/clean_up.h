/* What must be undone however the program ends: a temporary file, a terminal's modes. */
#ifndef BTFTOP_BASE_CLEAN_UP_H
#define BTFTOP_BASE_CLEAN_UP_H

/* It must be safe in a signal handler, and on any thread. It replaces the one before. */
void clean_up_set(void (*clean_up)(void));
void clean_up_run(void);

#endif
