/* Search and the filters, all of which act as the user types. */
#ifndef BTFTOP_VIEW_ACTIONS_SEARCHING_H
#define BTFTOP_VIEW_ACTIONS_SEARCHING_H

#include "view/shell.h"

ActionRun searching_begin, searching_filter;
/* The variant is a direction. */
ActionRun searching_step;

/* As the text of a search or filter prompt changes, and when it is closed. */
void searching_preview(Shell *shell);
void searching_finish(Shell *shell, PromptKind kind, bool accepted);

#endif
