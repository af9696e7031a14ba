/* What is remembered for each trace: bookmarks, rules, pinned and hidden rows, and the position. */
#ifndef BTFTOP_VIEW_SAVED_STATE_H
#define BTFTOP_VIEW_SAVED_STATE_H

#include "view/shell.h"

/* Without this, nothing is written either. */
void saved_state_load(Shell *shell);
/* The file may be another trace now. */
void saved_state_notice_reload(Shell *shell);
/* Adds a sentence to `note` if it fails, or if there is something else to tell. */
void saved_state_write(Shell *shell, Buffer *note);
/* Writes at once what the user would be sorry to lose, and shows that sentence. */
void saved_state_touch(Shell *shell);

#endif
