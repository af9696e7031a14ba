/* The `:` prompt: a time, or any action by name, with completion. */
#ifndef BTFTOP_VIEW_ACTIONS_COMMAND_LINE_H
#define BTFTOP_VIEW_ACTIONS_COMMAND_LINE_H

#include "view/shell.h"

ActionRun command_line_open;
void command_line_run(Shell *shell, const char *line);
/* Each call in a row takes the next candidate for what was typed before the first. */
void command_line_complete(Shell *shell);
void command_line_end_completion(Shell *shell);

#endif
