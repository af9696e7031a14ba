/* Moving the cursor, the window and the selection, and changing views. */
#ifndef BTFTOP_VIEW_ACTIONS_MOVEMENT_H
#define BTFTOP_VIEW_ACTIONS_MOVEMENT_H

#include "view/shell.h"

/* The variant is a direction. */
ActionRun movement_sideways, movement_line, movement_page, movement_half_page, movement_to_end,
    movement_pan, movement_zoom, movement_pane, movement_retrace;
ActionRun movement_fit_trace, movement_fit_selection, movement_open, movement_leave, movement_goto,
    movement_stick, movement_measure;
/* The variant is a ViewId. */
ActionRun movement_view;

#endif
