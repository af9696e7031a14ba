/* Sends each key to the prompt or to its action, and the mouse to a hotspot or the view. */
#ifndef BTFTOP_VIEW_INPUT_H
#define BTFTOP_VIEW_INPUT_H

#include "view/shell.h"

/* Whether the key, as it is, is bound and would get to its action. */
bool input_has_use_for(const Shell *shell, Key key);
void input_key(Shell *shell, Key key);
void input_paste(Shell *shell, Key key);
/* For a press, the frame must be up to date. */
void input_mouse(Shell *shell, const Frame *frame, Mouse mouse);

#endif
