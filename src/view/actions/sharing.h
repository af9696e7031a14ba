/* A place in the trace as words, so that a command line can lead someone else there. */
#ifndef BTFTOP_VIEW_ACTIONS_SHARING_H
#define BTFTOP_VIEW_ACTIONS_SHARING_H

#include "view/shell.h"

/* Appends a line with the command that opens the trace at the present place; nothing for a pipe. */
void sharing_add_command(Shell *shell, Buffer *text);
/* Goes to the place that such a command names. */
ActionRun sharing_go_to_place;

#endif
