/* The timeline's own actions: what the user does to rows. */
#ifndef BTFTOP_VIEW_TIMELINE_ROW_ACTIONS_H
#define BTFTOP_VIEW_TIMELINE_ROW_ACTIONS_H

#include "view/shell.h"

/* The variant is a direction. */
ActionRun row_actions_step_group;
ActionRun row_actions_select, row_actions_pin, row_actions_hide, row_actions_show_all,
    row_actions_only_active, row_actions_tall;

#endif
