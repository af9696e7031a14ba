/* The last two lines: the status, and the key hints or the prompt. */
#ifndef BTFTOP_VIEW_STATUS_BAR_H
#define BTFTOP_VIEW_STATUS_BAR_H

#include "view/shell.h"

void status_bar_draw(Frame *frame, const View *view, const Message *message, const Prompt *prompt);

#endif
