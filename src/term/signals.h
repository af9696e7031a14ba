/* Signals while the viewer has the terminal. */
#ifndef BTFTOP_TERM_SIGNALS_H
#define BTFTOP_TERM_SIGNALS_H

#include <stdbool.h>

/*
 * Call before ncurses starts, or it installs handlers of its own, which leave the mouse on. Returns
 * a descriptor that becomes readable with each signal, or -1.
 */
int signals_install(int terminal);
/* What a crash sends before it restores the terminal's modes. Must stay valid, or be NULL. */
void signals_set_reset(const char *bytes);

/* Whether the signal has come since the last call. */
bool signals_take(int number);
void signals_drain(void);
/* The signal that asks the program to end, or 0. */
int signals_ending(void);

/* Stops the process until the shell continues it. */
void signals_suspend(void);
/* Ends the process as that signal would have. */
void signals_end_by(int number);

#endif
