/* Puts a grid on the terminal. The only code that uses ncurses. */
#ifndef BTFTOP_TERM_DISPLAY_H
#define BTFTOP_TERM_DISPLAY_H

#include "base/buffer.h"
#include "ui/grid.h"

typedef struct Display Display;

/*
 * Sets TERM to an entry that exists and that has the colours asked for. Returns false if the
 * terminal cannot place its cursor, or if there is no terminfo database.
 */
bool display_settle_term(ColorDepth wanted);

/* Takes over the terminal. NULL on failure. */
Display *display_open(int terminal);
void display_close(Display *display);
/* Gives the terminal back, and takes it again. */
void display_leave(Display *display);
void display_enter(Display *display);

ColorDepth display_depth(const Display *display);
/* Asks the terminal for its size, and starts afresh: the next grid is drawn whole. */
void display_measure(Display *display, int *width, int *height);
void display_set_mouse(Display *display, bool wanted);
void display_present(Display *display, const Grid *grid);

/* The bytes that undo all that the display has switched on, for when it cannot be closed. */
void display_describe_reset(const Display *display, Buffer *bytes);

#endif
