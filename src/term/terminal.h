/* Runs the viewer on the terminal. */
#ifndef BTFTOP_TERM_TERMINAL_H
#define BTFTOP_TERM_TERMINAL_H

#include "view/viewer.h"

/* Whether standard output is a terminal that the viewer can run on. Settles TERM. */
bool terminal_is_usable(const Settings *settings);

/*
 * Returns when the user quits, the viewer fails or the terminal is gone, with the terminal
 * restored. Returns the signal that asked for the end, 0 if none, or -1 if it could not start.
 */
int terminal_run(Viewer *viewer, const Settings *settings, GlyphSet glyphs);

#endif
