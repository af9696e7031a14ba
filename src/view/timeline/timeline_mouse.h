/* Clicks, drags and the wheel in the timeline. */
#ifndef BTFTOP_VIEW_TIMELINE_TIMELINE_MOUSE_H
#define BTFTOP_VIEW_TIMELINE_TIMELINE_MOUSE_H

#include "view/shell.h"

void timeline_mouse_handle(Shell *shell, Mouse mouse);

#endif
